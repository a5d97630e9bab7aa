"""Puts a two-digit year in its century, by what the column means and the row's own date."""

from datetime import date

import numpy as np
import pandas as pd

from ...core.wording import with_count
from .context import Context, excerpt
from .distinct import Distinct
from .grid import first_label

_AHEAD = ("maturity_date", "end_date", "call_date", "exercise_date")
_BEHIND = ("origination_date", "forecast_date")
_DERIVATIVES = ("trades", "tranche_quotes")
_YEAR = pd.Timedelta(days=366)
_SURELY_PAST_YEARS = 10
"""A date that should lie behind, and would be this far ahead, is of the last century."""
_DOUBTFUL_LIFE_YEARS = 80


def in_their_centuries(
    distinct: Distinct, dates: pd.Series, short: pd.Series, rows: pd.DataFrame, context: Context
) -> pd.Series:
    """`dates` and `short` have a value for each row. `rows` has the columns read so far."""
    name, today = distinct.column.name, pd.Timestamp(date.today())
    own = rows.get(context.feed.date, pd.Series(pd.NaT, dates.index, dtype=dates.dtype))
    if name.endswith(_AHEAD):
        return _ahead(distinct, dates, short, own, rows.get("days_past_due"), context)
    years = _SURELY_PAST_YEARS if name in (context.feed.date, *_BEHIND) else 50
    latest = own.fillna(today) + years * _YEAR
    moved = _moved(dates, short & (dates > latest), -100)
    moved = _moved(moved, short & (moved < latest - pd.DateOffset(years=100)), 100)
    if (short & (moved < dates)).any():
        context.notes.append(f"{name} has two-digit years of the last century")
    if name == context.feed.date:
        advice = "which is in the future, so no run uses the row. Write the year in full."
        _warn(distinct, moved, short & (moved > today + _YEAR), advice, context)
    return moved


def _ahead(
    distinct: Distinct,
    dates: pd.Series,
    short: pd.Series,
    own: pd.Series,
    days_past_due: pd.Series | None,
    context: Context,
) -> pd.Series:
    """Up to a year before the row's date is past, and so is any day that its arrears reach."""
    arrears = 0 if days_past_due is None else days_past_due.astype(float).fillna(0).clip(0, 36_500)
    earliest = own - _YEAR - pd.to_timedelta(np.asarray(arrears), unit="D")
    dates = _moved(dates, short & (dates.dt.year < 2000) & ~(dates >= earliest), 100)
    # Bonds run for a century. A guarantee or a swap that seems to is more likely to have ended.
    is_debt = distinct.column.name.endswith("maturity_date")
    if is_debt and context.source.past_maturities:
        return dates
    if is_debt and context.feed.name not in _DERIVATIVES:
        past = short & (dates < earliest)
        dates = _moved(dates, past, 100)
        doubtful = past | (short & (dates > own + _DOUBTFUL_LIFE_YEARS * _YEAR))
        advice = (
            "since a two-digit maturity is not taken to be past. If it is, write the year in full, "
            f"or {context.setting('past_maturities = true')}."
        )
        _warn(distinct, dates, doubtful, advice, context)
    past = short & (dates < earliest.fillna(pd.Timestamp(date.today()) - _YEAR))
    advice = "which is past. If it is a century later, write the year in full."
    _warn(distinct, dates, past, advice, context)
    return dates


def _moved(dates: pd.Series, which: pd.Series, years: int) -> pd.Series:
    return dates.mask(which, dates + pd.DateOffset(years=years)) if which.any() else dates


def _warn(
    distinct: Distinct, dates: pd.Series, which: pd.Series, advice: str, context: Context
) -> None:
    if which.any():
        row = first_label(which)
        message = (
            f"line {distinct.lines[row]}: {distinct.label} is "
            f"{excerpt(distinct.text[distinct.codes[row]])} and is read as {dates[row]:%Y-%m-%d}, "
            f"{advice}"
        )
        context.warnings.append(with_count(message, int(which.sum())))
