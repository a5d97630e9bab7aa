"""Who and what is behind a simulation's risk.

A contribution to VaR or ES is the obligor's mean loss given that the total is at VaR, or beyond it.
Counting the obligor's defaults there would be noisy. Instead each scenario counts every outcome by
its chance given the factors, and asks where the total would then have been. That has the same mean
and a far smaller variance. A claim on a seller that fails is a loss of the obligor that it covers.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from ..arrays import Floats, Ints
from .contributions import Contributions, capital_contributions
from .lanes import BLOCK, Singles
from .measures import Figure, Measure
from .noise import Noise, std_errors
from .second_pass import ALL, DEVIATION, IN_ES, NEAR_VAR, SecondPass
from .simulation import Simulation, chunks_of
from .tail_means import TailMeans, divide

# A large book's contributions are steady long before its scenarios run out.
_MOST_DRAWS = 4_000_000_000
_FEWEST_BLOCKS = 16
_FEWEST_IN_TAIL = 5_000
_CHUNKS = 32


@dataclass(frozen=True)
class TailFactors:
    """The mean of each factor over the scenarios that make up ES, then of the t copula's scale."""

    confidence: float
    mean: Floats
    std_error: Floats


@dataclass(frozen=True)
class Allocation:
    """`contributions` follow the order of the simulation's figures."""

    contributions: tuple[Contributions, ...]
    tail_factors: tuple[TailFactors, ...]
    scenarios: int


def allocate(simulation: Simulation) -> Allocation:
    """Split each of the simulation's figures by obligor, and find the factors behind its tails."""
    states, blocks = _States.of(simulation), _blocks_to_revisit(simulation)
    chunks = [
        (numbers, simulation.losses[numbers.start * BLOCK : numbers.stop * BLOCK])
        for numbers in chunks_of(range(blocks), _CHUNKS)
    ]
    obligors, factors = TailMeans(), TailMeans()
    outcome_sums = np.zeros((len(simulation.outcomes.name), 2 + 2 * len(simulation.levels)))
    second_pass = simulation.sampling.run(SecondPass.over(simulation), chunks, "chunks allocated")
    for sums, claims, factor_sums in second_pass:
        obligors.add(*states.losses_and_weights(sums, claims), factor_sums[0])
        factors.add(factor_sums[1:], factor_sums[0], factor_sums[0])
        outcome_sums += sums[0]

    sizes = np.array([len(losses) for _, losses in chunks])
    shares = sizes / len(simulation.losses)
    state_sums = simulation.outcomes.covers @ outcome_sums
    state_sums = state_sums.reshape(*states.loss.shape, outcome_sums.shape[1])
    parts = _Parts(simulation, states, sizes, *obligors.estimate(shares), state_sums)
    factor_means, factor_sources = factors.estimate(shares)

    mean = parts.expected_loss()
    contributions, tail_factors = [mean, parts.std_dev()], []
    for position, level in enumerate(simulation.levels):
        near, beyond = NEAR_VAR + 2 * position, IN_ES + 2 * position
        var, es = parts.given(near, Measure.VAR, level), parts.given(beyond, Measure.ES, level)
        contributions += [var, es, capital_contributions(var, mean)]
        errors = std_errors(factor_sources[beyond])
        tail_factors.append(TailFactors(level, factor_means[:, beyond], errors))
    return Allocation(tuple(contributions), tuple(tail_factors), blocks * BLOCK)


def _blocks_to_revisit(simulation: Simulation) -> int:
    blocks = len(simulation.losses) // BLOCK
    affordable = _MOST_DRAWS // (BLOCK * max(len(simulation.outcomes.name) // 2, 1))
    needed = math.ceil(blocks * _FEWEST_IN_TAIL / simulation.tail_scenarios)
    return min(blocks, max(affordable, needed, _FEWEST_BLOCKS))


