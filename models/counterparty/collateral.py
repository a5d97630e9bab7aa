"""What margin agreements leave exposed."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .legs import Rows


@dataclass(frozen=True, eq=False)
class Agreements(Rows):
    """One row for each netting set, in base currency. The methods take and give (sets, paths)."""

    threshold: Floats
    own_threshold: Floats
    """Infinite if the bank never posts."""
    minimum_transfer: Floats
    variation_margin: Floats
    """Held today; negative if posted."""
    initial_margin: Floats
    initial_margin_posted: Floats

    def margin_due(self, values: Floats) -> Floats:
        """The value beyond the thresholds."""
        return values - np.clip(values, -self.own_threshold[:, None], self.threshold[:, None])

    def after_call(self, balance: Floats, due: Floats) -> Floats:
        """The balance moves to what is due, unless that would be less than the minimum transfer."""
        return np.where(np.abs(due - balance) >= self.minimum_transfer[:, None], due, balance)

    def exposures(self, values: Floats, balance: Floats) -> tuple[Floats, Floats]:
        """What the bank could lose at the counterparty's default, and it at the bank's.

        Initial margin that is held is segregated, so its poster gets it back. That posted by the
        bank is not: it is a claim on the counterparty, and covers what the bank owes.
        """
        claim = values - (balance - self.initial_margin_posted[:, None])
        return np.maximum(claim - self.initial_margin[:, None], 0), np.maximum(-claim, 0)
