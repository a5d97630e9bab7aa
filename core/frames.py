"""Tables in memory: pandas frames that have exactly the columns and types of their definition."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute
from numpy.typing import NDArray

from .columns import Column

Frames = Mapping[str, pd.DataFrame]

compute: Any = pyarrow.compute  # Its functions are generated, unseen by type checkers.

_ARROW_TYPES = {
    "VARCHAR": pa.large_string(),
    "DOUBLE": pa.float64(),
    "BIGINT": pa.int64(),
    "BOOLEAN": pa.bool_(),
    "DATE": pa.date32(),
    "TIMESTAMP": pa.timestamp("us"),
}


def arrow_schema(columns: Sequence[Column]) -> pa.Schema:
    return pa.schema({column.name: _ARROW_TYPES[column.kind.sql_type] for column in columns})


def to_arrow(frame: pd.DataFrame, columns: Sequence[Column]) -> pa.Table:
    """The defined columns in their order and types. An absent optional column is all null."""

    def array(column: Column) -> pa.Array:
        arrow_type = _ARROW_TYPES[column.kind.sql_type]
        if column.name not in frame and (column.optional or frame.empty):
            return pa.nulls(len(frame), arrow_type)
        values = pa.array(frame[column.name], from_pandas=True)
        is_blank = values.null_count == len(values)
        return pa.nulls(len(frame), arrow_type) if is_blank else values.cast(arrow_type)

    return pa.table({column.name: array(column) for column in columns})


def to_frame(table: pa.Table) -> pd.DataFrame:
    """Text becomes `str`, dates `datetime64`, and integers with gaps floats."""
    return table.to_pandas(date_as_object=False, use_threads=False)


def view_of(table: pa.Table) -> pd.DataFrame:
    """`to_frame`, but with numbers that share the table's memory and cannot be overwritten."""
    return table.to_pandas(date_as_object=False, use_threads=False, split_blocks=True)


def is_among(texts: pd.Series, known: pd.Series) -> pd.Series:
    """`Series.isin`, which on text would loop over `known` in Python."""
    return pd.Series(positions(texts, known) >= 0, texts.index)


def positions(texts: pd.Series, among: pd.Series | pd.Index) -> NDArray[np.int64]:
    """Where each text first is among others; -1 if it is not. It makes no Python strings."""
    found = compute.index_in(pa.array(texts.astype("str")), pa.array(among.astype("str")))
    return found.fill_null(-1).to_numpy(zero_copy_only=False).astype(np.int64)


def rows_for(texts: pd.Series, rows: pd.DataFrame, key: str) -> pd.DataFrame:
    """The other columns of the row with each text as its key, blank where there is none."""
    found = positions(texts, rows[key])
    return rows.drop(columns=key).reset_index(drop=True).reindex(found).set_axis(texts.index)


def in_order_of(rows: pd.DataFrame, table: pd.DataFrame, key: str) -> pd.DataFrame:
    """The row of `table` with the key of each of `rows`, under their index. None may be missing."""
    if rows[key].array.equals(table[key].array):
        return table.set_axis(rows.index)
    found = positions(rows[key], table[key])
    if (found < 0).any():
        raise KeyError(f"no row has the {key} {rows[key].iloc[int(found.argmin())]}")
    return table.take(found).set_axis(rows.index)


def conform(frame: pd.DataFrame, columns: Sequence[Column]) -> pd.DataFrame:
    return view_of(to_arrow(frame, columns))


def empty_frame(columns: tuple[Column, ...]) -> pd.DataFrame:
    return _no_rows(columns).copy(deep=False)


@cache
def _no_rows(columns: tuple[Column, ...]) -> pd.DataFrame:
    return to_frame(arrow_schema(columns).empty_table())


def total(values: pd.Series) -> float:
    """Exactly rounded, so in any order the same."""
    try:
        return math.fsum(values.dropna().to_numpy())
    except (OverflowError, ValueError):
        return math.inf
