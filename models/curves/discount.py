"""The one discount curve: a constant forward rate between tenors."""

from dataclasses import dataclass
from typing import Self, cast

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from ...core.errors import ModelError
from ...core.progress import counting
from ...core.wording import counted
from ..arrays import Floats
from ..checks import require
from .schedule import Schedules

# The search for a forward rate stops where a piece would scale the discount factor by e**50.
_WIDEST_LOG_DISCOUNT = 50


@dataclass(frozen=True, eq=False)
class DiscountCurve:
    """`forwards[j]`, continuously compounded, applies up to `end_years[j]`; the last, for ever.

    The methods take years of any shape and return that shape.
    """

    end_years: Floats
    forwards: Floats

    def __post_init__(self) -> None:
        ends = self.end_years
        require(np.diff(ends, prepend=0) > 0, ends, "A tenor", "positive and in rising order")
        require(np.isfinite(self.forwards), self.forwards, "A forward rate", "a number")

    @classmethod
    def flat(cls, rate: float) -> Self:
        """One continuously compounded rate at every tenor."""
        return cls.from_zero_rates([1.0], [rate])

    @classmethod
    def from_zero_rates(cls, tenor_years: ArrayLike, rates: ArrayLike) -> Self:
        """The curve through continuously compounded zero rates, given in any order."""
        tenors, rates = _by_tenor(tenor_years, rates)
        return cls(tenors, np.diff(rates * tenors, prepend=0) / np.diff(tenors, prepend=0))

    @classmethod
    def from_par_rates(cls, tenor_years: ArrayLike, rates: ArrayLike, frequency: int = 2) -> Self:
        """The curve on which a bond paying each rate `frequency` times a year is worth par.

        A tenor shorter than one period pays simple interest once, as a Treasury bill's
        bond-equivalent yield does.
        """
        tenors, rates = _by_tenor(tenor_years, rates)
        schedules = Schedules.starting_today(tenors, frequency)
        forwards = np.zeros_like(tenors)

        def premium_over_par(forward: float, bond: int) -> float:
            forwards[bond] = forward
            discounts = cls(tenors, forwards).discount(schedules.pay_years[bond])
            return rates[bond] * np.sum(schedules.accruals[bond] * discounts) + discounts[-1] - 1

        for bond, width in enumerate(counting(np.diff(tenors, prepend=0), "par rates")):
            widest = _WIDEST_LOG_DISCOUNT / width
            if premium_over_par(-widest, bond) * premium_over_par(widest, bond) > 0:
                raise ModelError(
                    f"No discount factor gives a par rate of {rates[bond]:g} at {tenors[bond]:g} "
                    "years after the shorter rates. Check that the rates are fractions."
                )
            root = brentq(premium_over_par, -widest, widest, args=(bond,), xtol=1e-16)
            forwards[bond] = cast(float, root)
        return cls(tenors, forwards)

    def discount(self, years: ArrayLike) -> Floats:
        """Today's value of one unit paid after each number of years."""
        return np.exp(-self._integrated_forward(np.asarray(years, dtype=float)))

    def zero_rate(self, years: ArrayLike) -> Floats:
        """The continuously compounded rate from today."""
        # The rate is constant over the first piece, which also gives its limit at zero.
        years = np.maximum(np.asarray(years, dtype=float), self.end_years[0])
        return self._integrated_forward(years) / years

    def _integrated_forward(self, years: Floats) -> Floats:
        require(years >= 0, years, "A time to payment", "zero or more years")
        at_ends = np.cumsum(self.forwards * np.diff(self.end_years, prepend=0))
        beyond = np.maximum(years - self.end_years[-1], 0)
        within = np.interp(years, np.append(0, self.end_years), np.append(0, at_ends))
        return within + self.forwards[-1] * beyond


def _by_tenor(tenor_years: ArrayLike, rates: ArrayLike) -> tuple[Floats, Floats]:
    tenors, rates = np.asarray(tenor_years, dtype=float), np.asarray(rates, dtype=float)
    if tenors.ndim != 1 or tenors.shape != rates.shape or tenors.size == 0:
        raise ModelError(
            f"A discount curve got {counted(tenors.size, 'tenor')} and "
            f"{counted(rates.size, 'rate')}. Give one rate for each tenor, and at least one."
        )
    order = np.argsort(tenors)
    tenors, rates = tenors[order], rates[order]
    distinct = np.isfinite(tenors) & (np.diff(tenors, prepend=0) > 0)
    require(distinct, tenors, "A tenor", "positive and given once")
    require(np.isfinite(rates), rates, "An interest rate", "a number")
    return tenors, rates
