"""Monte Carlo simulation of a book's losses under correlated factors."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np

from ...core.errors import ModelError
from ...core.progress import counting
from ...core.threads import CORES, in_threads
from ..arrays import Floats, Ints
from .book import Book
from .claims import Claims, claims_of
from .factors import FactorModel
from .importance import aim_at_tail
from .lanes import BLOCK
from .measures import Figure, Measure, RiskMeasures, Sample, checked_levels
from .mixture import BATCH, BATCHES
from .outcomes import Outcomes, outcomes_of
from .random_lgd import RandomLgd
from .scenarios import Scenarios, scenarios_of

Map = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]

FEWEST_SCENARIOS = 1_000
MOST_SCENARIOS = 20_000_000
# So many take a terabyte.
_BEYOND_ANY_MEMORY = 10**10
_MOST_TO_REACH_A_TAIL = 200_000_000
_FEWEST_BLOCKS = 8
_FEWER_FOR_A_PART = 10
# With fewer outcomes than this, threads would mostly wait for the interpreter.
_WORTH_THREADS = 1_000
_BLOCKS_A_CHUNK = 4
_MOST_CHUNKS = 512


@dataclass(frozen=True)
class Sampling:
    """How much to simulate, and where. Neither `threads` nor `map` changes a bit of the result.

    Attributes:
        scenarios: Rounded up to whole blocks of 1,024, and to eight blocks at least.
        threads: None is one a core, unless the book is small.
        importance: Whether to draw most scenarios from the tail and weight them.
        precision: In place of `scenarios`, the largest standard error of ES as a share of ES.
        map: Runs chunks of blocks in place of the threads, on a cluster for example. Like the
            built-in, it returns results in order. The function and the chunks can be pickled.
    """

    scenarios: int = 100_000
    seed: int = 1
    threads: int | None = None
    importance: bool = True
    precision: float | None = None
    map: Map | None = None

    def __post_init__(self) -> None:
        if self.scenarios < FEWEST_SCENARIOS:
            raise ModelError(
                f"{self.scenarios:,} scenarios are too few. Use {FEWEST_SCENARIOS:,} or more."
            )
        if self.scenarios > _BEYOND_ANY_MEMORY:
            raise ModelError(
                f"{self.scenarios:,} scenarios are too many to hold, and the limit is "
                f"{_BEYOND_ANY_MEMORY:,}. Use fewer, or give a precision in their place."
            )
        for name, least in [("seed", 0), ("threads", 1)]:
            if (value := getattr(self, name)) is not None and value < least:
                raise ModelError(f"{name} is {value}. Give {least} or more.")
        if self.precision is not None and not 0 < self.precision < 1:
            raise ModelError(f"precision is {self.precision}. Give a fraction such as 0.002.")

    def run(
        self, work: Callable[[Any], Any], chunks: list[Any], what: str = "chunks of scenarios"
    ) -> Iterator[Any]:
        spread = self.map or partial(in_threads, threads=self.threads or CORES)
        return counting(spread(work, chunks), what, len(chunks))


@dataclass(frozen=True)
class Simulation:
    """A book's simulated losses. Scenarios are not equally likely: each counts by its weight."""

    book: Book
    levels: tuple[float, ...]
    sampling: Sampling
    lgd: RandomLgd
    outcomes: Outcomes
    claims: Claims | None
    scenarios: Scenarios
    period_losses: Floats
    weights: Floats
    expected_losses: Floats | None

    @cached_property
    def losses(self) -> Floats:
        return self.period_losses.sum(axis=0)

    @cached_property
    def batch(self) -> Ints:
        return (BATCHES * np.arange(len(self.weights) // BLOCK)[:, None] + BATCH).ravel()

    @cached_property
    def sample(self) -> Sample:
        return Sample(self.losses, self.weights, self.batch, self.sampling.importance)

    @cached_property
    def risk(self) -> RiskMeasures:
        mean = None if self.expected_losses is None else float(self.expected_losses.sum())
        return self.sample.measures(self.levels, mean)

    @property
    def tail_scenarios(self) -> int:
        """How many make up ES at the highest level."""
        return max(self.sample.law.count_within(1 - max(self.levels, default=0)), 1)

    def standalone_risk(self, part: Book) -> RiskMeasures:
        """The risk of a part of the book alone, under the same factors and law of LGD.

        Importance sampling aims afresh at the part's own tail, and needs few scenarios for it.
        A precision is asked of the whole alone: a lumpy part might never reach it.
        """
        scenarios = len(self.losses) // (_FEWER_FOR_A_PART if self.sampling.importance else 1)
        scenarios = max(scenarios, FEWEST_SCENARIOS)
        sampling = replace(self.sampling, scenarios=scenarios, precision=None)
        return simulate(part, self.levels, sampling, self.scenarios.model, self.lgd).risk

    def period_risk(self) -> list[RiskMeasures]:
        """The measures of each period's own loss. Migration counts in the last period."""
        means = self.expected_losses
        return [
            replace(self.sample, losses=losses).measures(
                self.levels, None if means is None else float(means[period])
            )
            for period, losses in enumerate(self.period_losses)
        ]

    def quantiles(self, levels: Sequence[float]) -> list[Figure]:
        """The loss distribution at those levels that enough scenarios reach."""
        return [self.sample.var(level) for level in levels if self.sample.reaches(level)]


def simulate(
    book: Book,
    levels: Sequence[float],
    sampling: Sampling,
    factors: FactorModel | None = None,
    lgd: RandomLgd | None = None,
    like: Simulation | None = None,
) -> Simulation:
    """Simulate the book: by default with one Gaussian factor and fixed LGDs.

    `like` lends its scenarios, so that two books on the same factors can be compared closely.
    """
    if like:
        sampling = replace(sampling, scenarios=len(like.weights), precision=None)
    levels, lgd = checked_levels(levels), lgd or RandomLgd()
    if lgd.volatility and book.lgd is None:
        raise ModelError("LGD has a volatility but no mean. Give the book's lgd.")
    outcomes = outcomes_of(book)
    if sampling.threads is None and len(outcomes.name) < _WORTH_THREADS:
        sampling = replace(sampling, threads=1)
    claims, factors = claims_of(book, outcomes), factors or FactorModel()
    scenarios = scenarios_of(book, outcomes, claims, factors, lgd, sampling.seed)
    if like:
        scenarios = scenarios.drawn_like(like.scenarios)
    elif sampling.importance and levels:
        scenarios = aim_at_tail(scenarios, outcomes, claims, levels)
    means = None if lgd.is_tied else _expected_losses(outcomes, claims, factors)

    parts, done, wanted = [], 0, _first_scenarios(sampling, levels)
    while True:
        blocks = max(math.ceil(wanted / BLOCK), _FEWEST_BLOCKS)
        chunks = min(math.ceil((blocks - done) / _BLOCKS_A_CHUNK), _MOST_CHUNKS)
        parts += sampling.run(scenarios.simulate, chunks_of(range(done, blocks), chunks))
        rows, done = np.hstack(parts), blocks
        result = Simulation(
            book, levels, sampling, lgd, outcomes, claims, scenarios, rows[:-1], rows[-1], means
        )
        wanted = _scenarios_for_precision(result.risk, blocks * BLOCK, sampling.precision)
        if wanted <= blocks * BLOCK:
            return result


def chunks_of(blocks: range, count: int) -> list[range]:
    """Nearly equal runs of blocks, the same whatever will work on them."""
    count = min(count, len(blocks))
    return [blocks[a:b] for a, b in pairwise(len(blocks) * i // count for i in range(count + 1))]


def _expected_losses(outcomes: Outcomes, claims: Claims | None, model: FactorModel) -> Floats:
    probability = outcomes.probability
    losses = np.array([np.sum(probability * period) for period in outcomes.default_loss.T])
    losses[-1] += np.sum(probability * outcomes.grade_loss)
    if claims:
        losses += np.bincount(claims.period, claims.expected_losses(model), len(losses))
    return losses


def _first_scenarios(sampling: Sampling, levels: tuple[float, ...]) -> float:
    if sampling.precision is None:
        return sampling.scenarios
    needed = 0 if sampling.importance else 100 / (1 - max(levels, default=0))
    if needed > _MOST_TO_REACH_A_TAIL:
        raise ModelError(
            f"A confidence of {max(levels)} needs about {needed:,.0f} plain scenarios, and the "
            f"limit is {_MOST_TO_REACH_A_TAIL:,}. Use importance sampling, or a lower level."
        )
    return max(16 * BLOCK, needed)


def _scenarios_for_precision(risk: RiskMeasures, done: int, precision: float | None) -> float:
    errors = [
        (figure.std_error or 0) / abs(figure.value)
        for figure in risk.figures
        if figure.measure is Measure.ES and figure.value
    ]
    error = max(errors, default=0)
    if precision is None or error <= precision:
        return done
    needed = done * (error / precision) ** 2
    if needed > MOST_SCENARIOS:
        raise ModelError(
            f"A precision of {precision} needs about {needed:,.0f} scenarios, and the most is "
            f"{MOST_SCENARIOS:,}. Ask for {1.2 * error * math.sqrt(done / MOST_SCENARIOS):.2g}."
        )
    return 1.1 * needed
