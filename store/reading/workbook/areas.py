"""What holds for a rectangle of cells: a merge, an array formula, or the total of a table."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..context import Context
from ..grid import Mask
from .sheet import CELL_TYPES, Area, State

_TOTAL = r"(?i)(?:grand |sub-? ?)?totals?:?|.*\S \(?total\)?:?"
_COLUMN_BITS = 24


def without(cells: pd.DataFrame, areas: Sequence[Area], context: Context) -> pd.DataFrame:
    return cells[~_is_among(cells, _places(areas, cells, context))] if areas else cells


def with_array_results(
    cells: pd.DataFrame, arrays: Sequence[Area], context: Context
) -> pd.DataFrame:
    """Each cell that an array fills is a formula's. If the first has no result, none has."""
    if not arrays:
        return cells
    places = _places(arrays, cells, context)
    cells = cells.assign(formula=cells["formula"].mask(_is_among(cells, places), ""))
    firsts = places[_is_among(places, cells[cells["state"] == State.NO_RESULT])]
    absent = places[places["area"].isin(firsts["area"]) & ~_is_among(places, cells)]
    empty = absent.assign(style=0, number=np.nan, text="", state=State.NO_RESULT.value, formula="")
    return pd.concat([cells, empty[list(CELL_TYPES)].astype(CELL_TYPES)], ignore_index=True)


def repeat_merged(
    cells: pd.DataFrame, merged: Sequence[Area], context: Context
) -> tuple[pd.DataFrame, Mask]:
    """The cells, of which those under a merge copy its first, and which of them go in the grid.

    Only a label that is merged down does. A title that is merged across stays one cell, and
    whether a number may be repeated depends on what it is.
    """
    nowhere = pd.Series(None, cells.index, dtype="str")
    cells = cells.assign(merge=nowhere, from_line=cells["line"], from_column=cells["column"])
    if not merged:
        return cells, np.ones(len(cells), dtype=bool)
    places = _places(merged, cells, context)
    corners = np.array(merged)[places["area"]]
    places = places.assign(from_line=corners[:, 0], from_column=corners[:, 1])
    covered = places[(places["line"] != corners[:, 0]) | (places["column"] != corners[:, 1])]
    own = cells[~_is_among(cells, covered)]
    # A row with nothing of its own only makes the row above taller, and a subtotal is no loan.
    firsts = own.drop_duplicates("line")
    rows = firsts["line"][~firsts["text"].str.fullmatch(_TOTAL)]
    copies = covered[covered["line"].isin(rows)].merge(
        own.drop(columns=["line", "column"]), on=["from_line", "from_column"]
    )
    names = pd.Series([str(area) for area in merged], dtype="str")
    copies["merge"] = names.array.take(copies.pop("area").to_numpy())
    is_label = copies["number"].isna() & (copies["column"] == copies["from_column"])
    laid_out = np.concatenate([np.ones(len(own), dtype=bool), is_label])
    return pd.concat([own, copies], ignore_index=True), laid_out


def _places(areas: Sequence[Area], cells: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Each `line` and `column` of each `area`, among the lines and columns that hold anything."""
    lines, columns = np.unique(cells["line"]), np.unique(cells["column"])
    top, left, bottom, right = np.array(areas).T
    first_line, first_column = np.searchsorted(lines, top), np.searchsorted(columns, left)
    height = (np.searchsorted(lines, bottom, "right") - first_line).clip(0)
    width = (np.searchsorted(columns, right, "right") - first_column).clip(0)
    sizes = height * width
    if sizes.sum() > len(lines) * len(columns):
        raise context.unreadable("the workbook is damaged: its ranges overlap. Save it again.")
    area = np.repeat(np.arange(len(areas)), sizes)
    down, across = np.divmod(np.arange(len(area)) - (sizes.cumsum() - sizes)[area], width[area])
    line, column = lines[first_line[area] + down], columns[first_column[area] + across]
    return pd.DataFrame({"area": area, "line": line, "column": column})


def _is_among(cells: pd.DataFrame, others: pd.DataFrame) -> Mask:
    def keys(of: pd.DataFrame) -> NDArray[np.int64]:
        return of["line"].to_numpy(np.int64) << _COLUMN_BITS | of["column"].to_numpy(np.int64)

    return pd.Index(keys(cells)).isin(keys(others))
