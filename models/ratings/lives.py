"""Times to default by grade, censored by withdrawal and by the end of the window."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from ...core.choices.ratings import MortalityCohorts
from ...core.day_count import DAYS_A_YEAR
from ..arrays import Bools, Floats, Ints
from ..checks import as_choice
from .history import RatingHistory
from .window import Window, days_without_leaps


@dataclass(frozen=True)
class Fates:
    """The distinct ways in which lives ended, shortest first. Whole days make them few.

    `by_obligor` counts the lives of each (obligor, fate), and `lives` those of each fate.
    """

    years: Floats
    defaulted: Bools
    lives: Floats
    by_obligor: csr_array


@dataclass(frozen=True)
class Lives:
    """How long each life was followed, and whether it ended in default.

    One obligor may have several lives, which overlap and so are not independent.
    """

    obligor: Ints
    years: Floats
    defaulted: Bools

    @cached_property
    def fates(self) -> Fates:
        time, times = pd.factorize(self.years, sort=True)
        fate, codes = pd.factorize(2 * time + self.defaulted, sort=True)
        obligor, obligors = pd.factorize(self.obligor)
        shape = len(obligors), len(codes)
        by_obligor = csr_array((np.ones(len(fate)), (obligor, fate)), shape=shape)
        return Fates(times[codes // 2], codes % 2 == 1, by_obligor.sum(axis=0), by_obligor)


def lives_by_grade(
    history: RatingHistory, window: Window, cohorts: MortalityCohorts | str
) -> list[Lives]:
    """The lives that began in each performing grade, wherever they migrated afterwards.

    They begin on every anniversary, as the agencies' static pools do, or once: when the obligor
    first has a performing grade in the window.
    """
    cohorts = as_choice(cohorts, MortalityCohorts, "cohorts")
    opens, closes = window.anniversaries[[0, -1]]
    # A default on an anniversary belongs to the year that it ends, however many leap days passed.
    day, edges = days_without_leaps(history.date), days_without_leaps(window.anniversaries)
    default, rows = history.scale.default, len(history.grade)
    performing = (history.grade >= 0) & (history.grade < default)
    if cohorts == MortalityCohorts.EVERY_YEAR:
        row = np.concatenate([history.rows_at(date) for date in window.anniversaries[:-1]])
        begins = np.repeat(edges[:-1], len(history.obligor_ids))
        kept = (row >= 0) & performing[row]
        row, begins = row[kept], begins[kept]
    else:
        inside, opening = (history.date > opens) & (history.date < closes), history.rows_at(opens)
        inside[opening[opening >= 0]] = True
        row = np.flatnonzero(performing & inside)
        row = row[np.unique(history.obligor[row], return_index=True)[1]]
        begins = np.maximum(day[row], edges[0])

    exits = np.where(performing, rows - 1, np.arange(rows))
    last = np.minimum.accumulate(exits[::-1])[::-1][row]
    obligor = history.obligor[row]
    ended = ~performing[last] & (history.obligor[last] == obligor) & (history.date[last] <= closes)
    years = np.maximum(np.where(ended, day[last], edges[-1]) - begins, 1) / DAYS_A_YEAR
    defaulted = ended & (history.grade[last] == default)
    members = (history.grade[row] == grade for grade in range(default))
    return [Lives(obligor[one], years[one], defaulted[one]) for one in members]
