"""Sums over a basket's defaults in the one-factor Gaussian copula, with no simulation.

Given the factor the names are independent, so the law of the sum is built a name at a time
(Andersen, Sidenius and Basu 2003). A second pass, backwards from the payoff, then gives the result
with each name in default for the cost of one more recursion, and with no unstable division.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..arrays import Floats, Ints
from ..checks import require
from ..compilation import kernel

HIGHEST_CORRELATION = 0.999
_WIDEST_FACTOR = 8.5
_WHOLE = 1e-9


def factor_nodes(correlation: float, names: int) -> tuple[Floats, Floats]:
    """Values of the factor and their weights, by the trapezoid rule.

    The error falls faster than any power of the spacing once that resolves the integrand. Its
    steepest step is about sqrt((1 - correlation) / (correlation * names)) wide, so the spacing
    follows that, where a Gauss-Hermite rule of fixed size would step over it.
    """
    valid = 0 <= correlation <= HIGHEST_CORRELATION
    require(valid, correlation, "A basket's correlation", f"from 0 to {HIGHEST_CORRELATION}")
    spacing = (2 + (2 + names / 1.5) * correlation / (1 - correlation)) ** -0.5
    reach = int(_WIDEST_FACTOR / spacing)
    nodes = spacing * np.arange(-reach, reach + 1)
    density = np.exp(-(nodes**2) / 2)
    return nodes, density / density.sum()


@dataclass(frozen=True, eq=False)
class Lattice:
    """Each name's amount in steps of `unit`: `steps`, or one more with probability `excess`."""

    unit: float
    steps: Ints
    excess: Floats

    @classmethod
    def of(cls, amounts: Floats, points: int) -> Self:
        """The largest unit that divides every amount, if their sum is then within `points`.

        Otherwise each amount is shared between its two neighbours, so that its mean is kept.
        """
        least, total = amounts[amounts > 0].min(), amounts.sum()
        units = least / np.arange(1, max(int(points * least / total), 1) + 1)
        multiples = amounts / units[:, None]
        divides = (np.abs(multiples - np.rint(multiples)) < _WHOLE).all(axis=1)
        divides &= total / units <= max(points, len(amounts)) + 0.5
        unit = units[divides][0] if divides.any() else total / points
        steps = np.floor(amounts / unit + _WHOLE)
        excess = amounts / unit - steps
        return cls(unit, steps.astype(np.int64), np.where(excess > 2 * _WHOLE, excess, 0))


@kernel()
def expected_payoffs(
    pds: Floats, steps: Ints, excess: Floats, payoff: Floats, by_name: bool
) -> tuple[Floats, Floats, Floats]:
    """For (cases, names) PDs of independent names: the mean of a payoff that is 0 beyond its end.

    If `by_name`, also (cases, names) means given that a name defaults, and given that it survives.
    """
    (cases, names), size = pds.shape, len(payoff)
    means = np.zeros(cases)
    defaulted = np.zeros((cases if by_name else 0, names))
    survived = np.zeros((cases if by_name else 0, names))
    laws, ahead = np.zeros((names + 1, size)), np.zeros(size + steps.max() + 1)
    laws[0, 0] = 1.0
    for case in range(cases):
        reach = 1
        for name in range(names):
            pd, step, before, after = pds[case, name], steps[name], laws[name], laws[name + 1]
            reach = min(reach + step + 1, size)
            for at in range(reach):
                after[at] = (1 - pd) * before[at]
            for extra in range(2 if excess[name] else 1):
                chance = pd * (excess[name] if extra else 1 - excess[name])
                moved = after[step + extra : reach]
                for at in range(len(moved)):
                    moved[at] += chance * before[at]
        for at in range(size):
            means[case] += laws[names, at] * payoff[at]
            ahead[at] = payoff[at]
        for name in range(names - 1 if by_name else -1, -1, -1):
            pd, step, share = pds[case, name], steps[name], excess[name]
            if_defaulted = if_survived = 0.0
            for at in range(size):
                hit = (1 - share) * ahead[at + step] + share * ahead[at + step + 1]
                if_defaulted += laws[name, at] * hit
                if_survived += laws[name, at] * ahead[at]
                ahead[at] += pd * (hit - ahead[at])
            defaulted[case, name], survived[case, name] = if_defaulted, if_survived
    return means, defaulted, survived
