"""Tranches of a basket, as the difference of two that begin at its first loss."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from ..arrays import Floats
from ..checks import require
from .basket import Basket
from .swaps import SwapLegs, Swaps

# A hundredth of a basis point of the tranche, which is well above the error of the quadrature.
_NEGLIGIBLE = 1e-6


class Arbitrage(StrEnum):
    """What no law of losses could give, though two base correlations can."""

    NEGATIVE_LOSS = "negative_loss"
    LOSS_ABOVE_NOTIONAL = "loss_above_notional"
    FALLING_LOSS = "falling_loss"


@dataclass(frozen=True, eq=False)
class BasketPrice:
    legs: SwapLegs
    """One element for each of the basket's cases."""
    expected_loss: Floats
    """The share of notional paid by each horizon, up to maturity, for the basket as it stands."""

    @property
    def arbitrage(self) -> tuple[Arbitrage | None, float]:
        """The first kind that there is, and its size as a share of notional."""
        loss = self.expected_loss
        sizes = {
            Arbitrage.NEGATIVE_LOSS: -loss.min(),
            Arbitrage.LOSS_ABOVE_NOTIONAL: loss.max() - 1,
            Arbitrage.FALLING_LOSS: (np.maximum.accumulate(loss) - loss).max(),
        }
        return next(((kind, size) for kind, size in sizes.items() if size > _NEGLIGIBLE), (None, 0))


@dataclass(frozen=True, eq=False)
class BaseTranche:
    """The part of a basket below `point`. Arrays are (cases, horizons), as shares of the basket."""

    point: float
    horizons: Floats
    lost: Floats
    recovered_above: Floats
    """Recoveries retire the basket from the top down: these are those that stay above the point."""

    def up_to(self, upper: "BaseTranche", swap: Swaps) -> BasketPrice:
        width = upper.point - self.point
        require(width > 0, upper.point, "A detachment", "above the attachment")
        paid = (upper.lost - self.lost) / width
        retired = paid + (self.recovered_above - upper.recovered_above) / width
        return BasketPrice(swap.on_basket(self.horizons, paid, retired, 1), paid[0])


def base_tranche(
    basket: Basket, swap: Swaps, point: float, correlation: float, *, jumps: bool = False
) -> BaseTranche:
    require(0 <= point <= 1, point, "An attachment or detachment", "from 0 to 1")
    horizons, recovered = swap.horizons(basket.steps_a_year), basket.weights * basket.recovery
    return BaseTranche(
        point,
        horizons,
        basket.capped_sum(basket.losses, point, correlation, horizons, jumps=jumps),
        basket.capped_sum(recovered, 1 - point, correlation, horizons, jumps=jumps),
    )


def price_tranche(
    basket: Basket,
    swap: Swaps,
    points: tuple[float, float],
    correlations: tuple[float, float],
    *,
    jumps: bool = False,
) -> BasketPrice:
    """The tranche between two points, with the base correlation of each."""
    lower, upper = (
        base_tranche(basket, swap, point, correlation, jumps=jumps)
        for point, correlation in zip(points, correlations, strict=True)
    )
    return lower.up_to(upper, swap)
