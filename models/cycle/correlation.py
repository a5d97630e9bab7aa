"""Asset correlation from yearly default counts (Gordy and Heitfield, 2002).

Counts are (years, segments). Each segment has its own PD; all share the factor and correlation.
"""

import numpy as np
from scipy.optimize import brentq
from scipy.special import log_ndtr, ndtr, ndtri, roots_hermitenorm

from ...core.errors import ModelError
from ..arrays import Bools, Floats
from ..checks import require
from ..one_factor import conditional_pd
from .likelihood import (
    HIGHEST_CORRELATION,
    Correlation,
    factor_grid,
    integrate_factor,
    most_likely,
    require_years,
)

_FEWEST_DEFAULTS = 5
_NODES, _WEIGHTS = roots_hermitenorm(40)
_HISTORIES = 1000


def likelihood_correlation(
    obligors: Floats, defaults: Floats, confidence: float = 0.95, pds: Floats | None = None
) -> tuple[Correlation, Floats]:
    """The most likely correlation, and each segment's most likely PD unless those are given."""
    fitted = _default_rates(obligors, defaults) if pds is None else pds.copy()
    used = (fitted > 0) & (fitted < 1)
    obligors, defaults = _informative(obligors, defaults, used)
    start = ndtri(fitted[used])

    def profile(correlation: float) -> tuple[float, Floats]:
        # The likelihood is concave in the barriers, so a step that overshoots need only be halved.
        barriers = start
        value, step, gain = _newton_step(obligors, defaults, barriers, correlation)
        while pds is None and gain > 1e-10:
            trial = _newton_step(obligors, defaults, barriers + step, correlation)
            if trial[0] > value:
                barriers = barriers + step
                value, step, gain = trial
            else:
                step, gain = step / 2, gain / 2
        return value, barriers

    correlation = most_likely(lambda value: profile(value)[0], confidence)
    fitted[used] = ndtr(profile(correlation.value)[1])
    return correlation, fitted


def moment_correlation(
    obligors: Floats, defaults: Floats, confidence: float = 0.95
) -> tuple[Correlation, Floats]:
    """The correlation at which pairs default in one year as often as they did, and the PDs.

    The interval holds each correlation whose simulated histories give such an estimate often
    enough. The estimate is too skewed for a standard error to describe.
    """
    rates = _default_rates(obligors, defaults)
    obligors, defaults = _informative(obligors, defaults, (rates > 0) & (rates < 1))
    weight = 1 / obligors.sum(axis=1)
    pairs = np.einsum("t,tg,th->gh", weight, obligors, obligors) - np.diag(weight @ obligors)

    def excess_pairs(counts: Floats, correlation: float) -> Floats:
        """For (..., years, segments): pairs that defaulted together, less those expected."""
        pds, total = counts.sum(axis=-2) / obligors.sum(axis=0), counts.sum(axis=-1)
        distinct, which = np.unique(pds, return_inverse=True)
        given = conditional_pd(distinct[:, None], correlation, _NODES)[which]
        expected = np.sum(pairs @ given * given, axis=-2) @ _WEIGHTS / _WEIGHTS.sum()
        return (total * (total - 1)) @ weight - expected

    if excess_pairs(defaults, HIGHEST_CORRELATION) > 0:
        raise ModelError(
            f"Obligors defaulted all together, as if their correlation were above "
            f"{HIGHEST_CORRELATION}. Check for repeated obligors, or deliver a longer history."
        )
    value = 0.0
    if excess_pairs(defaults, 0.0) > 0:
        root = brentq(lambda at: excess_pairs(defaults, at), 0, HIGHEST_CORRELATION)
        value = float(np.asarray(root))

    random = np.random.default_rng(0)
    factors = random.standard_normal((_HISTORIES, len(obligors), 1))
    pds, observed = defaults.sum(axis=0) / obligors.sum(axis=0), excess_pairs(defaults, value)
    tail = (1 - confidence) / 2
    loadings, higher = np.linspace(0, np.sqrt(HIGHEST_CORRELATION), 25), []
    for loading in loadings:
        counts = random.binomial(obligors.astype(int), conditional_pd(pds, loading**2, factors))
        counts = counts[counts.sum(axis=(1, 2)) >= _FEWEST_DEFAULTS]
        higher.append(np.mean(excess_pairs(counts.astype(float), value) > observed))
        if higher[-1] > 1 - tail:
            break
    lower, upper = np.interp(
        [tail, 1 - tail], np.maximum.accumulate(higher), loadings[: len(higher)], right=1.0
    )
    return Correlation(value, min(float(lower) ** 2, value), max(float(upper) ** 2, value)), rates


def _default_rates(obligors: Floats, defaults: Floats) -> Floats:
    return defaults.sum(axis=0) / np.maximum(obligors.sum(axis=0), 1)


def _informative(obligors: Floats, defaults: Floats, segments: Bools) -> tuple[Floats, Floats]:
    """The counts of these segments, in the years in which they had anyone."""
    valid = (defaults >= 0) & (defaults <= obligors)
    require(valid, defaults, "A count of defaults", "from zero to the number of obligors")
    if (total := defaults[:, segments].sum()) < _FEWEST_DEFAULTS:
        there = "is 1 default" if total == 1 else f"are {total:.0f} defaults"
        raise ModelError(
            f"There {there} to go by, and a correlation needs "
            f"{_FEWEST_DEFAULTS}. Pool segments, or deliver a longer history."
        )
    years = obligors[:, segments].sum(axis=1) > 0
    require_years(int(years.sum()))
    return obligors[years][:, segments], defaults[years][:, segments]


def _newton_step(
    obligors: Floats, defaults: Floats, barriers: Floats, correlation: float
) -> tuple[float, Floats, float]:
    """The log-likelihood, Newton's step in the barriers, and the gain that it promises."""
    grid = factor_grid(correlation, obligors.sum(axis=1).max())
    # The argument of `conditional_pd`, whose logarithm is needed far into both tails.
    x = (barriers - np.sqrt(correlation) * grid[:, None]) / np.sqrt(1 - correlation)
    log_default, log_survive, survivors = log_ndtr(x), log_ndtr(-x), obligors - defaults
    value, posterior = integrate_factor(defaults @ log_default.T + survivors @ log_survive.T, grid)

    log_density = -(x**2) / 2 - np.log(2 * np.pi) / 2
    up, down = np.exp(log_density - log_default), np.exp(log_density - log_survive)
    scores = defaults[:, None] * up - survivors[:, None] * down
    weighted = posterior[:, :, None] * scores
    mean = weighted.sum(axis=1)
    curvature = defaults * (posterior @ (up * (up + x)))
    curvature += survivors * (posterior @ (down * (down - x)))
    spread = np.sum(weighted.transpose(0, 2, 1) @ scores, axis=0) - mean.T @ mean
    step = np.linalg.lstsq(np.diag(curvature.sum(axis=0)) - spread, mean.sum(axis=0))[0]
    return value, step * np.sqrt(1 - correlation), float(step @ mean.sum(axis=0) / 2)
