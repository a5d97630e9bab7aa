"""The weights that turn discounted exposures into CVA and DVA."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Floats, Ints
from ..curves import SurvivalCurves

_BASIS_POINT = 1e-4


@dataclass(frozen=True, eq=False)
class Credit:
    """One row for each party that can default."""

    curves: SurvivalCurves
    lgd: Floats

    def take(self, rows: Ints) -> "Credit":
        return Credit(self.curves.take(rows), self.lgd[rows])

    def loss_weights(self, edges: Floats) -> Floats:
        """LGD times the probability, seen from today, of default between each pair of edges."""
        return self.lgd[:, None] * np.diff(self.curves.cumulative_pd(edges))

    def first_loss_weights(self, edges: Floats, years: Floats, other: "Credit") -> Floats:
        """The same, if `other` must be alive on the date that stands for each stretch."""
        return self.loss_weights(edges) * other.curves.survival(years)

    def widened(self, basis_points: float) -> "Credit":
        """With higher spreads at every tenor, where a spread is LGD times the hazard."""
        hazards = self.curves.hazards + basis_points * _BASIS_POINT / self.lgd[:, None]
        return Credit(SurvivalCurves(self.curves.end_years, hazards), self.lgd)


class WrongWay:
    """Weights on paths given a default, by the rank of the netting set's value (Wang, 2000).

    The value's normal score has a mean of `shift` given default, so the chance of default is
    proportional to exp(shift * score). The weights average 1, so the default curve is kept.
    """

    def __init__(self, shifts: Floats, paths: int) -> None:
        self._rows = np.flatnonzero(shifts)
        scores = ndtri(np.linspace(0, 1, paths + 1))
        self._by_rank = paths * np.diff(ndtr(scores - shifts[self._rows, None]))
        self._rises = np.diff(self._by_rank, prepend=0)

    def weigh(self, values: Floats, losses: Floats) -> tuple[Floats, Floats]:
        """The weights, and for each path a term whose mean is that of the weighted losses.

        The terms' variance is the estimate's: it counts that a path moves the ranks of those above.
        """
        weights, terms = np.ones_like(values), losses.copy()
        cells = self._rows[:, None], np.argsort(values[self._rows])
        ranked = losses[cells]
        below = np.cumsum(self._rises * ranked, axis=1)
        weights[cells] = self._by_rank
        terms[cells] = self._by_rank * ranked - (below - below.mean(axis=1, keepdims=True))
        return weights, terms
