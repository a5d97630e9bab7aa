"""The dates on which exposure is measured, and the stretch of time that each stands for."""

import numpy as np

from ...core.day_count import DAYS_A_YEAR
from ..arrays import Floats, Ints


def exposure_days(horizon_days: int, in_first_year: int) -> Ints:
    """Days from today and before the horizon, evenly spaced in the square root of time.

    Exposure grows as that root does, and uneven steps do not fall in time with coupons.
    """
    steps = np.arange(in_first_year * np.sqrt(horizon_days / DAYS_A_YEAR) + 1)
    days = np.unique(np.round(DAYS_A_YEAR * (steps / in_first_year) ** 2).astype(np.int64))
    return days[days < horizon_days]


def path_days(horizon_days: int, in_first_year: int, lag_days: int) -> Ints:
    """Those, and the day of the last margin call before each."""
    days = exposure_days(horizon_days + lag_days, in_first_year)
    days = np.union1d(days, days - lag_days)
    return days[(days >= 0) & (days < horizon_days)]


def stretches(days: Ints, maturity_days: Ints) -> Floats:
    """(sets, dates + 1) edges in years: halfway between dates, and the last at the maturity."""
    halfway = np.append(0, days[:-1] + days[1:]) / 2
    maturity = maturity_days[:, None]
    return np.hstack([np.where(days < maturity, halfway, maturity), maturity]) / DAYS_A_YEAR


def first_year_weights(edges: Floats) -> Floats:
    """(sets, dates): each date's weight in the average over a year, or to maturity if sooner."""
    within = np.minimum(edges, 1)
    return np.diff(within) / within[:, -1:]
