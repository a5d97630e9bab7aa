"""Default as the first time that assets touch a barrier. Arguments broadcast."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtr

from ..arrays import Floats
from .merton import checked


def first_passage_pd(
    equity: ArrayLike,
    equity_volatility: ArrayLike,
    barrier: ArrayLike,
    excess_drift: ArrayLike,
    years: Floats | float,
) -> Floats:
    """Black and Cox (1976), with a barrier that is the debt's present value.

    Creditors take the firm while it still covers them, so equity is assets less the barrier. The
    barrier grows at the riskless rate, and `excess_drift` is how much faster the assets do.
    """
    equity, volatility, barrier, drift = checked(equity, equity_volatility, barrier, excess_drift)
    variance = (volatility * equity / (equity + barrier)) ** 2
    return _touches(_headroom(equity, barrier), drift / variance - 1 / 2, variance * years)


def creditgrades_pd(
    equity: ArrayLike,
    equity_volatility: ArrayLike,
    debt: ArrayLike,
    years: Floats | float,
    recovery: float = 0.5,
    barrier_volatility: float = 0.3,
) -> Floats:
    """Finkelstein and others (2002): the barrier is the debt times an uncertain recovery.

    That uncertainty lets default come at once, so the PD does not tend to zero with the horizon.
    """
    equity, volatility, debt, _ = checked(equity, equity_volatility, debt, 0)
    barrier, doubt = recovery * debt, barrier_volatility**2
    variance = (volatility * equity / (equity + barrier)) ** 2
    return _touches(_headroom(equity, barrier) + doubt, -1 / 2, variance * years + doubt)


def touch_probability(
    price: Floats, barrier: Floats, volatility: Floats, growth: Floats, years: Floats
) -> Floats:
    """The probability that a lognormal price, whose mean grows at this rate, falls to a barrier."""
    variance = volatility**2
    return _touches(np.log(price / barrier), growth / variance - 1 / 2, variance * years)


def _headroom(equity: Floats, barrier: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log1p(equity / barrier)


def _touches(headroom: Floats, drift: Floats | float, time: Floats) -> Floats:
    """The probability that a Brownian motion of unit variance has fallen by `headroom`."""
    finite, deviation = np.isfinite(headroom), np.sqrt(time)
    headroom = np.where(finite, headroom, 0)
    ends_below = ndtr(-(headroom + drift * time) / deviation)
    recovers = np.exp(log_ndtr((drift * time - headroom) / deviation) - 2 * drift * headroom)
    return np.where(finite, np.minimum(ends_below + recovers, 1), 0)
