"""Netting sets and their trades, as the simulation takes them."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ..arrays import Floats, Ints
from .adjustments import Credit
from .collateral import Agreements
from .legs import Amounts, CashFlows

_Flows = TypeVar("_Flows", bound=Amounts)


@dataclass(frozen=True, eq=False)
class Book:
    """`netting_set` and `size` have a row for each trade, and what follows one for each set."""

    flows: CashFlows
    netting_set: Ints
    size: Floats
    """The notional in base currency."""
    maturity_days: Ints
    lag_days: Ints
    """The margin period of risk in calendar days, or 0 if there are no margin calls."""
    agreements: Agreements
    counterparties: Credit
    wrong_way: Floats

    def take(self, sets: Ints) -> tuple[Ints, "Book"]:
        """The trades of these sets, and the book that they make."""
        new_set = _positions(sets, len(self.maturity_days))[self.netting_set]
        trades = np.flatnonzero(new_set >= 0)
        new_trade = _positions(trades, len(new_set))

        def kept(flows: _Flows) -> _Flows:
            own = flows.take(np.flatnonzero(new_trade[flows.trade] >= 0))
            return replace(own, trade=new_trade[own.trade])

        return trades, Book(
            CashFlows(kept(self.flows.known), kept(self.flows.deposits)),
            new_set[trades],
            self.size[trades],
            self.maturity_days[sets],
            self.lag_days[sets],
            self.agreements.take(sets),
            self.counterparties.take(sets),
            self.wrong_way[sets],
        )


def _positions(rows: Ints, count: int) -> Ints:
    positions = np.full(count, -1)
    positions[rows] = np.arange(len(rows))
    return positions
