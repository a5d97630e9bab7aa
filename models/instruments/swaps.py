"""The two legs of a credit swap, whether on one name or on a part of a basket."""

import math
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from ..checks import require
from ..curves import DiscountCurve, SurvivalCurves
from ..curves.cds import booked_contracts
from ..curves.legs import terms, value_legs
from ..curves.schedule import Schedules

# Names that are in default already fall within this time, and next to no others do.
INSTANT_YEARS = 1e-15
# A share of notional this small is the rounding of a recursion.
_NOTHING_LEFT = 1e-12
_FEWEST_STEPS = 8


class SwapLegs(NamedTuple):
    """Today's values for a unit of notional. Each adds up over the names of an index."""

    protection: Floats
    """All payments for default, with what is `due`."""
    annuity: Floats
    """A premium of one a year from today."""
    accrued: Floats
    """That premium, for the time since the last payment."""
    due: Floats
    """What is owed for names already in default."""
    outstanding: Floats
    """The notional that those defaults leave."""

    def clean_value(self, spread: Floats | float) -> Floats:
        """To the buyer of protection: the upfront payment that would be fair."""
        return self.protection - spread * self.annuity

    def value(self, spread: Floats | float) -> Floats:
        return self.clean_value(spread) - spread * self.accrued

    @property
    def par_spread(self) -> Floats:
        """The premium that pays for defaults still to come. NaN if nothing is left to cover."""
        running = (self.outstanding > 0) & (self.annuity > 0)
        return (self.protection - self.due) / np.where(running, self.annuity, np.nan)


@dataclass(frozen=True, eq=False)
class Swaps:
    """The dates of some swaps in one currency. A default before the start pays nothing."""

    schedules: Schedules
    rebates: Floats
    discount: DiscountCurve

    @classmethod
    def of(
        cls,
        maturity_years: ArrayLike,
        discount: DiscountCurve,
        start_years: ArrayLike = np.nan,
        trade_date: date | None = None,
    ) -> Self:
        """With a trade date they pay on ISDA's dates; else in quarters back from maturity."""
        ends = np.atleast_1d(np.asarray(maturity_years, dtype=float))
        starts = np.broadcast_to(np.asarray(start_years, dtype=float), ends.shape)
        require(ends > np.fmax(starts, 0), ends, "A swap's maturity", "after today and its start")
        return cls(*booked_contracts(starts, ends, discount, trade_date), discount)

    def on_names(self, contracts: Ints, curves: SurvivalCurves, recovery: Floats) -> SwapLegs:
        """One of the contracts on each curve."""
        default, premium = self._legs(contracts, curves.end_years, curves.hazards)
        failed = np.isinf(curves.hazards[:, 0]).astype(float)
        loss = 1 - recovery
        return self._split(contracts, loss * default, premium, loss * failed, 1 - failed)

    def horizons(self, steps_a_year: int) -> Floats:
        """The times at which `on_basket` needs a basket's state, for the first contract."""
        start, end = np.maximum(self.schedules.boundaries[0, [0, -1]], INSTANT_YEARS)
        steps = max(math.ceil((end - start) * steps_a_year), _FEWEST_STEPS)
        return np.union1d(INSTANT_YEARS, np.linspace(start, end, steps + 1))

    def on_basket(self, horizons: Floats, paid: Floats, retired: Floats, most: float) -> SwapLegs:
        """The first contract, for each row of two (cases, horizons) arrays.

        They are the expected shares of notional that have been `paid` for defaults, which can be
        `most` in all, and `retired` from earning the premium. Each runs off like a survival curve,
        at a constant rate between horizons (O'Kane 2008).
        """
        contracts, ends = np.zeros(len(paid), np.int64), np.tile(horizons, (len(paid), 1))

        def legs(gone: Floats) -> tuple[Floats, Floats]:
            # Base correlations can make these rates negative, which no survival curve would allow.
            logs = -np.log(np.maximum(1 - gone, _NOTHING_LEFT))
            return self._legs(contracts, ends, np.diff(logs, prepend=0) / np.diff(ends, prepend=0))

        due = np.where(paid[:, 0] > _NOTHING_LEFT, paid[:, 0], 0)
        left = np.where(retired[:, 0] < 1 - _NOTHING_LEFT, 1 - retired[:, 0], 0)
        return self._split(contracts, most * legs(paid / most)[0], legs(retired)[1], due, left)

    def _legs(self, contracts: Ints, end_years: Floats, hazards: Floats) -> tuple[Floats, Floats]:
        laid_out = terms(self.schedules, self.discount, accrues_to_default=True)
        legs = value_legs(laid_out, contracts[:, None], end_years, hazards)
        return legs[:, 0, 0], legs[:, 0, 1]

    def _split(
        self, contracts: Ints, protection: Floats, premium: Floats, due: Floats, left: Floats
    ) -> SwapLegs:
        accrued = left * self.rebates[contracts] + (1 - left) * self.schedules.accrued[contracts]
        begun = self.schedules.boundaries[contracts, 0] <= 0
        annuity = np.where(left > 0, premium - accrued, 0)
        return SwapLegs(protection, annuity, accrued, due * begun, left)
