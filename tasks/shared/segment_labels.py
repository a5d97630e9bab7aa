"""The columns of a file that were kept as segments."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.json
from numpy.typing import NDArray

from ...core.errors import LossbookError
from ...core.frames import to_frame


def segment_columns(rows: pd.DataFrame) -> pd.DataFrame:
    """A column of text for each segment, with the index of `rows`."""
    position, distinct = _distinct_segments(rows)
    return distinct.take(position).set_axis(rows.index)


def segment_labels(
    book: pd.DataFrame, column: str, unknown: Callable[[list[str]], LossbookError]
) -> pd.Series:
    """Each row's text in one segment. `unknown` makes the error from the segments there are."""
    position, own = _distinct_segments(book)
    if column not in own:
        raise unknown(list(own.columns))
    return own[column].astype("str").take(position)


def _distinct_segments(rows: pd.DataFrame) -> tuple[NDArray[np.intp], pd.DataFrame]:
    position, texts = pd.factorize(rows["segments"].fillna("{}"))
    if not len(texts):
        return position, pd.DataFrame()
    lines = "\n".join(texts).encode()
    objects = _parsed(lines, None)
    # Arrow takes text that looks like a date for one, unless it is told the types.
    if (as_text := pa.schema(dict.fromkeys(objects.column_names, pa.string()))) != objects.schema:
        objects = _parsed(lines, as_text)
    return position, to_frame(objects).reindex(range(len(texts)))


def _parsed(lines: bytes, schema: pa.Schema | None) -> pa.Table:
    return pyarrow.json.read_json(
        pa.BufferReader(lines),
        pyarrow.json.ReadOptions(use_threads=False, block_size=2**24),
        pyarrow.json.ParseOptions(explicit_schema=schema),
    )
