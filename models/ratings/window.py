"""The stretch of history that an estimator sees, as spells and as yearly cohorts."""

from dataclasses import dataclass

import numpy as np

from ...core.day_count import DAYS_A_YEAR
from ...core.errors import ModelError
from ..arrays import Dates, Floats, Ints
from .history import RatingHistory
from .scale import WITHDRAWN


@dataclass(frozen=True)
class Window:
    """The whole years that end on `as_of`. An action on the first day sets the opening grade.

    With a half-life, what happened that many years before `as_of` weighs half as much.
    """

    as_of: np.datetime64
    years: int
    half_life_years: float | None = None

    def __post_init__(self) -> None:
        if self.years < 1:
            raise ModelError(f"The history is {self.years} years long. Use at least one year.")
        if self.half_life_years is not None and not self.half_life_years >= 0.25:
            raise ModelError(f"The half-life is {self.half_life_years} years. Use 0.25 or more.")

    @property
    def anniversaries(self) -> Dates:
        """The `years + 1` dates that bound the years, oldest first."""
        month = self.as_of.astype("datetime64[M]")
        months = month - 12 * np.arange(self.years, -1, -1)
        same_day = months + (self.as_of.astype("datetime64[D]") - month)
        return np.minimum(same_day, month_ends(months))

    @property
    def cohort_dates(self) -> Dates:
        """The anniversaries, all on the same side of their month's last weekday as `as_of` is.

        Reviews are often dated on that day. A year could otherwise hold two of them, or none.
        """
        dates = self.anniversaries
        last = last_weekdays(dates)
        moved = month_ends(dates) if dates[-1] >= last[-1] else np.minimum(dates, last - 1)
        return np.append(moved[:-1], dates[-1])

    @property
    def anniversary_days(self) -> Ints:
        """The anniversaries, in days since the window opened."""
        return (self.anniversaries - self.anniversaries[0]).astype(np.int64)

    @property
    def day_weights(self) -> Floats:
        """The weight of the day that ends each number of days after the opening, from zero."""
        age_years = np.arange(self.anniversary_days[-1], -1, -1) / DAYS_A_YEAR
        return 0.5 ** (age_years / (self.half_life_years or np.inf))

    @property
    def year_weights(self) -> Floats:
        """The weight of each year, oldest first."""
        return self.day_weights[self.anniversary_days[1:]]


@dataclass(frozen=True)
class Spells:
    """Stretches in a performing grade, cut to the window, in days since it opened.

    `outcome` is the next grade or WITHDRAWN; it is the same grade if nothing changed.
    """

    start: Ints
    end: Ints
    grade: Ints
    outcome: Ints


def month_ends(dates: Dates) -> Dates:
    return (dates.astype("datetime64[M]") + 1).astype("datetime64[D]") - 1


def last_weekdays(dates: Dates) -> Dates:
    """Of each date's month."""
    return np.busday_offset(month_ends(dates), 0, "backward")


def days_without_leaps(dates: Dates) -> Ints:
    """Day numbers in which 29 February is the 28th, so that anniversaries are 365 apart."""
    year = dates.astype("datetime64[Y]")
    day = (dates - year).astype(np.int64)
    leaps = (year + 1).astype("datetime64[D]") - year > np.timedelta64(DAYS_A_YEAR, "D")
    return DAYS_A_YEAR * year.astype(np.int64) + day - (leaps & (day >= 31 + 28))


def spells(history: RatingHistory, window: Window) -> Spells:
    """Every spell that overlaps the window."""
    opens, closes = window.anniversaries[[0, -1]]
    length = (closes - opens).astype(np.int64)
    start = (history.date - opens).astype(np.int64)
    end = np.where(np.roll(history.is_first, -1), length + 1, np.roll(start, -1))
    outcome = np.where(end > length, history.grade, np.roll(history.grade, -1))
    start, end = np.maximum(start, 0), np.minimum(end, length)
    kept = (end > start) & (history.grade >= 0) & (history.grade < history.scale.default)
    return Spells(start[kept], end[kept], history.grade[kept], outcome[kept])


def yearly_counts(history: RatingHistory, window: Window) -> Floats:
    """Obligors by (year, opening grade, closing grade), with a last column for the withdrawn.

    A default counts even if the obligor is rated again before the year closes.
    """
    default, years = history.scale.default, window.years
    # A row is an obligor's standing grade from anniversary `first` until before `stop`.
    first = np.searchsorted(window.cohort_dates, history.date)
    stop = np.where(np.roll(history.is_first, -1), years + 1, np.roll(first, -1))
    row = np.flatnonzero(first < stop)
    grade, first, last = history.grade[row], first[row], stop[row] - 1
    defaulted = np.diff(np.cumsum(history.grade == default)[row], append=0) > 0
    outcome = np.where(defaulted, default, np.roll(grade, -1))

    counts = np.zeros((years + 1, default + 1, default + 2))
    performing = (grade >= 0) & (grade < default)
    grade, first, last, outcome = (values[performing] for values in (grade, first, last, outcome))
    np.add.at(counts, (first, grade, grade), 1)
    np.add.at(counts, (last, grade, grade), -1)
    counts = np.cumsum(counts, axis=0)
    np.add.at(counts, (last, grade, outcome), 1)
    return counts[:years]


def tally(grade: Ints, outcome: Ints, states: int, weights: Floats | None = None) -> Floats:
    """Totals by (grade, outcome), with a last column for the withdrawn."""
    cell = grade * (states + 1) + np.where(outcome == WITHDRAWN, states, outcome)
    return np.bincount(cell, weights, states * (states + 1)).reshape(states, -1).astype(float)
