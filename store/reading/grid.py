"""The form that every file format is first brought to."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from .context import Context

if TYPE_CHECKING:
    from .workbook.markup import Markup

HEAD_ROWS = 200
"""How far down a header is looked for."""
BLANKS = " \t\n\r\x00\xa0\u2007\u202f\u200b\u3000\ufeff"
_SHORT_CHUNK = 1000

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Grid:
    """Cells of trimmed text, with `""` for an empty one. The index is the line number."""

    cells: pd.DataFrame
    widths: NDArray[np.int64] | None = None
    """How many fields each record had, for a format in which that can vary."""
    open_ended: bool = False
    """Whether the last record lacks a line end."""
    names: tuple[str, ...] | None = None
    """Column names, for a format that keeps them apart from the rows."""
    exact: frozenset[int] = field(default_factory=frozenset)
    """Positions of the columns that the format stores as numbers with a fraction."""
    markup: "Markup | None" = None
    """For a workbook: what it says about its cells beside their values."""

    def head(self) -> list[list[str]]:
        return rows_at(self.cells, np.arange(min(len(self.cells), HEAD_ROWS)))


def end_to_end(cells: pd.DataFrame) -> pd.Series:
    """One column after another. A file may have thousands, and a step for each would be slow."""
    return _joined([column.array.__arrow_array__() for _, column in cells.items()])  # pyright: ignore


def _joined(columns: Sequence[pa.ChunkedArray]) -> pd.Series:
    chunks = [chunk for column in columns for chunk in column.chunks]
    joined = pa.chunked_array(chunks, chunks[0].type if chunks else pa.large_string())
    is_fragmented = len(joined) < _SHORT_CHUNK * len(chunks)
    return pd.Series(joined.combine_chunks() if is_fragmented else joined, dtype="str")


def in_columns(texts: pd.Series, lines: pd.Index, names: Sequence[Hashable]) -> pd.DataFrame:
    """The reverse of `end_to_end`."""
    array, rows = texts.array, len(lines)
    columns = {n: array[n * rows : (n + 1) * rows] for n in range(len(names))}
    cells = pd.DataFrame(columns, lines, copy=False)
    cells.columns = pd.Index(list(names))
    return cells


def trimmed(cells: pd.DataFrame | pa.Table, lines: pd.Index | None = None) -> pd.DataFrame:
    """Without surrounding blanks, and with columns numbered from 0. A table needs its `lines`."""
    if isinstance(cells, pd.DataFrame):
        texts, lines = end_to_end(cells), cells.index
    else:
        texts = _joined(cells.columns)
    assert lines is not None
    return in_columns(texts.fillna("").str.strip(BLANKS), lines, range(cells.shape[1]))


def as_lists(cells: pd.DataFrame) -> list[list[str]]:
    return end_to_end(cells).to_numpy().reshape(cells.shape[::-1]).T.tolist()


def filled_cells(cells: pd.DataFrame) -> Mask:
    return cells_where(cells, lambda texts: texts != "")


def columns_with(mask: Mask) -> Mask:
    """Of a mask of cells."""
    return np.asarray(mask.any(axis=0))


def cells_where(cells: pd.DataFrame, test: Callable[[pd.Series], pd.Series]) -> Mask:
    """A test of texts, for all columns at once."""
    return test(end_to_end(cells)).to_numpy(dtype=bool).reshape(cells.shape[::-1]).T


def rows_at(cells: pd.DataFrame, positions: NDArray[np.intp]) -> list[list[str]]:
    """As lists. Taking rows costs a step for each column, and a slice is the cheapest."""
    if not len(positions):
        return []
    first, last = positions.min(), positions.max()
    if last - first >= HEAD_ROWS:
        return as_lists(cells.iloc[positions])
    near = as_lists(cells if len(cells) <= HEAD_ROWS else cells.iloc[first : last + 1])
    return [near[n] for n in positions - first * (len(cells) > HEAD_ROWS)]


def with_cells(cells: pd.DataFrame, changes: pd.DataFrame) -> pd.DataFrame:
    """`changes` has the new `text` for each `row` and `column`, which are positions."""
    if changes.empty:
        return cells
    places = np.arange(cells.size)
    changed = changes["column"].to_numpy(np.int64) * len(cells) + changes["row"].to_numpy()
    places[changed] = cells.size + np.arange(len(changes))
    texts = pd.concat([end_to_end(cells), changes["text"].astype("str")], ignore_index=True)
    return in_columns(pd.Series(texts.array.take(places)), cells.index, list(cells.columns))


def first_label(mask: pd.Series) -> int:
    """The index label, a line or a distinct text's number, of the first true element."""
    return int(mask.index.to_numpy()[mask.to_numpy().argmax()])


def check_width(columns: int, context: Context, line: int | None = None) -> None:
    if columns > context.limits.max_columns:
        raise context.unreadable(
            f"there are {columns:,} columns, more than {context.limits.max_columns:,}. "
            "Check the file, or raise max_columns under [limits].",
            line,
        )
