"""One currency's short rate, fitted exactly to its discount curve (Hull and White, 1990)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from ..arrays import Floats
from ..checks import require
from ..curves import DiscountCurve


@dataclass(frozen=True, eq=False)
class HullWhite:
    """The short rate is `x` plus what fits the curve, where dx = -a x dt + sigma dW from 0.

    Times are in years, and arguments broadcast against each other.
    """

    curve: DiscountCurve
    mean_reversion: float
    volatility: float

    def __post_init__(self) -> None:
        require(self.mean_reversion >= 0, self.mean_reversion, "Mean reversion", "zero or more")
        require(self.volatility >= 0, self.volatility, "A rate's volatility", "zero or more")

    def decay(self, years: ArrayLike) -> Floats:
        """The share of `x` that is expected to remain."""
        return np.exp(-self.mean_reversion * np.asarray(years))

    def duration(self, years: ArrayLike) -> Floats:
        """B = (1 - exp(-a t)) / a: the fall in a bond's log price for each unit of `x`."""
        return years * exprel(-self.mean_reversion * np.asarray(years))

    def log_bond(self, years: ArrayLike, maturity_years: ArrayLike) -> tuple[Floats, Floats]:
        """A and B, such that a zero-coupon bond is then worth exp(A - B x)."""
        duration = self.duration(np.subtract(maturity_years, years))
        forward = np.log(self.curve.discount(maturity_years) / self.curve.discount(years))
        convexity = duration * (self.duration(years) ** 2 + duration * self.unit_variance(years))
        return forward - self.volatility**2 * convexity / 2, duration

    def bridge(self, since: Floats, until: Floats) -> tuple[Floats, Floats, Floats]:
        """The law of `x` given its values `since` years before and `until` years after.

        These are the weights of the two in its mean, and its variance.
        """
        spread = self.unit_variance(since)
        after = spread * self.decay(until) / self.unit_variance(since + until)
        unexplained = 1 - after * self.decay(until)
        return self.decay(since) * unexplained, after, self.volatility**2 * spread * unexplained

    def unit_variance(self, years: ArrayLike) -> Floats:
        """The variance of `x` at unit volatility."""
        return self.duration(np.multiply(2, years)) / 2
