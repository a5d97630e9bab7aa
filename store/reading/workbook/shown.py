"""Spells a number as its format shows it, where that changes what it means to the feed."""

import re
from datetime import datetime
from decimal import Decimal

import pandas as pd

from ....core.columns import Kind
from ....core.settings.sources import Unit
from ..context import Context, excerpt
from ..header import split_unit
from ..magnitudes import LARGE_UNITS
from .faults import described, warn
from .number_formats import Section, Shows
from .uses import Use

WORDS = (Kind.TEXT, Kind.RATING, Kind.KEYWORD, Kind.CURRENCY, Kind.SEGMENTS)
_SMALL_UNITS = (Unit.PERCENT, Unit.BP, Unit.BASIS_POINTS)


def shown(marks: pd.DataFrame, section: Section, use: Use, context: Context) -> pd.Series:
    """The text of cells that have one section and one use. It lacks those that stay as stored."""
    text, kind = marks["text"], use.column.kind
    if section.shows is Shows.MONTH:
        return _months(marks, context) if kind is Kind.DATE else text[:0]
    if kind in WORDS:
        if section.shows is Shows.WORDS and re.search(r"\w", section.words):
            return pd.Series(section.words, text.index, dtype="str")
        whole = text[text.str.isdigit()] if section.digits else text[:0]
        return whole.map({number: section.code(number).strip() for number in whole.unique()})
    if kind is Kind.TENOR and re.match("(?i)[mwd]", section.words):
        return text + section.words
    if section.percent or section.sign:
        return _with_sign(text, section, use)
    if section.scale or (section.magnitude and kind is Kind.AMOUNT):
        return _rescaled(marks, section, use, context)
    if kind is Kind.AMOUNT and section.other_words and use.unit is None:
        setting = context.setting(f"units.{use.column.name}")
        message = f"shows with {excerpt(section.other_words)}, which is not read."
        warn(
            marks,
            f"{message} If it is a unit or a sign, store what is meant; or {setting}.",
            context,
        )
    return text[:0]


def needs_sign(use: Use) -> bool:
    """Whether a bare 0.45 would be read as anything but 45%."""
    return use.unit in _SMALL_UNITS or (
        use.column.kind is Kind.BASIS_POINTS and use.unit in (None, Unit.ONES)
    )


def _with_sign(text: pd.Series, section: Section, use: Use) -> pd.Series:
    """A sign after a number comes before any unit of its column, so nothing is scaled twice."""
    kind = use.column.kind
    if section.percent and (needs_sign(use) or kind in (Kind.AMOUNT, Kind.INTEGER)):
        return text.map({x: f"{Decimal(x).scaleb(2):f}%" for x in text.unique()})
    # An economic series, or a price, is usually wanted as the figure before its sign.
    if not section.percent and (kind is not Kind.NUMBER or use.unit):
        return text + section.sign
    return text[:0]


def _rescaled(marks: pd.DataFrame, section: Section, use: Use, context: Context) -> pd.Series:
    """A column's unit is that of the figures that show, which are not those that are stored."""
    name, text = use.column.name, marks["text"]
    declared, headed = use.unit.exponent if use.unit else 0, split_unit(marks["header"].iloc[0])[1]
    unit_shown = section.magnitude or (headed.exponent if headed else declared)
    unit_stored = unit_shown - section.scale
    stored = Decimal(text.iloc[0])
    figure = (
        f"{stored.scaleb(-section.scale).normalize():f}{section.words * bool(section.magnitude)}"
    )
    cell = f"holds {stored} and shows it as {figure}"
    if use.unit is Unit.ONES or not (use.unit or section.magnitude):
        return text[:0]
    if unit_stored and not (
        (headed or section.magnitude) and declared in (unit_shown, unit_stored)
    ):
        choice = LARGE_UNITS.get(unit_stored) if section.magnitude else None
        setting = context.setting(f'units.{name} = "{choice or Unit.ONES}"')
        raise context.unreadable(
            f"{described(marks.head(1)).iloc[0]} {cell}, which leaves its unit in doubt. If it "
            f"holds {choice or 'single units'}, {setting}; or give the cells a plain format.",
            int(marks["line"].iloc[0]),
        )
    if not (headed or section.magnitude):
        message = f"{cell}, which is read as {use.unit}. To confirm that, "
        warn(marks, message + context.setting(f'units.{name} = "ones"') + ".", context)
    power = unit_stored - declared
    return text.map({x: _times_ten_to(x, power) for x in text.unique()}) if power else text[:0]


def _times_ten_to(number: str, power: int) -> str:
    """Exactly, and with no decimal mark that the number did not have."""
    digits, _, exponent = number.lower().partition("e")
    return f"{digits}e{int(exponent or 0) + power}"


def _months(marks: pd.DataFrame, context: Context) -> pd.Series:
    """Typing Mar-24 stores 1 March, whereas the text Mar 2024 is read as the month's last day."""
    text, pattern = marks["text"], context.source.date_format
    if pattern and not re.search("%[dj]", pattern):
        return text.map({x: datetime.fromisoformat(x).strftime(pattern) for x in text.unique()})
    if pattern is None and text.str.endswith("-01").all():
        setting = context.setting('date_format = "%b-%Y"')
        message = f"shows only a month, and is read as the day that it holds, {text.iloc[0]}."
        remedy = f'For the month\'s last day, {setting}; for its first, use "%Y-%m-%d".'
        warn(marks, f"{message} {remedy}", context)
    return text[:0]
