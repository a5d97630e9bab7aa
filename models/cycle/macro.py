"""A macro series, however often it is observed, as one value a period."""

import numpy as np

from ...core.choices.cycle import Transform
from ...core.day_count import DAYS_A_YEAR
from ..arrays import Dates, Floats
from ..checks import require
from ..ratings.window import month_ends

# By how much months, and so quarters, differ in length.
_UNEVEN_DAYS = 3


def period_values(
    dates: Dates, values: Floats, edges: Dates, transform: Transform, least_share: float = 1.0
) -> Floats:
    """The value for each period that ends on one of `edges[1:]`. `dates` are in rising order.

    A level is the period's mean, in which an observation stands for the time since the one before.
    A change runs from the period's start to its end, at a yearly rate, on a line between the
    observations; growth is the change in the log. The value is NaN unless the series spans
    `least_share` of the period, and also if half of that is missing from within the series.
    """
    gap, days, ends = usual_gap_days(dates), dates.astype(int), edges.astype(int)
    first = days[0] - (gap + _UNEVEN_DAYS if transform == Transform.LEVEL else 0)
    within = np.clip(ends, first, days[-1])
    spanned = np.diff(within)
    covered = (spanned > 0) & (spanned >= least_share * np.diff(ends))
    if transform == Transform.LEVEL:
        starts = np.maximum(days - max(gap - _UNEVEN_DAYS, 1), np.append(-np.inf, days[:-1]))
        passed = np.clip((ends[:, None] - starts) / (days - starts), 0, 1)
        weights = np.diff(passed, axis=0)
        seen = weights.sum(axis=1)
        covered &= seen * gap >= spanned / 2
        return np.sum(weights * values, axis=1) / np.where(covered, seen, np.nan)
    if transform == Transform.GROWTH:
        require(values > 0, values, "A value", "above zero to have a growth rate")
        values = np.log(values)
    away = np.abs(within[:, None] - days).min(axis=1)
    covered &= ends[:-1] >= first
    covered &= np.maximum(away[:-1], away[1:]) <= np.diff(ends) / 2 + _UNEVEN_DAYS
    change = np.diff(np.interp(within, days, values))
    return change * DAYS_A_YEAR / np.where(covered, spanned, np.nan)


def period_ends(dates: Dates) -> Dates:
    """The last day of the month, quarter or year that each observation of such a series is for.

    Publishers date one by its period's first day, its middle or its last business day.
    """
    months = round(usual_gap_days(dates) * 12 / DAYS_A_YEAR)
    if months not in (1, 3, 6, 12):
        return dates
    month = dates.astype("datetime64[M]")
    ends = month_ends(month)
    if ((ends - dates).astype(int) > 7).any():
        ends = month_ends(month + months - 1 - month.astype(int) % months)
    return ends if (ends[1:] > ends[:-1]).all() else dates


def usual_gap_days(dates: Dates) -> float:
    """The median gap between observations; zero if there is only one."""
    return float(np.median(np.diff(dates).astype(float))) if len(dates) > 1 else 0.0


def without_outliers(series: Floats, limit: float) -> Floats:
    """(periods, variables), held within `limit` interquartile ranges of each variable's median.

    One quarter like the spring of 2020 would otherwise be all that a common factor explains.
    """
    low, median, high = np.nanquantile(series, [0.25, 0.5, 0.75], axis=0)
    reach = limit * np.where(high > low, high - low, np.inf)
    return np.clip(series, median - reach, median + reach)
