"""Runs a user's SELECT over a file's text columns.

It runs with no access to files or the network, so all that it can read is on record.
"""

import json
from collections.abc import Mapping

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa

from ...sql import Connection, connect, first_line, literal, statement
from .context import Context
from .grid import end_to_end, trimmed
from .structured import as_text


def apply_sql(
    text: pd.DataFrame, lookups: Mapping[str, pd.DataFrame], context: Context
) -> pd.DataFrame:
    """The query's rows as text, indexed by line, or by 0 where a row has no one line."""
    with connect() as connection:
        for name, lookup in lookups.items():
            connection.register(name, _with_nulls(lookup))
        file = _with_nulls(text.assign(_file=context.name))
        connection.register("file", file.add_column(text.shape[1], "_line", pa.array(text.index)))
        connection.execute("SET TimeZone = 'UTC'")
        connection.execute(f"SET VARIABLE decimal_mark = {literal(context.source.decimal or '.')}")
        connection.execute(statement("feed_macros"))
        connection.execute("SET enable_external_access = false; SET lock_configuration = true")
        try:
            _run(connection, context)
            rows, exact = as_text(connection, "selected")
        except duckdb.Error as error:
            raise context.unreadable(
                f"{context.source.sql} fails on it: {first_line(error)} "
                f"The table file has the text columns {', '.join(text.columns)}."
            ) from None
    names = pd.Index(rows.column_names)
    context.exact_columns |= set(names[exact])
    found = rows["_line"].to_pandas() if "_line" in names else pd.Series(np.zeros(rows.num_rows))
    lines = pd.Index(pd.to_numeric(found, errors="coerce").fillna(0).to_numpy("int64"))
    own = np.flatnonzero(~names.str.fullmatch(r"_(line|file)(_\d+)?"))
    return trimmed(rows.select(own.tolist()), lines).set_axis(names[own], axis="columns")


def _with_nulls(text: pd.DataFrame) -> pa.Table:
    cells, rows = end_to_end(text), len(text)
    values = pa.chunked_array(pa.array(cells.mask(cells == "")))
    return pa.table(
        [values.slice(n * rows, rows) for n in range(text.shape[1])], list(text.columns)
    )


def _run(connection: Connection, context: Context) -> None:
    """Fill `selected`, with each row's line even where the query does not ask for it."""
    statements = connection.extract_statements(context.sql or "")
    # DuckDB turns a PIVOT into several statements, of which the last selects.
    if not statements or statements[-1].type != duckdb.StatementType.SELECT:
        raise context.unreadable(f"{context.source.sql} must hold one SELECT, and nothing else.")
    query = (context.sql or "").strip().rstrip(";")
    if with_line := _with_line(connection, query):
        try:
            connection.execute(f"CREATE TABLE selected AS {with_line}")
        except duckdb.BinderException:
            pass  # The query groups its rows, or drops _line on the way.
        else:
            return
    connection.execute(f"CREATE TABLE selected AS {query}")


def _with_line(connection: Connection, query: str) -> str | None:
    def parsed(sql: str) -> dict:
        return json.loads(
            connection.execute("SELECT json_serialize_sql(?)", [sql]).fetchall()[0][0]
        )

    tree = parsed(query)
    if tree["error"] or len(tree["statements"]) != 1:
        return None
    node = tree["statements"][0]["node"]
    if (
        node["type"] != "SELECT_NODE"
        or node["aggregate_handling"] != "STANDARD_HANDLING"
        or any(modifier["type"] == "DISTINCT_MODIFIER" for modifier in node["modifiers"])
    ):
        return None
    node["select_list"] += parsed("SELECT _line")["statements"][0]["node"]["select_list"]
    return connection.execute("SELECT json_deserialize_sql(?)", [json.dumps(tree)]).fetchall()[0][0]
