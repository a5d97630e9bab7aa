"""From the agencies' actions to one rating history an obligor."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ...core.choices.ratings import AfterDefault, SameDay, SeveralAgencies, Withdrawals
from ...core.errors import ModelError
from ...core.wording import counted
from ..arrays import Bools, Dates, Ints
from ..checks import as_choice
from .scale import WITHDRAWN, RatingScale, as_labels


@dataclass(frozen=True)
class HistoryPolicy:
    """How actions become a history."""

    several_agencies: SeveralAgencies | str = SeveralAgencies.SECOND_BEST
    same_day: SameDay | str = SameDay.WORST
    withdrawals: Withdrawals | str = Withdrawals.CENSOR
    after_default: AfterDefault | str = AfterDefault.RE_ENTER

    def __post_init__(self) -> None:
        as_choice(self.several_agencies, SeveralAgencies, "several_agencies")
        as_choice(self.same_day, SameDay, "same_day")
        as_choice(self.withdrawals, Withdrawals, "withdrawals")
        as_choice(self.after_default, AfterDefault, "after_default")


@dataclass(frozen=True)
class PolicyUses:
    """On how many obligor-days each part of a HistoryPolicy had something to decide."""

    several_agencies: int
    same_day: int
    withdrawals: int
    after_default: int


@dataclass(frozen=True)
class RatingHistory:
    """One row for each obligor and day with an action, sorted by both.

    `obligor` is a position in the sorted `obligor_ids`. A grade holds from the end of its day.
    A row may repeat the grade before it: an affirmation is an observation.
    """

    scale: RatingScale
    obligor_ids: NDArray[np.object_]
    obligor: Ints
    date: Dates
    grade: Ints
    policy_uses: PolicyUses

    def grades_at(self, date: np.datetime64) -> Ints:
        """The grade of each of `obligor_ids`; WITHDRAWN if it has none on that date."""
        row = self.rows_at(date)
        return np.where(row >= 0, self.grade[row], WITHDRAWN)

    def rows_at(self, date: np.datetime64) -> Ints:
        """Each obligor's last row on or before the date; -1 if there is none."""
        first = np.flatnonzero(self.is_first)
        known = np.add.reduceat(self.date <= date, first, dtype=np.int64)
        return np.where(known > 0, first + known - 1, -1)

    @cached_property
    def is_first(self) -> Bools:
        """Whether each row is its obligor's first."""
        return _starts(self.obligor)


def rating_history(
    scale: RatingScale,
    obligor_ids: ArrayLike,
    dates: ArrayLike,
    grades: Ints,
    agencies: ArrayLike | None = None,
    policy: HistoryPolicy | None = None,
) -> RatingHistory:
    """Merge actions, in any order, whose `grades` come from `scale.encode`.

    An obligor is in default while any agency says so. It leaves default only on a day when it
    is given a performing grade, so withdrawing a default rating cures nothing.
    """
    policy = policy or HistoryPolicy()
    grade = np.asarray(grades, dtype=np.int64)
    date = np.asarray(dates, dtype="datetime64[D]")
    obligor, ids = pd.factorize(as_labels(obligor_ids), sort=True)
    bad = (grade < WITHDRAWN) | (grade > scale.default) | np.isnat(date) | (obligor < 0)
    if bad.any():
        actions = counted(int(bad.sum()), "rating action has", "rating actions have")
        raise ModelError(
            f"{actions} an unknown symbol, no date or no obligor. "
            "Set them aside, or give the symbols an alias."
        )
    agency = np.zeros_like(grade)
    if agencies is not None:
        agency = pd.factorize(as_labels(agencies), use_na_sentinel=False)[0]

    # Of one agency's actions on one day, the one that counts is sorted last.
    rank = grade if policy.same_day == SameDay.WORST else scale.default - 1 - grade
    rank = np.where((grade == scale.default) | (grade == WITHDRAWN), grade, rank)
    order = np.lexsort((rank, date, obligor))
    obligor, date, grade, agency = obligor[order], date[order], grade[order], agency[order]

    days = np.flatnonzero(np.roll(_starts(obligor) | _starts(date), -1))
    by_agency = [_latest(agency == one, obligor)[days] for one in np.unique(agency)]
    row = np.stack(by_agency, axis=1) if by_agency else np.empty((0, 1), dtype=np.int64)
    standing = np.where(row >= 0, grade[row], WITHDRAWN)
    rated_today = ((standing >= 0) & (date[row] == date[days, None])).any(axis=1)
    day = np.searchsorted(days, np.arange(len(grade)))
    overruled = np.unique(day[grade != standing[day, agency]])
    obligor, date = obligor[days].astype(np.int64), date[days]

    combined = _combine(standing, scale.default, policy.several_agencies)
    grade = _apply_withdrawals(combined, obligor, scale.default, policy.withdrawals)
    last_default = _latest(grade == scale.default, obligor)
    in_default = last_default >= 0
    uncured = in_default & (last_default >= _latest(rated_today, obligor))
    follows = ~_starts(obligor)
    uses = PolicyUses(
        several_agencies=int(((standing >= 0) & (standing != combined[:, None])).any(axis=1).sum()),
        same_day=len(overruled),
        withdrawals=int(np.sum(follows & _starts(combined) & (combined == WITHDRAWN))),
        after_default=int(np.sum(follows & np.roll(uncured, 1) & ~uncured)),
    )
    absorbed = uncured if policy.after_default == AfterDefault.RE_ENTER else in_default
    grade = np.where(absorbed, scale.default, grade)
    return RatingHistory(scale, np.asarray(ids), obligor, date, grade, uses)


def _combine(standing: Ints, default: int, policy: SeveralAgencies | str) -> Ints:
    """One grade from each row of (days, agencies) standing grades."""
    ranked = np.sort(standing, axis=1)
    worst = ranked.shape[1] - 1
    best = (ranked == WITHDRAWN).sum(axis=1)
    steps = {SeveralAgencies.BEST: 0, SeveralAgencies.SECOND_BEST: 1, SeveralAgencies.WORST: worst}
    chosen = ranked[
        np.arange(len(ranked)), np.minimum(best + steps[SeveralAgencies(policy)], worst)
    ]
    return np.where(ranked[:, worst] == default, default, chosen)


def _apply_withdrawals(grade: Ints, obligor: Ints, default: int, policy: Withdrawals | str) -> Ints:
    if policy == Withdrawals.CENSOR:
        return grade
    last_rated = _latest(grade != WITHDRAWN, obligor)
    replacement = grade[last_rated] if policy == Withdrawals.KEEP_LAST_RATING else default
    return np.where((grade == WITHDRAWN) & (last_rated >= 0), replacement, grade)


def _starts(values: NDArray) -> Bools:
    """Where each run of equal values begins."""
    starts = np.ones(len(values), dtype=bool)
    starts[1:] = values[1:] != values[:-1]
    return starts


def _latest(marked: Bools, obligor: Ints) -> Ints:
    """The same obligor's last marked row at or before each row; -1 if there is none."""
    row = np.maximum.accumulate(np.where(marked, np.arange(len(marked)), -1))
    return np.where((row >= 0) & (obligor[row] == obligor), row, -1)
