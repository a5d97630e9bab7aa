"""Adjustments to a one-year matrix that rests on few observations."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.special import betaincinv

from ...core.choices.ratings import LowDefaultPds, RisingPds
from ..arrays import Floats
from ..checks import as_choice
from .estimate import TransitionEstimate, ratio


@dataclass(frozen=True)
class AdjustmentPolicy:
    """The choices, in the order in which they apply."""

    shrinkage_years: float = 0.0
    rising_pds: RisingPds | str = RisingPds.POOL
    low_default_pds: LowDefaultPds | str = LowDefaultPds.ESTIMATE
    low_default_count: int = 5
    low_default_confidence: float = 0.75
    minimum_pd: float = 0.0

    def __post_init__(self) -> None:
        as_choice(self.rising_pds, RisingPds, "rising_pds")
        as_choice(self.low_default_pds, LowDefaultPds, "low_default_pds")


@dataclass(frozen=True)
class Adjustment:
    """The adjusted matrix, and each performing grade's PD after each step towards it.

    `bounds` is NaN for a grade that has none.
    """

    matrix: Floats
    benchmark_weights: Floats
    shrunk_pds: Floats
    ordered_pds: Floats
    bounds: Floats
    prudent_pds: Floats
    pds: Floats


def adjust(
    estimate: TransitionEstimate,
    benchmark: TransitionEstimate | None,
    obligor_years: Floats,
    defaults: Floats,
    policy: AdjustmentPolicy,
) -> Adjustment:
    """Shrink, order, bound and floor. The counts are of each performing grade's yearly cohorts.

    Shrinkage gives the posterior mean under a Dirichlet prior centred on the benchmark's row.
    """
    matrix = estimate.migration.matrix
    years = estimate.sampling.effective_years if estimate.sampling else 1.0 * ~estimate.unobserved
    prior = policy.shrinkage_years * ~benchmark.unobserved if benchmark else np.zeros_like(years)
    weights = ratio(prior, years + prior)
    if benchmark:
        matrix = matrix + weights[:, None] * (benchmark.migration.matrix - matrix)
    shrunk = matrix[:-1, -1]
    ordered = prudent = _in_order(shrunk, (years + prior)[:-1], policy.rising_pds)

    low = np.cumprod(defaults < policy.low_default_count, dtype=bool)
    bounds = np.full(len(low), np.nan)
    bounds[low] = pluto_tasche_bounds(
        obligor_years[low], defaults[low], policy.low_default_confidence
    )
    if policy.low_default_pds == LowDefaultPds.UPPER_BOUND:
        prudent = np.fmax(ordered, bounds)
        # Pooling again would take a grade back below its bound.
        if policy.rising_pds != RisingPds.LEAVE:
            prudent = np.maximum.accumulate(prudent)
    pds = np.maximum(prudent, policy.minimum_pd)
    return Adjustment(_with_pds(matrix, pds), weights[:-1], shrunk, ordered, bounds, prudent, pds)


def pluto_tasche_bounds(obligors: Floats, defaults: Floats, confidence: float) -> Floats:
    """The most prudent PD of each of a run of grades, best first (Pluto and Tasche, 2005).

    A grade is no riskier than those below it, so its bound pools them: it is the largest PD at
    which so few independent defaults still have a probability of 1 - confidence. A pool in which
    nobody survived bounds nothing, and gives NaN.
    """
    trials, events = np.cumsum(obligors[::-1])[::-1], np.cumsum(defaults[::-1])[::-1]
    return betaincinv(events + 1, np.where(trials > events, trials - events, np.nan), confidence)


def _in_order(pds: Floats, years_at_risk: Floats, policy: RisingPds | str) -> Floats:
    """Pooling gives grades that are out of order their mean PD, weighted by time at risk."""
    if policy == RisingPds.LEAVE or (np.diff(pds) >= 0).all():
        return pds
    if policy == RisingPds.RAISE_WORSE_GRADE:
        return np.maximum.accumulate(pds)
    return isotonic_regression(pds, weights=np.maximum(years_at_risk, 1e-12)).x


def _with_pds(matrix: Floats, pds: Floats) -> Floats:
    """The matrix with these PDs. The rest of each changed row keeps its proportions."""
    surviving = matrix[:-1, :-1] + np.diag(matrix[:-1, :-1].sum(axis=1) == 0)
    rows = np.column_stack([surviving * ((1 - pds) / surviving.sum(axis=1))[:, None], pds])
    changed = (pds != matrix[:-1, -1])[:, None]
    return np.vstack([np.where(changed, rows, matrix[:-1]), matrix[-1]])
