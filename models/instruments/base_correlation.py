"""The correlation at each detachment that reprices a basket's quoted tranches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np
from scipy.optimize import brentq

from ..arrays import Floats
from .basket import Basket
from .recursion import HIGHEST_CORRELATION
from .swaps import Swaps
from .tranches import BaseTranche, BasketPrice, base_tranche

# Tried in turn, since the highest cost the most and are seldom needed.
_BRACKETS = (0.0, 0.3, 0.6, 0.9, 0.99, HIGHEST_CORRELATION)
_SAME_POINT = 1e-9


class TrancheQuote(NamedTuple):
    attachment: float
    detachment: float
    upfront: float
    """Paid by the buyer of protection, as a share of the tranche, without accrued premium."""
    spread: float


class TrancheProblem(StrEnum):
    """Why a quote gives no correlation."""

    TOO_HIGH = "too_high"
    TOO_LOW = "too_low"
    NO_BASE = "no_base"
    INSENSITIVE = "insensitive"


@dataclass(frozen=True)
class TrancheFit:
    correlation: float
    """NaN if there is a problem."""
    price: BasketPrice | None
    """At that correlation, or at the one that comes nearest to the quote."""
    problem: TrancheProblem | None = None


def bootstrap_base_correlations(
    basket: Basket, swap: Swaps, quotes: Sequence[TrancheQuote]
) -> Iterator[TrancheFit]:
    """One fit for each quote of one maturity, which come in order of detachment.

    McGinty and Ahluwalia (2004). Each rests on the correlation already found at its attachment.
    """
    bases = [base_tranche(basket, swap, 0, 0)]
    for quote in quotes:
        below = [base for base in bases if abs(base.point - quote.attachment) < _SAME_POINT]
        if not below:
            yield TrancheFit(np.nan, None, TrancheProblem.NO_BASE)
            continue
        fit, base = _fit(basket, swap, quote, below[0])
        if fit.problem in (None, TrancheProblem.INSENSITIVE):
            bases.append(base)
        yield fit


def _fit(
    basket: Basket, swap: Swaps, quote: TrancheQuote, lower: BaseTranche
) -> tuple[TrancheFit, BaseTranche]:
    @cache
    def upper(correlation: float) -> BaseTranche:
        return base_tranche(basket, swap, quote.detachment, correlation)

    def gap(correlation: float) -> float:
        """It falls as correlation rises, since losses move up and out of the base tranche."""
        legs = lower.up_to(upper(correlation), swap).legs
        return legs.clean_value(quote.spread)[0] - quote.upfront

    def outcome(at: float, problem: TrancheProblem | None) -> tuple[TrancheFit, BaseTranche]:
        price = lower.up_to(upper(at), swap)
        return TrancheFit(np.nan if problem else at, price, problem), upper(at)

    if not basket.correlation_matters(quote.detachment):
        return outcome(0.0, TrancheProblem.INSENSITIVE)
    if gap(0.0) < 0:
        return outcome(0.0, TrancheProblem.TOO_HIGH)
    for low, high in pairwise(_BRACKETS):
        if gap(high) <= 0:
            return outcome(cast(float, brentq(gap, low, high, xtol=1e-12)), None)
    return outcome(HIGHEST_CORRELATION, TrancheProblem.TOO_LOW)


@dataclass(frozen=True, eq=False)
class BaseCorrelations:
    """One element a solved quote, in order of maturity and then of detachment."""

    maturity_years: Floats
    detachments: Floats
    correlations: Floats

    def at(self, point: float, maturity_years: float) -> float:
        """Linear in the point and then in maturity, and flat beyond the quotes."""
        maturities = np.unique(self.maturity_years)
        skews = [
            np.interp(point, self.detachments[quoted], self.correlations[quoted])
            for quoted in self.maturity_years == maturities[:, None]
        ]
        return float(np.interp(maturity_years, maturities, skews))

    def covers(self, point: float, maturity_years: float) -> bool:
        """Whether `at` needs no quote's correlation to be carried beyond it."""
        before, after = self.maturity_years <= maturity_years, self.maturity_years >= maturity_years
        if not (before.any() and after.any()):
            return False
        nearest = self.maturity_years[before].max(), self.maturity_years[after].min()
        quoted = [self.detachments[self.maturity_years == years] for years in nearest]
        return all(
            points[0] - _SAME_POINT <= point <= points[-1] + _SAME_POINT for points in quoted
        )
