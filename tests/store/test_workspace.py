import duckdb
import pyarrow as pa
import pytest

from lossbook.sql import workspace

OBJECTS = "SELECT table_name FROM information_schema.tables"


def test_a_workspace_sees_nothing_of_another_before_it_or_beside_it():
    for _ in range(3):
        with workspace() as connection:
            assert connection.execute(OBJECTS).fetchall() == []
            connection.register("given", pa.table({"x": [1]}))
            connection.execute("CREATE TABLE made AS FROM given")
            with workspace() as beside:
                assert beside.execute(OBJECTS).fetchall() == []


def test_a_workspace_that_fails_leaves_nothing_behind():
    with pytest.raises(duckdb.ConversionException), workspace() as connection:
        connection.execute("CREATE TABLE made AS SELECT 'x' AS x; SELECT x::INT FROM made")
    with workspace() as connection:
        assert connection.execute(OBJECTS).fetchall() == []
