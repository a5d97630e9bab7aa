"""Rating histories that end with no withdrawal, and so would stay in their grade for ever."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats

_FEWEST_GAPS = 3
_LEAST_SHARE = 0.05
# Stable names are acted on less often than others, but not this much less.
_SLOWER = 5


@dataclass(frozen=True)
class Silence:
    """So many `ratings` have had no action for over `years`, for a `share` of all time at risk."""

    ratings: int
    years: float
    share: float


def overdue_ratings(years: Floats, still_open: Bools) -> Silence | None:
    """From each performing rating's years to the next action, or to the history's end if open.

    A rating is overdue after half as long again as nine in ten actions took to come. None unless
    much of the time at risk is overdue, and actions all but stop then. Where only changes are
    recorded, a long silence is usual and they do not stop.
    """
    gaps = years[~still_open & (years > 0)]
    if len(gaps) < _FEWEST_GAPS:
        return None
    limit = 1.5 * float(np.quantile(gaps, 0.9))
    late = np.maximum(years - limit, 0)
    expected = late.sum() * np.sum(gaps <= limit) / np.minimum(years, limit).sum()
    share = late[still_open].sum() / years.sum()
    if share < _LEAST_SHARE or _SLOWER * np.sum(gaps > limit) > expected:
        return None
    return Silence(int(np.count_nonzero(late[still_open])), limit, float(share))
