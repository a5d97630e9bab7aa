"""Each trade's Euler share of its netting set's exposure (after Pykhtin and Rosen, 2010)."""

import numpy as np

from ..arrays import Floats, Ints
from .estimates import Estimate, mean_of
from .valuation import PathValues

BATCHES = 20
"""The shares' errors come from this many equal batches of paths."""


class Split:
    """One date's exposure, as multiples of the trades' values and a remainder.

    Margin takes the same share of each trade's value at the last call as it does of the set's.
    Other collateral scales all trades down alike. What adds to exposure and is no trade's value,
    such as initial margin posted, remains. Arrays are (sets, paths).
    """

    def __init__(
        self,
        exposure: Floats,
        values: Floats,
        now: PathValues,
        call: tuple[PathValues, Floats, Floats] | None = None,
    ) -> None:
        """`call` has the trades' values at the last call, the sets', and the margin then due."""
        uncovered = values if call is None else values - call[2]
        scale = exposure / np.maximum(np.maximum(uncovered, exposure), np.finfo(float).tiny)
        self.remainder = exposure - scale * uncovered
        self.multiples = [(now, scale)]
        if call is not None:
            then, called, due = call
            covered = np.divide(due, called, out=np.zeros_like(due), where=due != 0)
            self.multiples.append((then, -scale * covered))


class Shares:
    """Sums of weighted exposures over dates, trade by trade. Remainders go by `size`."""

    def __init__(self, netting_set: Ints, size: Floats, paths: int) -> None:
        self._set, self._batch = netting_set, paths // BATCHES
        self._part = size / np.bincount(netting_set, size)[netting_set]
        self._sums = np.zeros((len(netting_set), BATCHES))

    def add(self, split: Split, weights: Floats) -> None:
        for values, multiple in split.multiples:
            self._sums += values.weighted_sums(self._set, weights * multiple, BATCHES)
        remainder = (weights * split.remainder).reshape(-1, BATCHES, self._batch).sum(axis=2)
        self._sums += self._part[:, None] * remainder[self._set]

    def estimate(self) -> Estimate:
        return mean_of(self._sums / self._batch)
