"""Reads one file of one feed, step by step."""

from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import pandas as pd
import pyarrow as pa

from ...core.columns import Column, Kind
from ...core.feeds.definition import Feed
from ...core.frames import to_arrow
from ...core.settings.sources import Source, Unit
from ..instructions import Instructions
from .body import Body, cut_body
from .captions import warn_of_blank_currencies
from .containers import check_size
from .context import Context
from .dates import date_in_name
from .feed_sql import apply_sql
from .formats import read_grid
from .layouts import recipe_for, with_defaults
from .mapping import map_columns
from .totals import warn_of_counted_totals
from .values import type_values
from .workbook.display import as_displayed, check_lookup
from .workbook.table import visible_rows

_LINE = Column("_line", Kind.INTEGER, "The row's line in its file.", optional=True)
_PROBLEM = Column("_problem", Kind.TEXT, "Why the row cannot be read.", optional=True)


@dataclass(frozen=True)
class Reading:
    """The feed's typed columns with `_line` and `_problem`, and what else the file showed."""

    rows: pa.Table
    dates: tuple[date, date] | None
    rows_in_file: int
    rows_filtered: int
    """Rows of the file that the feed's SQL or layout left out."""
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def read_path(path: Path, name: str, instructions: Instructions) -> bytes:
    """A file's bytes, unless there are too many or the system withholds them."""
    context = _context(name, instructions, instructions.source)
    try:
        check_size(path.stat().st_size, context)
        return path.read_bytes()
    except OSError as error:
        raise context.unreadable(
            f"it cannot be opened: {error.strerror}. Check its path and permissions."
        ) from None


def no_rows(feed: Feed) -> pa.Table:
    return typed(pd.DataFrame(), feed)


def read_file(data: bytes, name: str, instructions: Instructions) -> Reading:
    """Raises `Unreadable` if the file as a whole is in doubt."""
    feed = instructions.feed
    recipe = recipe_for(feed, instructions.source)
    context = _context(name, instructions, with_defaults(instructions.source, recipe))
    body = cut_body(recipe.on_grid(read_grid(data, context), context), context)
    stored = visible_rows(body.text, body.markup, context) if body.markup else body.text
    text = recipe.on_text(stored, context)
    if context.sql is not None:
        lookups = {table: _lookup(*file, context) for table, file in instructions.lookups.items()}
        text = apply_sql(text, lookups, context)
    displayed = as_displayed(text, stored, body.markup, context)
    mapped = map_columns(displayed.text, context)
    rows = type_values(mapped, context)
    if unit := _unit_of_matrix(rows, mapped.units, instructions.source):
        context.notes.append(f"the unit of probability is {unit}, as the sums of the rows show")
        rows = type_values(replace(mapped, units={"probability": unit}), context)
    rows = displayed.rejecting(rows)
    recipe.check(stored, rows, context)
    warn_of_counted_totals(rows, context)
    warn_of_blank_currencies(rows, context)
    rows = _with_broken_lines(recipe.on_rows(rows, context), body)
    _check_something_is_read(rows, context)

    lines = rows["_line"][rows["_line"] > 0]
    dated = rows[feed.date].dropna() if feed.date in rows else ()
    rows_in_file = len(body.text) + len(body.broken)
    return Reading(
        typed(rows.assign(_line=lines), feed),
        context.dates if len(dated) else None,
        rows_in_file,
        max(rows_in_file - lines.nunique() - (len(rows) - len(lines)), 0),
        tuple(dict.fromkeys(context.notes)),
        tuple(dict.fromkeys(context.warnings)),
    )


def typed(rows: pd.DataFrame, feed: Feed) -> pa.Table:
    """As the rows of a `Reading`."""
    columns = [replace(column, optional=True) for column in feed.columns]
    return to_arrow(rows, [*columns, _LINE, _PROBLEM])


def _context(name: str, instructions: Instructions, source: Source) -> Context:
    feed, limits = instructions.feed, instructions.limits
    context = Context(feed, source, name, limits, instructions.base_currency, instructions.sql)
    wanted = source.date_from_name
    day = date_in_name(name, wanted if isinstance(wanted, str) else None)
    # A history is named after the day of its download, not that of its rows.
    if day is not None and (wanted or feed.series is not None):
        context.dates = day, day
    elif wanted:
        setting = context.setting('date_from_name = "%d%m%Y"')
        raise context.unreadable(
            f"its name does not hold one date. If the year does not come first, give the pattern: "
            f"{setting}."
        )
    return context


def _lookup(name: str, data: bytes, context: Context) -> pd.DataFrame:
    own = Context(context.feed, Source(header_line=1), name, context.limits, context.base_currency)
    grid = read_grid(data, own)
    if grid.names is not None:
        return grid.cells.set_axis(grid.names, axis="columns")
    names = list(grid.cells.iloc[0])
    if grid.markup:
        check_lookup(grid.markup.under(dict(enumerate(names))), own, context)
    return grid.cells.iloc[1:].set_axis(names, axis="columns")[[name for name in names if name]]


def _unit_of_matrix(rows: pd.DataFrame, units: dict[str, Unit], own: Source) -> Unit | None:
    """If the rows' sums show another than the one assumed. What the user has set stands."""
    if not {"from_rating", "probability"} <= set(rows) or "probability" in own.units or rows.empty:
        return None
    by = [rows[name] for name in ("date", "from_rating") if name in rows]
    usual_sum = rows["probability"].groupby(by, dropna=False).sum().median()
    if units.get("probability") is Unit.PERCENT:
        return Unit.FRACTION if 0.005 < usual_sum < 0.0105 else None
    return Unit.PERCENT if "probability" not in units and 99 <= usual_sum <= 101 else None


def _with_broken_lines(rows: pd.DataFrame, body: Body) -> pd.DataFrame:
    if body.broken.empty:
        return rows
    broken = pd.DataFrame({"_line": body.broken.index, "_problem": body.broken.array})
    return pd.concat([rows, broken]).sort_values("_line", kind="stable", ignore_index=True)


def _check_something_is_read(rows: pd.DataFrame, context: Context) -> None:
    if rows.empty:
        context.warnings.append("the file has no rows.")
    elif rows["_problem"].notna().all():
        others = " No other row can be read either." if len(rows) > 1 else ""
        line = int(rows["_line"].iloc[0]) or None
        raise context.unreadable(rows["_problem"].iloc[0] + others, line)
