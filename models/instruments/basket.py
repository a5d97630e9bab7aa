"""A basket of names, and the expected value of what depends on their defaults."""

import math
from dataclasses import dataclass

import numpy as np

from ...core.progress import counting
from ..arrays import Bools, Floats
from ..curves import SurvivalCurves
from ..one_factor import conditional_pd
from .recursion import Lattice, expected_payoffs, factor_nodes

_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Basket:
    """One row a name. The weights add up to 1.

    Results are (cases, horizons). The first case is the basket as it stands. With `jumps`, one
    follows for each name: it defaults now, and the others keep their curves.
    """

    curves: SurvivalCurves
    recovery: Floats
    weights: Floats
    loss_points: int = 1000
    steps_a_year: int = 4

    @property
    def failed(self) -> Bools:
        return np.isinf(self.curves.hazards[:, 0])

    @property
    def losses(self) -> Floats:
        return self.weights * (1 - self.recovery)

    @property
    def rounding(self) -> float:
        """The lattice's unit, as a share of the basket, if losses fall between its points."""
        if self.failed.all():
            return 0.0
        lattice = Lattice.of(self.losses * ~self.failed, self.loss_points)
        return lattice.unit * bool(lattice.excess.any())

    def correlation_matters(self, point: float) -> bool:
        """Not if the basket is lost up to this point already, or can lose nothing beyond it."""
        return self.losses[self.failed].sum() + _ROUNDING < point < self.losses.sum() - _ROUNDING

    def capped_sum(
        self, amounts: Floats, cap: float, correlation: float, horizons: Floats, *, jumps: bool
    ) -> Floats:
        """The mean of the lesser of `cap` and the amounts of the names in default."""
        pds = self.curves.cumulative_pd(horizons)
        room, open_amounts = cap - amounts[self.failed].sum(), amounts * ~self.failed
        if room <= 0:
            return np.full((1 + jumps * len(amounts), len(horizons)), cap)
        if room >= open_amounts.sum() - _ROUNDING:
            mean = (amounts[:, None] * pds).sum(axis=0)
            return np.vstack([mean, mean + amounts[:, None] * (1 - pds)]) if jumps else mean[None]
        lattice = Lattice.of(open_amounts, self.loss_points)
        unused = room - lattice.unit * np.arange(math.ceil(room / lattice.unit))
        return cap - _means(pds, correlation, lattice, unused, jumps)

    def at_least(self, count: int, correlation: float, horizons: Floats, *, jumps: bool) -> Floats:
        """The probability of `count` defaults or more."""
        ones = Lattice.of(np.ones(len(self.weights)), len(self.weights))
        pds = self.curves.cumulative_pd(horizons)
        return 1 - _means(pds, correlation, ones, np.ones(count), jumps)


def _means(
    pds: Floats, correlation: float, lattice: Lattice, payoff: Floats, jumps: bool
) -> Floats:
    nodes, weights = factor_nodes(correlation, len(pds))

    # A horizon at a time, since near a correlation of 1 there are thousands of nodes.
    def at_horizon(marginal: Floats) -> Floats:
        given = conditional_pd(marginal, correlation, nodes[:, None])
        means, defaulted, _ = expected_payoffs(given, lattice.steps, lattice.excess, payoff, jumps)
        return (weights * (np.vstack([means, defaulted.T]) if jumps else means[None])).sum(axis=1)

    return np.column_stack([at_horizon(marginal) for marginal in counting(pds.T, "dates")])
