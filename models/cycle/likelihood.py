"""Likelihoods with one standard normal factor a year integrated out."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ndtri

from ...core.errors import ModelError
from ..arrays import Floats

HIGHEST_CORRELATION = 0.95
FEWEST_YEARS = 5


@dataclass(frozen=True)
class Correlation:
    """An asset correlation and its confidence interval."""

    value: float
    lower: float
    upper: float


def require_years(years: int) -> None:
    if years < FEWEST_YEARS:
        there = "is 1 year" if years == 1 else f"are {years} years"
        raise ModelError(
            f"There {there} of cohorts, and measuring the cycle needs {FEWEST_YEARS}. "
            "Deliver a longer history."
        )


def factor_grid(correlation: float, obligors: float) -> Floats:
    """Even steps no wider than the error with which so many obligors could reveal the factor.

    The trapezium rule is then accurate to about exp(-2 pi^2). A fixed Gauss-Hermite rule is not:
    the peak of a large cohort's likelihood falls between its nodes.
    """
    precision = obligors * correlation / (1 - correlation)
    steps = int(np.clip(8 * np.sqrt(precision), 32, 4000))
    return np.linspace(-8, 8, 2 * steps + 1)


def integrate_factor(log_likelihoods: Floats, grid: Floats) -> tuple[float, Floats]:
    """From (years, grid) log-likelihoods: the marginal one, and each year's posterior weights."""
    joint = log_likelihoods - grid**2 / 2
    peak = joint.max(axis=1, keepdims=True)
    # Far from the peak the weight is nothing, and exp is slow to say so.
    weights = np.exp(np.maximum(joint - peak, -200))
    total = weights.sum(axis=1, keepdims=True)
    marginal = peak + np.log(total * (grid[1] - grid[0]) / np.sqrt(2 * np.pi))
    return float(marginal.sum()), weights / total


def most_likely(profile: Callable[[float], float], confidence: float) -> Correlation:
    """The correlation at the peak of a log-likelihood, and its likelihood-ratio interval."""
    widest = np.sqrt(HIGHEST_CORRELATION)
    search: Any = minimize_scalar(
        lambda loading: -profile(loading**2), bounds=(0, widest), options={"xatol": 1e-6}
    )
    loading, peak = float(search.x), -float(search.fun)
    if loading > widest - 1e-3:
        raise ModelError(
            f"Obligors moved all together, as if their correlation were above "
            f"{HIGHEST_CORRELATION}. Check for repeated obligors, or deliver a longer history."
        )
    independent = profile(0.0)
    if independent >= peak:
        loading, peak = 0.0, independent
    cutoff = peak - ndtri(0.5 + confidence / 2) ** 2 / 2

    def excess(loading: float) -> float:
        return profile(loading**2) - cutoff

    def crossing(low: float, high: float) -> float:
        return float(np.asarray(brentq(excess, low, high, xtol=1e-5)) ** 2)

    lower = 0.0 if independent >= cutoff else crossing(0, loading)
    # High correlations need the finest grids, so they are tried only if need be.
    for high in np.linspace(loading, widest, 5)[1:]:
        if excess(high) < 0:
            return Correlation(loading**2, lower, crossing(loading, high))
    return Correlation(loading**2, lower, 1.0)
