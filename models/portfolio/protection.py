"""Bought protection: who pays what share of whose loss."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from ...core.errors import ModelError
from ..arrays import Floats, Ints
from ..checks import require

_ROUNDING = 1e-12


@dataclass(frozen=True)
class Protection:
    """One entry a hedge. It pays if its obligor defaults and its seller survives the horizon.

    Attributes:
        obligor: The position in the book of the obligor whose default it covers.
        seller: That of the obligor who sold it, on which the bank need have nothing else to lose.
        share: What it pays, as a share of the loss on that default, whatever LGD turns out to be.
    """

    obligor: Ints
    seller: Ints
    share: Floats

    def __post_init__(self) -> None:
        if not np.shape(self.obligor) == np.shape(self.seller) == (np.size(self.share),):
            raise ModelError("Give each hedge one obligor, one seller and one share.")
        require(self.share >= 0, self.share, "A hedge's share", "0 or more")
        parties = np.append(self.obligor, self.seller)
        require(parties >= 0, parties, "A party to a hedge", "a position in the book")
        total = np.bincount(self.obligor, self.share)
        require(total <= 1 + _ROUNDING, total, "The sum of an obligor's shares", "1 or less")

    def uncovered(self, obligors: int) -> Floats:
        """The share of each obligor's loss that no hedge pays."""
        rest = 1.0 - np.bincount(self.obligor, self.share, obligors)
        return np.where(rest > _ROUNDING, rest, 0.0)

    def unpaid(self, pds: Floats) -> Floats:
        """The mean share of each obligor's loss that is not made good, if all are independent.

        `pds` is (obligors,) or (cases, obligors).
        """
        count = pds.shape[-1]
        shares = csr_array((self.share, (self.seller, self.obligor)), (count, count))
        return self.uncovered(count) + pds @ shares

    def among(self, rows: Ints, obligors: int) -> Self | None:
        """The hedges with both parties in these rows, counted from the first of them."""
        position = np.full(obligors, -1)
        position[rows] = np.arange(len(rows))
        obligor, seller = position[self.obligor], position[self.seller]
        kept = (obligor >= 0) & (seller >= 0)
        return type(self)(obligor[kept], seller[kept], self.share[kept]) if kept.any() else None