@dataclass(frozen=True)
class _States:
    """Each obligor's states, and the (obligors, outcomes) matrices that sum outcomes up to it.

    `to_claim_loss` is (obligors, claims).
    """

    chance: Floats
    loss: Floats
    mean_loss: Floats
    to_weight: csr_array
    to_default_loss: csr_array
    to_grade_loss: csr_array
    to_claim_loss: csr_array | None

    @classmethod
    def of(cls, simulation: Simulation) -> Self:
        cumulative, loss = simulation.book.states()
        chance = np.diff(cumulative, prepend=0)
        is_default = np.arange(loss.shape[1]) < len(simulation.period_losses)

        def summing(amounts: Floats) -> csr_array:
            rows = amounts.ravel(), np.arange(loss.size), np.arange(len(loss) + 1) * loss.shape[1]
            return csr_array(rows, shape=(len(loss), loss.size)) @ simulation.outcomes.covers

        matrices = map(summing, (np.ones(loss.shape), loss * is_default, loss * ~is_default))
        mean_loss, to_claim_loss = np.sum(chance * loss, axis=1), None
        if claims := simulation.claims:
            count, model = len(claims.amount), simulation.scenarios.model
            entries = claims.amount, (claims.obligor, np.arange(count))
            to_claim_loss = csr_array(entries, (len(loss), count))
            mean_loss += np.bincount(claims.obligor, claims.expected_losses(model), len(loss))
        return cls(chance, loss, mean_loss, *matrices, to_claim_loss=to_claim_loss)

    def losses_and_weights(self, sums: Floats, claim_sums: Floats) -> tuple[Floats, Floats]:
        """Their ratio is a mean loss, or under DEVIATION a covariance with the total."""
        losses = self.to_default_loss @ sums[-1] + self.to_grade_loss @ sums[0]
        if self.to_claim_loss is not None:
            losses += self.to_claim_loss @ claim_sums
        weights = self.to_weight @ sums[0]
        losses[:, DEVIATION] -= self.mean_loss * weights[:, DEVIATION]
        weights[:, DEVIATION] = weights[:, ALL]
        return losses, weights


@dataclass(frozen=True)
class _Parts:
    """Contributions from the second pass, whose chunks have `sizes` scenarios.

    `state_sums` is (obligors, states, columns).
    """

    simulation: Simulation
    states: _States
    sizes: Ints
    means: Floats
    sources: Singles
    state_sums: Floats

    def expected_loss(self) -> Contributions:
        if self.simulation.expected_losses is None:
            return self.given(ALL, Measure.EXPECTED_LOSS, None)
        exact, weights = self.states.mean_loss, self._grades(self.states.chance)
        errors, noise = np.zeros(len(exact)), Noise.of_obligors(self.sources[ALL, :0].copy())
        return Contributions(Measure.EXPECTED_LOSS, None, exact, errors, weights, noise)

    def std_dev(self) -> Contributions:
        total = self.simulation.risk.figure(Measure.STD_DEV)
        value = divide(self.means[:, DEVIATION], total.value)
        sources = self.sources[DEVIATION] / (total.value or np.inf)
        weights = self._shares(DEVIATION, ALL)
        weights -= self.states.chance * weights.sum(axis=1, keepdims=True)
        weights = self._grades(divide(weights, total.value))
        return self._add_up(value, sources, total, np.inf, weights)

    def given(self, column: int, measure: Measure, level: float | None) -> Contributions:
        total = self.simulation.risk.figure(measure, level)
        worst = np.maximum(abs(self.states.loss).max(axis=1), self.simulation.book.default_loss)
        worst = np.inf if self.simulation.lgd.volatility else worst
        weights = self._grades(self._shares(column, column))
        return self._add_up(self.means[:, column], self.sources[column], total, worst, weights)

    def _shares(self, column: int, of: int) -> Floats:
        whole = self.state_sums[:, :, of].sum(axis=1, keepdims=True)
        return divide(self.state_sums[:, :, column], whole)

    def _grades(self, by_state: Floats) -> Floats | None:
        if self.simulation.book.grade_loss is None:
            return None
        return by_state[:, len(self.simulation.period_losses) :][:, ::-1]

    def _add_up(
        self,
        parts: Floats,
        sources: Singles,
        total: Figure,
        worst: Floats | float,
        grades: Floats | None,
    ) -> Contributions:
        """Close the gap, of the order of the error, between separate estimates and their total.

        An obligor that is sure to lose nothing, or its `worst`, takes none of it. Each source of
        error is closed in the same way, so the parts' errors add up to the total's.
        """
        gap = total.value - parts.sum()
        room = abs(parts) * np.maximum(1 - divide(abs(parts), worst), 0)
        room = room if room.sum() > abs(gap) else abs(parts)
        share = divide(room, room.sum())
        gaps = self._sources_of(total) - sources.sum(axis=1, dtype=float)
        closed = np.outer(gaps.astype(np.float32), share.astype(np.float32))
        closed += sources
        value, noise = parts + gap * share, Noise.of_obligors(closed)
        return Contributions(
            total.measure, total.confidence, value, std_errors(closed), grades, noise
        )

    def _sources_of(self, total: Figure) -> Floats:
        """Its error, split among the chunks and then the scenarios that were not revisited."""
        terms = self.simulation.sample.influence(total, self.simulation.risk)
        revisited = terms[: self.sizes.sum()]
        by_chunk = np.add.reduceat(revisited - revisited.mean(), np.cumsum(self.sizes) - self.sizes)
        seen = len(revisited) / len(terms)
        by_chunk = math.sqrt(seen) * divide(by_chunk, std_errors(by_chunk))
        return (total.std_error or 0.0) * np.append(by_chunk, math.sqrt(1 - seen))
