"""At-the-money swaptions, and the Hull-White volatility that their prices imply."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.optimize import minimize_scalar, newton
from scipy.special import ndtr

from ...core.errors import ModelError
from ..arrays import Bools, Floats, Ints
from ..checks import require
from ..curves import DiscountCurve
from ..curves.schedule import Schedules
from .hull_white import HullWhite

_VOLATILITIES = (1e-4, 0.1)


@dataclass(frozen=True, eq=False)
class Swaptions:
    """One row a swaption, on a notional of 1. At the money, payers and receivers cost the same."""

    curve: DiscountCurve
    expiry_years: Floats
    swaps: Schedules
    """The fixed legs, in years from the expiry."""

    @classmethod
    def of(
        cls, curve: DiscountCurve, expiry_years: Floats, tenors: Floats, frequency: Ints
    ) -> Self:
        return cls(curve, expiry_years, Schedules.starting_today(tenors, frequency))

    @property
    def strikes(self) -> Floats:
        return (self.curve.discount(self.expiry_years) - self._discounts[:, -1]) / self._annuities

    def quoted_prices(self, volatilities: Floats, lognormal: Bools) -> Floats:
        """By Black's formula, or else Bachelier's."""
        strikes, width = self.strikes, volatilities * np.sqrt(self.expiry_years)
        require(~lognormal | (strikes > 0), strikes, "A lognormal quote's swap rate", "positive")
        black, bachelier = strikes * (2 * ndtr(width / 2) - 1), width / np.sqrt(2 * np.pi)
        return self._annuities * np.where(lognormal, black, bachelier)

    def prices(self, model: HullWhite) -> Floats:
        """Jamshidian (1989): the payer exercises beyond the state at which the fixed leg is par."""
        deviation = model.volatility * np.sqrt(model.unit_variance(self.expiry_years))
        widths = deviation[:, None] * model.duration(self.swaps.pay_years)
        payments = self.strikes[:, None] * self.swaps.accruals * self._discounts
        payments[:, -1] += self._discounts[:, -1]
        par = self.curve.discount(self.expiry_years)

        def over_par(score: Floats) -> Floats:
            moves = np.exp(-widths * (np.reshape(score, (-1, 1)) + widths / 2))
            # A negative strike's coupons count with par, so that both sides stay positive.
            received, paid = (
                np.maximum(side * payments * moves, 0).sum(axis=1) for side in (1, -1)
            )
            return np.log(received / (par + paid)) / widths[:, -1]

        score = np.reshape(newton(over_par, np.zeros_like(par), tol=1e-9), (-1, 1))
        return par * ndtr(-score[:, 0]) - (payments * ndtr(-score - widths)).sum(axis=1)

    def fit(self, prices: Floats, mean_reversion: float) -> HullWhite:
        """The model whose constant volatility gives the least squared errors of price."""

        def squared_error(volatility: float) -> float:
            model = HullWhite(self.curve, mean_reversion, volatility)
            return float(np.sum((self.prices(model) - prices) ** 2))

        best: Any = minimize_scalar(squared_error, bounds=_VOLATILITIES, options={"xatol": 1e-10})
        if np.isclose(best.x, _VOLATILITIES, rtol=1e-3).any():
            raise ModelError(
                f"No short-rate volatility from {_VOLATILITIES[0]:g} to {_VOLATILITIES[1]:g} fits "
                "the swaptions. Check their kind and unit, and the mean reversion."
            )
        return HullWhite(self.curve, mean_reversion, float(best.x))

    @property
    def _discounts(self) -> Floats:
        return self.curve.discount(self.expiry_years[:, None] + self.swaps.pay_years)

    @property
    def _annuities(self) -> Floats:
        return (self.swaps.accruals * self._discounts).sum(axis=1)
