"""The duration estimator: moves over time at risk (Lando and Skodeberg, 2002)."""

import numpy as np

from ...core.choices.ratings import Estimator
from ...core.day_count import DAYS_A_YEAR
from ..arrays import Floats
from .estimate import EstimationPolicy, Evidence, Sampling, TransitionEstimate, ratio
from .generator import off_diagonal, sensitivities
from .history import RatingHistory
from .window import Window, spells, tally


def duration_estimate(
    history: RatingHistory, window: Window, policy: EstimationPolicy | None = None
) -> TransitionEstimate:
    """The maximum-likelihood generator. A withdrawn obligor is at risk until it is withdrawn."""
    policy = policy or EstimationPolicy()
    states, seen, weights = len(history.scale.grades), spells(history, window), window.day_weights
    evidence = Evidence.of_spells(seen, states)

    def years_at_risk(day_weights: Floats) -> Floats:
        so_far = np.cumsum(day_weights)
        return np.bincount(seen.grade, so_far[seen.end] - so_far[seen.start], states) / DAYS_A_YEAR

    moves = off_diagonal(tally(seen.grade, seen.outcome, states, weights[seen.end])[:, :-1])
    at_risk = years_at_risk(weights)
    rates = ratio(moves, at_risk[:, None])
    migration = policy.chain_of_rates(rates, evidence.unobserved, history.scale)

    effective = ratio(at_risk**2, years_at_risk(weights**2))

    def variance() -> Floats:
        # The rates are independent, each with the variance of a Poisson count over its exposure.
        slopes = sensitivities(migration.generator, rates > 0)
        return np.einsum("r,rij->ij", ratio(rates, effective[:, None])[rates > 0], slopes**2)

    sampling = Sampling(effective, variance)
    return TransitionEstimate(
        Estimator.DURATION, migration, evidence.unobserved, evidence, sampling
    )
