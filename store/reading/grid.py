"""The form that every file format is first brought to."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .context import Context

HEAD_ROWS = 200
"""How far down a header is looked for."""
BLANKS = " \t\n\r\x00\xa0\u2007\u202f\u200b\u3000\ufeff"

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

    def head(self) -> list[list[str]]:
        return self.cells.head(HEAD_ROWS).to_numpy().tolist()


def trimmed(cells: pd.DataFrame) -> pd.DataFrame:
    """Without surrounding blanks, and with columns numbered from 0."""
    columns = (cells.iloc[:, position] for position in range(cells.shape[1]))
    return pd.DataFrame(
        {n: column.astype("str").fillna("").str.strip(BLANKS) for n, column in enumerate(columns)},
        index=cells.index,
    )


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
