"""Rows for grades that nobody held."""

import numpy as np

from ...core.choices.ratings import UnobservedGrade
from ...core.errors import ModelError
from ..arrays import Bools, Floats
from .generator import off_diagonal
from .scale import RatingScale


class NothingObserved(ModelError):
    """No grade was held for long enough to estimate anything."""


def fill_unobserved(
    moves: Floats, unobserved: Bools, scale: RatingScale, policy: UnobservedGrade | str
) -> Floats:
    """Off-diagonal rates or probabilities, with each unobserved grade's row filled.

    It takes the row of the nearest worse grade that was observed, or else the nearest better
    one: the same default rate, and the same moves counted in grades. An upgrade past the best
    grade stops there; a downgrade past the worst is a default.
    """
    default = scale.default
    observed = np.flatnonzero(~unobserved[:default])
    if not observed.size:
        raise NothingObserved(
            "No obligor held a performing grade long enough to estimate transitions. "
            "Deliver a longer rating history, or supply a transition matrix."
        )
    missing = np.flatnonzero(unobserved)
    if missing.size and policy == UnobservedGrade.REFUSE:
        raise ModelError(
            f"Nothing is known of moves from {', '.join(np.array(scale.grades)[missing])}. "
            f"Use a coarser scale, or the fallback {UnobservedGrade.NEAREST_GRADE}."
        )
    filled = off_diagonal(moves)
    for grade in missing:
        donor = observed[min(int(np.searchsorted(observed, grade)), observed.size - 1)]
        target = np.append(np.clip(np.arange(default) + grade - donor, 0, default), default)
        filled[grade] = np.bincount(target, filled[donor], default + 1)
    return off_diagonal(filled)
