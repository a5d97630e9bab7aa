"""Tells a row of data from a header, so that none is lost as a header or a title."""

import re
from itertools import pairwise

import pandas as pd

from ...core.wording import with_count
from .context import Context, excerpt

_DATE = re.compile(r"\d{1,4}[-/. ](\d\d?|[A-Za-z]{3,9})[-/. ]\d{2,4}\b.*|\d{4}[- ]?Q[1-4]")
_FIGURE = re.compile(r"[-+($€£]*[\d.,]*\d[\d.,' ]*([eE][-+]?\d+)?[%)]?|-")
_SAMPLE_ROWS = 20


def check_header(
    rows: list[list[str]], position: int, lines: pd.Index, is_named: bool, context: Context
) -> None:
    """`position` is the likeliest header among `rows`, and `is_named` if it has a known name."""
    header, below = rows[position], rows[position + 1 : position + 1 + _SAMPLE_ROWS]
    kinds = [_usual_kind(column) for column in zip(*below or [header], strict=True)]
    if not is_named and _is_data(header, kinds) and not _could_be_labels(header, context):
        square = "to_rating" in context.feed.names
        example = '["from_rating", "AAA", "AA", ...]' if square else '["...", "..."]'
        raise context.unreadable(
            f"there is no header: {excerpt(', '.join(header))} is a row of data. Add a line with "
            f"the names of the columns, or {context.setting(f'header = {example}')}. If that line "
            f"is the header, set header_line = {lines[position]}.",
            int(lines[position]),
        )
    width = sum(map(bool, header))
    above = [
        n
        for n, row in enumerate(rows[:position])
        if sum(map(bool, row)) == width > 1
        and _is_data(row, kinds)
        and lines[n] not in context.source.skip_lines
    ]
    if above and context.source.layout is None:
        message = (
            f"line {lines[above[0]]}: {excerpt(', '.join(rows[above[0]]))} looks like a row of "
            f"data, but is above the header and is not read. Move the header to the top, or "
            f"{context.setting(f'header_line = {lines[position]}')}."
        )
        context.warnings.append(with_count(message, len(above)))


def _kind(cell: str) -> str:
    return "date" if _DATE.fullmatch(cell) else "figure" if _FIGURE.fullmatch(cell) else "text"


def _usual_kind(cells: tuple[str, ...]) -> str:
    kinds = [_kind(cell[:100]) for cell in cells if cell] or ["text"]
    return max(sorted(set(kinds)), key=kinds.count)


def _is_data(row: list[str], kinds: list[str]) -> bool:
    """It has dates and figures wherever the rows below it do."""
    typed = [(cell, kind) for cell, kind in zip(row, kinds, strict=True) if cell and kind != "text"]
    return bool(typed) and all(_kind(cell[:100]) == kind for cell, kind in typed)


def _could_be_labels(row: list[str], context: Context) -> bool:
    """Tenors in years and numbered grades are figures too, but each is above the one before."""
    if (context.feed.wide is None and context.sql is None) or any(map(_DATE.fullmatch, row)):
        return False
    figures = [cell.replace(",", ".") for cell in row if _FIGURE.fullmatch(cell[:100])]
    numbers = pd.to_numeric(pd.Series(figures), errors="coerce")
    return len(numbers) > 1 and all(a < b for a, b in pairwise(numbers))
