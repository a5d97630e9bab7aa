"""A one-year matrix as an agency prints it: rounded, with withdrawals and no default row."""

import numpy as np

from ...core.choices.ratings import Estimator, NotRatedRemoval
from ...core.errors import ModelError
from ..arrays import Floats, Ints
from ..checks import as_choice
from .estimate import EstimationPolicy, TransitionEstimate, ratio
from .scale import WITHDRAWN, RatingScale

# Twenty cells printed to a tenth of a percent seldom miss one by more.
_ROUNDING = 0.005


def supplied_estimate(
    scale: RatingScale,
    from_grade: Ints,
    to_grade: Ints,
    probability: Floats,
    not_rated: NotRatedRemoval | str = NotRatedRemoval.PROPORTIONAL,
    policy: EstimationPolicy | None = None,
) -> TransitionEstimate:
    """A chain from cells whose grades come from `scale.encode`. A missing cell is zero.

    Rows from default or from NR are not used. Where several supplied grades share one of the
    scale's, as notches do a letter, their rows are averaged with equal weights.
    """
    not_rated = as_choice(not_rated, NotRatedRemoval, "not_rated")
    policy = policy or EstimationPolicy()
    states = len(scale.grades)
    if (np.minimum(from_grade, to_grade) < WITHDRAWN).any():
        raise ModelError("The matrix has ratings that are not on the scale. Give them an alias.")
    if (bad := ~((probability >= 0) & (probability <= 1))).any():
        raise ModelError(
            f"The matrix holds a probability of {probability[bad].max():g}. "
            "Give fractions between 0 and 1, not percentages."
        )
    used = np.flatnonzero((from_grade >= 0) & (from_grade < scale.default))
    used = used[np.argsort(probability[used])]  # A fixed order of summation.
    cells = np.zeros((states, states + 1))
    np.add.at(cells, (from_grade[used], to_grade[used]), probability[used])
    totals = cells.sum(axis=1)
    rows = np.maximum(np.round(totals), 1)
    if (wrong := np.flatnonzero((totals > 0) & (np.abs(totals / rows - 1) > _ROUNDING))).size:
        raise ModelError(
            f"The matrix's {scale.grades[wrong[0]]} row sums to {totals[wrong[0]]:.4f}. "
            "Each row must sum to 1, with any withdrawals in a column named NR."
        )
    kept = _without_withdrawals(cells[:, :-1], cells[:, -1], not_rated)
    totals = kept.sum(axis=1)
    unobserved = np.append(totals[:-1] == 0, False)
    migration = policy.chain_of_shares(ratio(kept, totals[:, None]), unobserved, scale)
    return TransitionEstimate(Estimator.SUPPLIED, migration, unobserved)


def _without_withdrawals(cells: Floats, withdrawn: Floats, policy: NotRatedRemoval) -> Floats:
    """Share each row's withdrawals among the policy's cells; the diagonal if those are empty."""
    if policy == NotRatedRemoval.PROPORTIONAL:
        return cells
    takers = np.triu(cells, 1) * (policy == NotRatedRemoval.TO_DOWNGRADES)
    takers += np.diag(takers.sum(axis=1) == 0)
    return cells + withdrawn[:, None] * takers / takers.sum(axis=1, keepdims=True)
