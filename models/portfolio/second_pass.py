"""A second pass over a simulation's scenarios, now that its mean and VaRs are known."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..arrays import Floats, Ints
from .claim_kernel import Sellers, add_linked_sums, add_lost_claims
from .kernel import Scratch, add_outcome_sums, add_sums
from .lanes import BLOCK, Singles, zero_rows
from .measures import LossDistribution, Measure
from .scenarios import Scenarios
from .simulation import Simulation

# The columns of the kernel's sums. The last two repeat for each level.
ALL, DEVIATION, NEAR_VAR, IN_ES = range(4)
_AMPLE_ATOM = 100
_FEWEST_NEAR = 10


@dataclass(frozen=True)
class SecondPass:
    """Sums over a chunk of blocks: by outcome; by claim; and for 1, each factor and the scale."""

    scenarios: Scenarios
    unlinked: Ints
    mean: np.float32
    tails: Singles

    @classmethod
    def over(cls, simulation: Simulation) -> Self:
        names, hedges = simulation.scenarios.names, simulation.scenarios.hedges
        whole_horizon = names._replace(default_loss=names.default_loss.sum(axis=1, keepdims=True))
        hedges = hedges and hedges._replace(period=0 * hedges.period)
        tails = [_tail(simulation.sample.law, level) for level in simulation.levels]
        return cls(
            replace(simulation.scenarios, names=whole_horizon, hedges=hedges),
            np.delete(np.arange(len(names.key)), hedges.linked if hedges else []),
            np.float32(simulation.risk.figure(Measure.EXPECTED_LOSS).value),
            np.array(tails, np.float32).reshape(-1, 5),
        )

    def __call__(self, chunk: tuple[range, Floats]) -> tuple[Floats, Floats, Floats]:
        numbers, chunk_losses = chunk
        scenarios, names, columns = self.scenarios, self.scenarios.names, 2 + 2 * len(self.tails)
        hedges = scenarios.hedges
        sums = np.zeros((2 if names.lgd_tables.size else 1, len(names.threshold), columns))
        factor_sums = np.zeros((len(scenarios.root) + 2, columns))
        claim_sums = np.zeros((len(hedges.amount) if hedges else 0, columns))
        work, losses, own_losses = Scratch.new(), zero_rows(1, float)[0], zero_rows(1, float)
        for number, losses[:] in zip(numbers, chunk_losses.reshape(-1, BLOCK), strict=True):
            draws, factors, block = scenarios.draw(number)
            # A steered name's own shock is averaged out, so it must leave the weight too.
            weights = scenarios.mixture.weights_without_each(draws, scenarios.scale_dimension + 1)
            totals = losses, weights, self.mean, self.tails
            add_outcome_sums(names, self.unlinked, block, work, *totals, own_losses, sums)
            if hedges:
                linked = names, hedges, block, Scratch.new(), Sellers.of(hedges)
                add_lost_claims(*linked, zero_rows(1, float))
                add_linked_sums(*linked, *totals, zero_rows(2, float), sums, claim_sums)
            weighted = weights[-1] * np.vstack([np.ones(BLOCK, np.float32), factors, block.scale])
            total = losses.astype(np.float32)
            for row, row_sums in zip(weighted, factor_sums, strict=True):
                add_sums(row, total, np.float32(0), self.mean, self.tails, row_sums)
        return sums, claim_sums, factor_sums


def _tail(law: LossDistribution, level: float) -> tuple[float, float, float, float, float]:
    """A row of `tails`, as `add_sums` reads it."""
    var = law.var(level)
    gap, equal = law.losses - var, 5e-7 * abs(var) + 1e-12 * abs(law.es(level))
    atom = abs(gap) <= equal
    share = (1 - level - law.probability[gap > equal].sum()) / law.probability[atom].sum()
    low = high = 0.0
    if atom.sum() < _AMPLE_ATOM:
        low, high = _window(gap, law.probability, law.count_within(1 - level) // 8)
    return var, equal, min(max(share, 0), 1), low - equal, high + equal


def _window(gap: Floats, probability: Floats, count: int) -> tuple[float, float]:
    """The gaps that count as near VaR: the `count` nearest, trimmed until their mean is about 0.

    Smaller losses are likelier, so a window centred on VaR would describe a smaller loss.
    """
    count = max(count, 2 * _FEWEST_NEAR)
    near = abs(gap) <= np.partition(abs(gap), count - 1)[count - 1]
    gap, moment = gap[near], (gap * probability)[near]
    if moment.sum() > 0:
        gap, moment = gap[::-1], moment[::-1]
    least = count // 2
    last = least + np.argmin(abs(np.cumsum(moment)[least:]))
    return min(gap[0], gap[last], 0), max(gap[0], gap[last], 0)
