"""Cuts the rows of data out of a grid, from among titles, blanks, comments, totals and footers."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...core.wording import counted
from .captions import check_magnitude, check_units_above
from .context import Caption, Context, excerpt
from .grid import Grid, Mask, columns_with, filled_cells, rows_at
from .header import DUPLICATE, find_header
from .margins import doubt_margins
from .totals import find_totals
from .workbook.markup import Markup
from .workbook.table import below_header, failed_rows

_MOST_NOTED, _MOST_CAPTIONS = 5, 200
_MARKER = re.compile(r"#\s|#$|```|\*|--|==|©")
_TRAILER = re.compile(r"(rows|records|count|source|notes?|generated|exported|end|eof)\b|.*:$", re.I)


@dataclass(frozen=True)
class Body:
    """Named columns of text, indexed by line, and the lines that are no whole row."""

    text: pd.DataFrame
    broken: pd.Series
    markup: Markup | None


def cut_body(grid: Grid, context: Context) -> Body:
    names, start = find_header(grid, context)
    _note_titles(grid.cells, start - 1, context)
    if start > 1:
        (above,) = rows_at(grid.cells, np.array([start - 2]))
        check_units_above(above, names, int(grid.cells.index[start - 2]), context)
    cells, markup = grid.cells.iloc[start:] if start else grid.cells, grid.markup
    if markup:
        header_line = int(grid.cells.index[start - 1]) if start else 0
        cells, names, markup = below_header(cells, names, header_line, markup, context)
    if len(names) > cells.shape[1]:
        raise context.unreadable(f"header names {len(names)} columns, and the file has fewer.")
    widths = np.full(len(cells), len(names)) if grid.widths is None else grid.widths[start:]
    is_filled = filled_cells(cells)
    filled = is_filled.sum(axis=1)

    data = (filled > 0) & ~cells.index.isin(context.source.skip_lines)
    if grid.names is None:
        data &= ~_repeats_of(names, cells, context)
        prose = data & _comments(cells, widths < len(names), filled, context)
        prose |= _footer(cells, data & ~prose, widths < len(names), grid.open_ended, context)
        margins = doubt_margins(cells, prose, data & ~prose, context)
        data &= ~margins
        _check_no_other_header(names, cells, data, context)
        some = np.flatnonzero(margins)[-_MOST_CAPTIONS:]
        for line, row in zip(cells.index[some], rows_at(cells, some), strict=True):
            context.captions.append(Caption("the note", " ".join(filter(None, row)), int(line)))
    check_magnitude(names, context)
    if len(data) and data[-1] and widths[-1] < min([len(names), *widths[data][-2:-1]]):
        context.incomplete(
            f"the file is cut off: its last line has {widths[-1]} of {len(names)} fields.",
            int(cells.index[-1]),
        )
    data[data] = ~find_totals(cells[data] if not data.all() else cells, is_filled[data], context)

    if markup:
        data |= (filled == 0) & failed_rows(cells, names, markup, context)

    # A separator at the end of every row adds an empty field that the header need not have.
    usual = int(np.bincount(widths[data]).argmax()) if data.any() else len(names)
    named = max((n + 1 for n, name in enumerate(names) if name), default=0)
    whole = (widths == len(names)) | ((widths == usual) & (usual >= named))
    whole &= ~is_filled[:, len(names) :].any(axis=1)
    broken = data & ~whole
    fields = pd.Series(widths[broken], cells.index[broken]).astype("str") + " fields"
    reasons = (
        "the row has " + fields.replace("1 fields", "1 field") + ", "
        f"where the header has {len(names)}. Look for a missing separator, or for one inside a "
        "value that is not in quotes."
    )
    kept = data & whole
    is_used = columns_with(is_filled[kept])
    labels = _labels(names, is_used)
    text = cells if kept.all() else cells[kept]
    text = text if len(labels) == text.shape[1] else text[list(labels)]
    context.exact_columns |= {labels[n] for n in grid.exact if n in labels}
    named_text = text.set_axis(list(labels.values()), axis="columns")
    return Body(named_text, reasons, markup and markup.under(labels))


def _note_titles(cells: pd.DataFrame, count: int, context: Context) -> None:
    for line, row in zip(cells.index, rows_at(cells, np.arange(count)), strict=False):
        if title := " ".join(cell for cell in row if cell):
            context.notes.append(f"line {line} is a title: {excerpt(title)}")
            context.captions += [Caption("the title", cell, int(line)) for cell in row if cell]


def _note(kind: str, cells: pd.DataFrame, lines: Mask, context: Context) -> Mask:
    noted = np.flatnonzero(lines)[:_MOST_NOTED]
    for line, row in zip(cells.index[noted], rows_at(cells, noted), strict=True):
        context.notes.append(f"line {line} is {kind}: {excerpt(' '.join(row))}")
    if lines.sum() > _MOST_NOTED:
        more = counted(int(lines.sum()) - _MOST_NOTED, "more line is", "more lines are each")
        context.notes.append(f"{more} {kind}")
    return lines


def _comments(cells: pd.DataFrame, short: Mask, filled: NDArray, context: Context) -> Mask:
    marked = cells[0].str.startswith(("# ", "```")).to_numpy()
    return _note("a comment", cells, marked & (short | (filled == 1)), context)


def _repeats_of(names: list[str], cells: pd.DataFrame, context: Context) -> Mask:
    """Files that were joined end to end, and printed reports, repeat their header."""
    same = np.full(len(cells), len(names) > 1)
    for position, name in enumerate(names):
        if not same.any():
            break
        same &= (cells[position] == name).to_numpy()
    return _note("the header again", cells, same, context)


def _check_no_other_header(
    names: list[str], cells: pd.DataFrame, data: Mask, context: Context
) -> None:
    """Rejecting that line alone would leave the rows below it under the wrong names."""
    words = {name for name in names if re.search(r"[^\W\d]{2}", name)}
    if len(words) < 3:
        return
    lines = np.flatnonzero(data & (cells[0].isin(words) & cells[1].isin(words)).to_numpy())[:100]
    for line, row in zip(cells.index[lines], rows_at(cells, lines), strict=True):
        moved = [cell for cell, name in zip(row, names, strict=False) if cell not in (name, "")]
        if moved and 2 * len(words.intersection(row)) > len(words):
            raise context.unreadable(
                f"a second header starts here, with {excerpt(moved[0])} in another place than "
                "the first has it. Give the tables the same columns, or a file each.",
                int(line),
            )


def _footer(
    cells: pd.DataFrame, data: Mask, short: Mask, open_ended: bool, context: Context
) -> Mask:
    """Lines of prose at the end. One that could be a row, or what is left of one, is not prose."""
    tail = np.flatnonzero(data)[-101:]
    rows = [[cell for cell in row if cell] for row in rows_at(cells, tail)]
    gaps = np.diff(cells.index[tail].to_numpy(), prepend=0) > 1
    one_cell_is_a_row = sum(not column.optional for column in context.feed.columns) == 1
    first = len(tail)
    while first > 1 and len(rows[first - 1]) <= 2:
        first -= 1

    def is_prose(n: int) -> bool:
        label = rows[n][0]
        if len(rows[n]) >= len(rows[n - 1]) and not (gaps[n] or short[tail[n]]):
            return False
        if open_ended and tail[n] == len(cells) - 1 and rows[n - 1][0].startswith(label):
            return False
        if _MARKER.match(label) or (_TRAILER.match(label) and short[tail[n]]):
            return True
        if len(rows[n]) == 2:
            return bool(_TRAILER.match(label)) and (bool(gaps[n]) or not one_cell_is_a_row)
        words = re.search(r"[^\W\d]{2}.*\s|\s.*[^\W\d]{2}", label) or _TRAILER.match(label)
        return bool(words) and (not one_cell_is_a_row or bool(gaps[n] or short[tail[n]]))

    footer = np.zeros(len(cells), dtype=bool)
    start = next((n for n in range(first, len(tail)) if is_prose(n)), len(tail))
    if all(re.search(r"[^\W\d]{2}|^\W+$", row[0]) for row in rows[start:]):
        footer[tail[start:]] = [
            len(row) == 1 or is_prose(start + n) for n, row in enumerate(rows[start:])
        ]
    return _note("a footer", cells, footer, context)


def _labels(names: list[str], is_used: Mask) -> dict[int, str]:
    """An empty column with no name is dropped. Any other gets its position as its name."""
    labels: dict[int, str] = {}
    seen: set[str] = set()
    for position, name in enumerate(names):
        if not name and not is_used[position]:
            continue
        label = name or f"column_{position + 1}"
        if label.lower() in seen or label.lower() in ("_line", "_file"):
            label = f"{label}{DUPLICATE}{position + 1}"
        seen.add(label.lower())
        labels[position] = label
    return labels
