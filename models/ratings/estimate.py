"""What every transition estimator takes and returns."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...core.choices.ratings import Estimator, GeneratorRepair, Reviews, UnobservedGrade
from ...core.day_count import DAYS_A_YEAR
from ..arrays import Bools, Floats
from ..checks import as_choice
from ..intervals import interval_from_variance, jeffreys_interval
from .generator import off_diagonal, with_row_sums
from .migration import Migration
from .scale import RatingScale
from .unobserved import fill_unobserved
from .window import Spells, tally


@dataclass(frozen=True)
class EstimationPolicy:
    """The choices that an estimator may need."""

    unobserved_grade: UnobservedGrade | str = UnobservedGrade.NEAREST_GRADE
    generator_repair: GeneratorRepair | str = GeneratorRepair.WEIGHTED
    reviews: Reviews | str = Reviews.YEARLY

    def __post_init__(self) -> None:
        as_choice(self.unobserved_grade, UnobservedGrade, "unobserved_grade")
        as_choice(self.generator_repair, GeneratorRepair, "generator_repair")
        as_choice(self.reviews, Reviews, "reviews")

    def chain_of_shares(self, shares: Floats, unobserved: Bools, scale: RatingScale) -> Migration:
        """The chain with these one-year probabilities of moving, and fallbacks for the rest."""
        moves = fill_unobserved(shares, unobserved, scale, self.unobserved_grade)
        matrix = np.maximum(with_row_sums(moves, 1.0), 0.0)
        return Migration.from_matrix(matrix, self.generator_repair)

    def chain_of_rates(self, rates: Floats, unobserved: Bools, scale: RatingScale) -> Migration:
        """The chain with these yearly rates of moving, and fallbacks for the rest."""
        moves = fill_unobserved(rates, unobserved, scale, self.unobserved_grade)
        return Migration.from_generator(with_row_sums(moves, 0.0))


@dataclass(frozen=True)
class Evidence:
    """What was seen, unweighted: counts by (from, to), obligor-years at risk and withdrawals."""

    counts: Floats
    years_at_risk: Floats
    withdrawn: Floats

    @classmethod
    def of_spells(cls, seen: Spells, states: int) -> "Evidence":
        outcomes = tally(seen.grade, seen.outcome, states)
        years = np.bincount(seen.grade, seen.end - seen.start, states) / DAYS_A_YEAR
        return cls(off_diagonal(outcomes[:, :-1]), years, outcomes[:, -1])

    @property
    def unobserved(self) -> Bools:
        return np.append(self.years_at_risk[:-1] == 0, False)


@dataclass(frozen=True)
class Sampling:
    """How precise an estimate is.

    `effective_years` are the obligor-years that would say as much if they had equal weights.
    `variance`, of each one-year probability, costs more than the estimate and so is deferred.
    """

    effective_years: Floats
    variance: Callable[[], Floats]


@dataclass(frozen=True)
class TransitionEstimate:
    """A chain, and which of its rows are fallbacks. A supplied one has no evidence or sampling."""

    estimator: Estimator
    migration: Migration
    unobserved: Bools
    evidence: Evidence | None = None
    sampling: Sampling | None = None

    def interval(self, confidence: float = 0.95) -> tuple[Floats, Floats] | None:
        """The bounds of each one-year probability, if obligors move independently."""
        if self.evidence is None or self.sampling is None:
            return None
        matrix, trials = self.migration.matrix, self.sampling.effective_years[:, None]
        lower, upper = interval_from_variance(matrix, self.sampling.variance(), trials, confidence)
        # A move that was never seen adds nothing to the variance, yet it may well be possible.
        _, unseen = jeffreys_interval(np.zeros_like(matrix), trials, confidence)
        never = (self.evidence.counts == 0) & ~np.eye(len(matrix), dtype=bool)
        upper = np.where(never, np.maximum(upper, np.minimum(matrix + unseen, 1)), upper)
        lower[self.unobserved], upper[self.unobserved] = 0, 1
        lower[-1] = upper[-1] = matrix[-1]
        return lower, upper


def ratio(numerator: NDArray, denominator: NDArray) -> Floats:
    """The quotient, or zero where nobody was at risk."""
    return np.where(denominator > 0, numerator, 0.0) / np.where(denominator > 0, denominator, 1.0)
