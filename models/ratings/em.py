"""The EM estimator, for ratings seen only at reviews (Bladt and Sorensen, 2005)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, xlogy

from ...core.choices.ratings import Estimator, Reviews
from ...core.day_count import DAYS_A_YEAR
from ...core.errors import ModelError
from ..arrays import Bools, Floats
from .estimate import EstimationPolicy, Evidence, Sampling, TransitionEstimate, ratio
from .generator import off_diagonal, sensitivities, with_row_sums
from .history import RatingHistory
from .window import Window, tally, yearly_counts

_MOST_STEPS = 20_000
# A step that gains less log-likelihood than this is far inside the sampling error.
_SETTLED = 1e-7
# A rate behind fewer expected moves than this is at its bound of zero, and has no variance.
_FEWEST_MOVES = 0.05
# If everyone left a grade between reviews, the likelihood rises for ever with its exit rate.
_FASTEST_EXIT = 12.0


@dataclass(frozen=True)
class _Panel:
    """Pairs of successive reviews by (gap, from, to): their number, weight and squared weight."""

    gap_years: Floats
    counts: Floats
    weights: Floats
    squared_weights: Floats
    withdrawn: Floats

    def years(self, pairs: Floats) -> Floats:
        return np.einsum("g,gij->i", self.gap_years, pairs)


def em_estimate(
    history: RatingHistory, window: Window, policy: EstimationPolicy | None = None
) -> TransitionEstimate:
    """The generator most likely to have given the grades seen, whatever happened between them."""
    policy = policy or EstimationPolicy()
    panel = (_yearly if policy.reviews == Reviews.YEARLY else _as_dated)(history, window)
    evidence = Evidence(panel.counts.sum(axis=0), panel.years(panel.counts), panel.withdrawn)
    at_risk = panel.years(panel.weights)

    # A rate that starts at zero stays there, so every move between grades seen starts above it.
    seen = (evidence.years_at_risk > 0) | (evidence.counts.sum(axis=0) > 0)
    pairs = panel.weights.sum(axis=0)
    floor = 0.01 * np.outer(ratio(pairs.sum(axis=1), evidence.counts.sum(axis=1)), seen)
    rates = off_diagonal(ratio(pairs + floor, at_risk[:, None]))
    rates = _maximise(rates, panel) if rates.any() else rates
    migration = policy.chain_of_rates(rates, evidence.unobserved, history.scale)

    def variance() -> Floats:
        free = rates * evidence.years_at_risk[:, None] > _FEWEST_MOVES
        slopes = sensitivities(migration.generator, free)
        covariance = _covariance(rates, free, panel)
        return np.sum(slopes * np.tensordot(covariance, slopes, 1), axis=0)

    sampling = Sampling(ratio(at_risk**2, panel.years(panel.squared_weights)), variance)
    return TransitionEstimate(Estimator.EM, migration, evidence.unobserved, evidence, sampling)


def _yearly(history: RatingHistory, window: Window) -> _Panel:
    yearly = yearly_counts(history, window)
    counts, weight = yearly[:, :, :-1], window.year_weights[:, None, None]
    pooled = [np.sum(weight**power * counts, axis=0, keepdims=True) for power in range(3)]
    return _Panel(np.ones(1), pooled[0], pooled[1], pooled[2], yearly[:, :, -1].sum(axis=0))


def _as_dated(history: RatingHistory, window: Window) -> _Panel:
    states = len(history.scale.grades)
    day = (history.date - window.anniversaries[0]).astype(np.int64)
    grade = history.grade
    inside = (day[:-1] >= 0) & (day[1:] <= window.anniversary_days[-1]) & ~history.is_first[1:]
    first = np.flatnonzero(inside & (grade[:-1] >= 0) & (grade[:-1] < states - 1))
    withdrawn = tally(grade[first], grade[first + 1], states)[:, -1]
    first = first[grade[first + 1] >= 0]
    gap_days, gap = np.unique(day[first + 1] - day[first], return_inverse=True)
    # Weighted by the first review, whose date says nothing of the outcome.
    weight = window.day_weights[day[first]]
    pairs = np.zeros((3, len(gap_days), states, states))
    for power in range(3):
        np.add.at(pairs[power], (gap, grade[first], grade[first + 1]), weight**power)
    return _Panel(gap_days / DAYS_A_YEAR, pairs[0], pairs[1], pairs[2], withdrawn)


def _maximise(rates: Floats, panel: _Panel) -> Floats:
    previous = -np.inf
    for _ in range(_MOST_STEPS):
        log_likelihood, slope = _likelihood(rates, panel.gap_years, panel.weights)
        if log_likelihood - previous < _SETTLED:
            return rates
        previous = log_likelihood
        # Given the reviews, these are the expected moves and the expected years in each grade.
        rates = ratio(rates * slope, np.diag(slope)[:, None])
        rates *= _FASTEST_EXIT / np.maximum(rates.sum(axis=1, keepdims=True), _FASTEST_EXIT)
    raise ModelError(
        "The reviews are too few or too far apart to tell how fast ratings move between them. "
        "Use a coarser scale, or the cohort estimator."
    )


def _likelihood(rates: Floats, gap_years: Floats, pairs: Floats) -> tuple[float, Floats]:
    """The log-likelihood, and its derivative by each cell of the generator.

    By uniformisation, exp(tQ) is a Poisson mixture of the powers of one stochastic matrix, so
    thousands of distinct gaps share one set of powers.
    """
    states = len(rates)
    clock = max(rates.sum(axis=1).max(), 1.0)
    step = with_row_sums(rates / clock, 1.0)
    mean = clock * gap_years[:, None]
    ticks = np.arange(int(mean.max() + 8 * np.sqrt(mean.max()) + 12))
    poisson = np.exp(xlogy(ticks, mean) - mean - gammaln(ticks + 1))
    powers = np.empty((len(ticks), states, states))
    powers[0] = np.eye(states)
    for tick in ticks[1:]:
        powers[tick] = powers[tick - 1] @ step
    matrices = np.tensordot(poisson, powers, 1)

    by_power = np.tensordot(poisson.T, ratio(pairs, matrices), 1)
    for tick in ticks[-2:0:-1]:
        by_power[tick] += by_power[tick + 1] @ step.T
    slope = (powers[:-1].transpose(0, 2, 1) @ by_power[1:]).sum(axis=0) / clock
    return float(xlogy(pairs, matrices).sum()), slope


def _covariance(rates: Floats, free: Bools, panel: _Panel) -> Floats:
    """The inverse of the observed information in the free rates, as a sandwich for weights."""

    def information(pairs: Floats) -> Floats:
        def score(at: Floats) -> Floats:
            slope = _likelihood(at, panel.gap_years, pairs)[1]
            return (slope - np.diag(slope)[:, None])[free]

        base, rows = score(rates), []
        for cell in map(tuple, np.argwhere(free)):
            bumped = rates.copy()
            bumped[cell] *= 1 + 1e-5
            rows.append((base - score(bumped)) / (bumped[cell] - rates[cell]))
        return (np.array(rows) + np.array(rows).T) / 2

    if not free.any():
        return np.zeros((0, 0))
    inverse = np.linalg.pinv(information(panel.weights), hermitian=True).astype(float)
    if np.array_equal(panel.weights, panel.counts):
        return inverse
    return inverse @ information(panel.squared_weights) @ inverse
