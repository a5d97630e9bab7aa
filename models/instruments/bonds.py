"""Fixed-coupon bullet bonds: their prices, yields and spreads on a survival curve."""

from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp, softmax

from ..arrays import Floats
from ..checks import require
from ..curves import DiscountCurve, SurvivalCurves
from ..curves.bonds import bond_legs
from ..curves.schedule import Schedules

# The logarithm of a price is convex and all but linear in the yield, so a handful would do.
_NEWTON_STEPS = 20


@dataclass(frozen=True, eq=False)
class BondValues:
    """For a unit of face. Yields and spreads are NaN for a bond in default."""

    dirty: Floats
    accrued: Floats
    annuity: Floats
    """A coupon of one a year until default or maturity, less what has accrued of it."""
    yields: Floats
    """Continuously compounded, on the promised payments."""
    yield_spread: Floats
    """Over the yield of the same bond with no risk of default."""
    par_spread: Floats
    """The coupon at which its clean price would be par, less the same with no risk of default."""


@dataclass(frozen=True, eq=False)
class Bonds:
    """One element a bond, all in one currency.

    Default pays the recovery on the face value at once, and forfeits the running coupon.
    """

    maturity_years: Floats
    coupons: Floats
    frequency: Floats
    recovery: Floats
    discount: DiscountCurve

    def __post_init__(self) -> None:
        years = self.maturity_years
        require(np.isfinite(years) & (years > 0), years, "A maturity", "a positive number of years")
        require(self.coupons >= 0, self.coupons, "A coupon", "zero or more")

    @property
    def schedules(self) -> Schedules:
        return Schedules.seasoned(self.maturity_years, self.frequency)

    def dirty_prices(self, curves: SurvivalCurves) -> Floats:
        return self._priced(curves)[0]

    def values(self, curves: SurvivalCurves) -> BondValues:
        """On one curve a bond."""
        alive = np.isfinite(curves.hazards[:, 0])
        dirty, annuity, par_coupon = self._priced(curves)
        riskless, _, riskless_par = self._priced(SurvivalCurves.from_hazards(np.zeros(len(curves))))
        yields = self._yields(np.where(alive & (dirty > 0), dirty, np.nan))
        return BondValues(
            dirty=dirty,
            accrued=self.coupons * self.schedules.accrued * alive,
            annuity=annuity * alive,
            yields=yields,
            yield_spread=yields - self._yields(riskless),
            par_spread=par_coupon - riskless_par,
        )

    def _priced(self, curves: SurvivalCurves) -> tuple[Floats, Floats, Floats]:
        """The dirty price, the annuity and the par coupon."""
        schedules = self.schedules
        default, coupon, principal = bond_legs(curves, schedules, self.discount)
        repaid, annuity = self.recovery * default + principal, coupon - schedules.accrued
        par_coupon = (1 - repaid) / np.where(annuity > 0, annuity, np.nan)
        return repaid + self.coupons * coupon, annuity, par_coupon

    def _yields(self, prices: Floats) -> Floats:
        schedules = self.schedules
        payments, years = self.coupons[:, None] * schedules.accruals, schedules.pay_years
        payments[:, -1] += 1
        logs = np.log(payments, out=np.full_like(payments, -np.inf), where=payments > 0)
        yields, targets = np.zeros(len(prices)), np.log(np.nan_to_num(prices, nan=1))
        for _ in range(_NEWTON_STEPS):
            discounted = logs - yields[:, None] * years
            duration = np.sum(softmax(discounted, axis=1) * years, axis=1)
            yields += (np.asarray(logsumexp(discounted, axis=1)) - targets) / duration
        return np.where(np.isnan(prices), np.nan, yields)
