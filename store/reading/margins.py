"""Names the comments and footers that could be rows, and the rows that could be comments."""

import numpy as np
import pandas as pd

from ...core.wording import with_count
from .context import Context, excerpt
from .grid import Mask

_COMMENTED = ("#", "//")


def doubt_margins(cells: pd.DataFrame, left_out: Mask, data: Mask, context: Context) -> Mask:
    """Which of the comments and footers in `left_out` stay out. `data` marks the other rows."""
    if context.source.totals is True or not data.any():
        return left_out
    doubtful = np.zeros(len(cells), dtype=bool)
    if left_out.any():
        rows = cells.iloc[np.flatnonzero(data)[-100:]]
        doubtful[left_out] = _could_be_rows(cells[left_out], rows, context)
    if context.source.totals is False:
        return left_out & ~doubtful
    _warn(
        cells,
        doubtful,
        "is left out as a comment or footer, though it could be a row. If it is one, "
        f"{context.setting('totals = false')}; if not, totals = true.",
        context,
    )
    marked = data & cells[0].str.startswith(_COMMENTED).to_numpy()
    if marked.any() and 2 * marked.sum() <= data.sum():
        marked &= ~cells[0].str.fullmatch(r"#[A-Z/0]+[!?]?|#+").to_numpy()
        advice = f"Remove the line, or the mark; or {context.setting('totals = false')}."
        _warn(cells, marked, f"looks commented out, but is read as a row. {advice}", context)
    return left_out


def _could_be_rows(lines: pd.DataFrame, rows: pd.DataFrame, context: Context) -> Mask:
    """They are written like the rows, or follow them at once and fill enough cells for one."""
    alike = np.ones(len(lines), dtype=bool)
    is_filled = lines.to_numpy() != ""
    for column in np.flatnonzero(is_filled.any(axis=0)).tolist():
        own, usual = (_shape(cells.iloc[:, column]) for cells in (lines, rows))
        alike &= ~is_filled[:, column] | own.isin(usual).to_numpy()
    given = {*context.source.constants, *[context.feed.date] * bool(context.source.date_from_name)}
    needed = sum(not c.optional and c.name not in given for c in context.feed.columns)
    is_name = lines[0].str.fullmatch(r"[^:#`©=-][^:]{0,49}") & (lines[0].str.count(" ") < 4)
    enough = is_name & (is_filled.sum(axis=1) >= needed)
    return alike | (enough.to_numpy() & (lines.index - 1).isin(rows.index))


def _shape(cells: pd.Series) -> pd.Series:
    return cells.str.replace("[0-9]+", "0", regex=True)


def _warn(cells: pd.DataFrame, which: Mask, what: str, context: Context) -> None:
    if which.any():
        row = cells.iloc[which.argmax()]
        message = f"line {row.name}: {excerpt(' '.join(row))} {what}"
        context.warnings.append(with_count(message, int(which.sum())))
