"""What titles, footers, the sheet's name and headers say of the unit and currency of amounts."""

import re
from contextlib import suppress

import pandas as pd

from ...core.columns import Kind
from ...core.settings.sources import Unit
from ...core.wording import with_count
from .context import Caption, Context, Unreadable, excerpt
from .header import split_currency, split_unit
from .magnitudes import Magnitude, currencies_in, magnitude_in, magnitude_of_header
from .matching import listed, match_columns
from .numbers import contradicts


def check_magnitude(names: list[str], context: Context) -> None:
    """A title that says "in millions" must not go unheeded. Each amount's header may heed it."""
    amounts = context.feed.amounts
    if not amounts or any(name in context.source.units for name in amounts):
        return
    headers = [name for name in names if name]
    for caption in context.captions:
        if (found := magnitude_in(caption.text)) is None:
            continue
        read = _read_as(headers, context)
        headed = {split_unit(read[name])[1] for name in amounts if name in read}
        if found.unit is None or headed != {found.unit}:
            remedy = _confirming(found.unit, headers, context) if found.unit else _by_sql(context)
            message = f"{caption.kind} says {excerpt(found.words)}. {remedy}"
            raise context.unreadable(message, caption.line)


def check_units_above(above: list[str], names: list[str], line: int, context: Context) -> None:
    """A header in two rows may have the unit of a rate in its upper one."""
    cells = {header: cell for cell, header in zip(above, names, strict=False) if cell and header}
    units = {header: split_unit(f"x ({cell.strip('()[]')})")[1] for header, cell in cells.items()}
    of_rates = {header for header, unit in units.items() if unit in (Unit.PERCENT, Unit.BP)}
    if not of_rates:
        return
    for name, header in _read_as(names, context).items():
        if header in of_rates and not split_unit(header)[1] and name not in context.source.units:
            setting = context.setting(f'units.{name} = "{units[header]}"')
            context.warnings.append(
                f'line {line}: {excerpt(cells[header])} above "{header}" is not read as its unit. '
                f"If it is that, {setting}."
            )


def _read_as(names: list[str], context: Context) -> dict[str, str]:
    """The header of each of the feed's columns, unless a later step makes the columns."""
    if context.sql is None and context.source.layout is None:
        with suppress(Unreadable):
            return match_columns([name for name in names if name], context)
    return {}


def check_header_units(headers: dict[str, str], context: Context) -> None:
    """Of the amounts whose unit the settings do not give."""
    amounts = {
        name: header
        for name, header in headers.items()
        if context.feed.column(name).kind is Kind.AMOUNT and name not in context.source.units
    }
    scaled = {name: unit for name, header in amounts.items() if (unit := split_unit(header)[1])}
    for name, header in ((n, h) for n, h in amounts.items() if n not in scaled):
        if found := magnitude_of_header(header):
            raise context.unreadable(
                f'the header "{header}" says {excerpt(found.words)}. '
                + _confirming_one(name, found, context)
            )
        if scaled:
            other, unit = next(iter(scaled.items()))
            setting = context.setting(f'units.{name} = "{unit}"')
            context.warnings.append(
                f'"{amounts[other]}" is in {unit}, but "{header}" gives no unit, and is read in '
                f'ones. If it has the same, {setting}; if not, use "ones".'
            )


def check_currency(headers: dict[str, str], context: Context) -> None:
    """Of a file with no currency column, whose amounts would count as in the base currency."""
    amounts = (header for name, header in headers.items() if name in context.feed.amounts)
    unread = [Caption("the header", h, None) for h in amounts if not split_currency(h)[1]]
    named = [(c, sign) for c in (*unread, *context.captions) for sign in currencies_in(c.text)]
    if not named or not context.feed.amounts:
        return
    signs, base = pd.Series([sign for _, sign in named], dtype="str"), context.base_currency
    if not contradicts(signs, pd.Series(base, signs.index, dtype="str")).all():
        return
    caption, sign = named[0]
    setting = context.setting(f'constants.currency = "{sign if sign.isalpha() else "CODE"}"')
    message = (
        f"{caption.kind} {excerpt(caption.text)} names {sign}, but no column is the currency. If "
        f'the amounts are in it, {setting}; if they are in {base}, use "{base}".'
    )
    is_stated = re.search(rf"(\bin |\(){sign}|^{sign}$", caption.text) or magnitude_in(caption.text)
    if is_stated or caption in unread:
        raise context.unreadable(message, caption.line)
    context.warnings.append(f"line {caption.line}: {message}" if caption.line else message)


def warn_of_blank_currencies(rows: pd.DataFrame, context: Context) -> None:
    """A pivot table, or cells that were once merged, name a currency only where it changes."""
    if not context.feed.amounts or "currency" not in rows or rows.empty:
        return
    blank, base = rows["currency"].isna() & rows["_problem"].isna(), context.base_currency
    first = rows["currency"].iloc[0]
    if blank.any() and pd.notna(first) and not rows["currency"].eq(base).any():
        message = (
            f"line {rows['_line'][blank].iloc[0]}: the currency is blank, and so {base}, which "
            "no row names. If it is that of the row above, fill it in."
        )
        context.warnings.append(with_count(message, int(blank.sum())))


def _confirming_one(name: str, found: Magnitude, context: Context) -> str:
    if found.unit is None:
        return _by_sql(context)
    setting = context.setting(f'units.{name} = "{found.unit}"')
    return f'To confirm that, {setting}; to deny it, use "ones".'


def _by_sql(context: Context) -> str:
    setting = context.setting('their units to "ones"')
    return f"Multiply the amounts in feed SQL, and {setting}."


def _confirming(unit: Unit, headers: list[str], context: Context) -> str:
    """The setting for the amounts that the file has or needs, and what else it will be asked."""
    feed, source = context.feed, context.source
    found = set(feed.names)
    # Otherwise a later step makes the columns, and the headers do not show which there will be.
    if context.sql is None and source.layout is None and not feed.wide:
        with suppress(Unreadable):
            found = {*match_columns(headers, context), *source.constants}
    if source.date_from_name:
        found.add(feed.date)
    absent = [c.name for c in feed.columns if not c.optional and c.name not in found]
    amounts = [name for name in feed.amounts if name in (*found, *absent)] or feed.amounts
    units = ", ".join(f'{name} = "{unit}"' for name in amounts)
    others = ", and likewise for any other amount that you map" * (len(amounts) < len(feed.amounts))
    remedy = (
        f"To confirm that, {context.setting(f'units = {{ {units} }}')}{others}; to deny it, use "
        f'"ones". The file has: {listed(headers)}.'
    )
    if absent:
        remedy += f" There is no column for {', '.join(absent)}: name each under columns"
        remedy += f", or for {feed.date} set date_from_name = true." if feed.date in absent else "."
    return remedy
