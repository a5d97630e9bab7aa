"""The exposures behind a book's obligors."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints
from .book import Book


@dataclass(frozen=True)
class Exposures:
    """One entry an exposure.

    Attributes:
        obligor: Its obligor's position in the book.
        amount: What is at stake, and would be lost at an LGD of 1.
        default_loss: The mean loss on default.
        grade_loss: (exposures, grades) the loss of value on ending with each rating.
    """

    obligor: Ints
    amount: Floats
    default_loss: Floats
    grade_loss: Floats | None = None

    def take(self, rows: Ints) -> "Exposures":
        grade_loss = None if self.grade_loss is None else self.grade_loss[rows]
        return Exposures(self.obligor[rows], self.amount[rows], self.default_loss[rows], grade_loss)

    def owed_by(self, obligors: Book) -> Book:
        """The book of those obligors that owe any of these, with these losses and no others.

        Each keeps the share of its loss that is protected, so its sellers are in the book too.
        """
        owing, position = np.unique(self.obligor, return_inverse=True)
        if (hedges := obligors.protection) is not None:
            owing = np.union1d(owing, hedges.seller[np.isin(hedges.obligor, owing)])
            position = np.searchsorted(owing, self.obligor)

        def total(amounts: Floats) -> Floats:
            return np.bincount(position, amounts, len(owing)).astype(float)

        amount, default_loss, grade_loss = total(self.amount), total(self.default_loss), None
        if self.grade_loss is not None:
            grade_loss = np.column_stack([total(column) for column in self.grade_loss.T])
        lgd = np.divide(default_loss, amount, out=np.zeros(len(owing)), where=amount > 0)
        return replace(
            obligors.take(owing), default_loss=default_loss, lgd=lgd, grade_loss=grade_loss
        )
