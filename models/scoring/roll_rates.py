"""Monthly moves between buckets of days past due, as a Markov chain that ends in default."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Bools, Dates, Floats, Ints
from ..intervals import interval_from_variance, jeffreys_interval

_SHORTEST_MONTH, _LONGEST_MONTH = 24, 38
_CONFIDENCE = 0.95


def monthly_moves(account: Ints, dates: Dates) -> tuple[Ints, Ints]:
    """The rows from and to which an account moves in a month, of rows sorted by both arguments.

    An account's last row in each calendar month stands for that month, unless the account is
    reported more often than monthly and its rows stop before the month does.
    """
    months = dates.astype("datetime64[M]")
    last = np.ones(len(account), dtype=bool)
    last[:-1] = (np.diff(account) != 0) | (months[1:] != months[:-1])
    rows = np.flatnonzero(last & ~_cut_short(account, dates.astype("datetime64[D]")))
    days = np.diff(dates[rows].astype("datetime64[D]")).astype(int)
    moves = (np.diff(account[rows]) == 0) & (days >= _SHORTEST_MONTH) & (days <= _LONGEST_MONTH)
    return rows[:-1][moves], rows[1:][moves]


def _cut_short(account: Ints, days: Dates) -> Bools:
    """The rows on the latest day that, at their account's pace, are not their month's last."""
    gap = np.diff(days, prepend=days[:1]).astype(int)
    # A long weekend is no part of a daily pace.
    following = np.busday_offset(days + np.where(gap <= 4, 1, gap), 0, "forward")
    same_month = following.astype("datetime64[M]") == days.astype("datetime64[M]")
    often = (np.diff(account, prepend=-1) == 0) & (gap < _SHORTEST_MONTH)
    number = days.astype(int)
    return often & same_month & (number == number.max(initial=0))


@dataclass(frozen=True, eq=False)
class RollRates:
    """From (buckets, buckets + 1) counts of moves, whose last column is default.

    A bucket with under `minimum_moves` is pooled with as many later ones as it takes to reach
    them. Any that still lack are taken to roll on. The later buckets keep their own rates.
    """

    counts: Ints
    minimum_moves: int = 1

    @property
    def unobserved(self) -> Bools:
        """The buckets that no account was seen to start in. They all roll on to the next."""
        return self.counts.sum(axis=1) == 0

    @cached_property
    def pools(self) -> Bools:
        """(buckets, buckets): whose moves each bucket's rates rest on."""
        starts = self.counts.sum(axis=1)
        later = np.triu(np.broadcast_to(starts, (len(starts), len(starts))))
        wanted = np.cumsum(later, axis=1) - later < self.minimum_moves
        return wanted & (later > 0) & ~self.unobserved[:, None]

    @cached_property
    def matrix(self) -> Floats:
        pooled = self.pools @ self.counts
        lacking = np.maximum(self.minimum_moves - pooled.sum(axis=1, keepdims=True), 0)
        filled = pooled + lacking * np.eye(*self.counts.shape, k=1)
        return filled / filled.sum(axis=1, keepdims=True)

    def interval(self) -> tuple[Floats, Floats]:
        """Jeffreys' 95% interval for each cell, for as many moves as are its bucket's own."""
        return jeffreys_interval(self.matrix, self.counts.sum(axis=1)[:, None] * 1.0, _CONFIDENCE)

    def cumulative_pd(self, months: int) -> Floats:
        """(buckets, months + 1): the probability of default within 0, 1, 2 ... months."""
        pds = np.zeros((len(self.counts), months + 1))
        for month in range(months):
            pds[:, month + 1] = np.sum(self.matrix * np.append(pds[:, month], 1), axis=1)
        return np.minimum(pds, 1)

    def pd_interval(self, months: int) -> tuple[Floats, Floats]:
        """The 95% interval for each bucket's PD, by the delta method on multinomial rows."""
        buckets, starts = len(self.counts), self.counts.sum(axis=1)
        pds = self.cumulative_pd(months)
        reached, slopes = np.eye(buckets), np.zeros((buckets, *self.counts.shape))
        for months_left in reversed(range(months)):
            slopes += reached[:, :, None] * np.append(pds[:, months_left], 1)
            reached = np.einsum("ij,jk->ik", reached, self.matrix[:, :-1])
        slopes -= np.sum(slopes * self.matrix, axis=2, keepdims=True)
        variance = np.einsum("ijk,jk,j->i", slopes**2, self.matrix, 1 / np.maximum(starts, 1))
        return interval_from_variance(pds[:, -1], variance, starts * 1.0, _CONFIDENCE)
