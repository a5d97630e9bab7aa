"""Risk measures of a loss distribution: the one implementation of VaR and ES.

VaR is the smallest loss whose cumulative probability reaches the level. ES is the mean of the
worst 1 - level of probability, splitting an atom that straddles it (Acerbi and Tasche, 2002).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from ...core.errors import ModelError
from ..arrays import Floats, Ints
from ..checks import as_choice, require

MIN_TAIL_SCENARIOS = 10
_Z_95 = 1.959963984540054
# A tail that holds exactly 1 - level must count as such, whichever way its sum was rounded.
_ROUNDING = 1e-9


class Measure(StrEnum):
    EXPECTED_LOSS = "expected_loss"
    STD_DEV = "std_dev"
    VAR = "var"
    ES = "es"
    ECONOMIC_CAPITAL = "economic_capital"


@dataclass(frozen=True)
class Figure:
    """One number. Moments have no confidence; a figure that is not simulated has no error."""

    measure: Measure
    confidence: float | None
    value: float
    std_error: float | None = None


@dataclass(frozen=True)
class RiskMeasures:
    """Expected loss and standard deviation, then VaR, ES and economic capital at each level."""

    figures: tuple[Figure, ...]

    def figure(self, measure: Measure | str, confidence: float | None = None) -> Figure:
        measure = as_choice(measure, Measure, "measure")
        for figure in self.figures:
            if (figure.measure, figure.confidence) == (measure, confidence):
                return figure
        raise ModelError(f"There is no {measure} at confidence {confidence}. Ask for that level.")


@dataclass(frozen=True)
class LossDistribution:
    """Losses from worst to best, each with the probability of it and of all before it.

    Probability is counted from the worst loss, so the body need not be weighed well, or at all.
    """

    losses: Floats
    probability: Floats
    reached: Floats

    @classmethod
    def of(cls, losses: Floats, probability: Floats) -> "LossDistribution":
        order = _worst_first(losses)
        return cls(losses[order], probability[order], np.cumsum(probability[order]))

    def count_within(self, tail: float) -> int:
        """How many of the worst outcomes fit wholly in a tail of this probability."""
        return int(np.searchsorted(self.reached, tail * (1 + _ROUNDING), side="right"))

    def var(self, level: float) -> float:
        return float(self.losses[min(self.count_within(1 - level), len(self.losses) - 1)])

    def es(self, level: float) -> float:
        var, worst = self.var(level), slice(self.count_within(1 - level))
        return var + float(np.sum(self.probability[worst] * (self.losses[worst] - var))) / (
            1 - level
        )


def _worst_first(losses: Floats) -> Ints:
    """The stable order. Two vectorised sorts find it sooner than one stable sort."""
    order = np.argsort(-losses)
    rank = np.cumsum(np.diff(losses[order], prepend=np.inf) != 0) * len(losses)
    return np.sort(rank + order) - rank


def checked_levels(levels: Sequence[float]) -> tuple[float, ...]:
    """The confidence levels in rising order, once each."""
    for level in levels:
        if not 0 < level < 1:
            raise ModelError(f"Confidence is {level}. Give a fraction such as 0.999.")
    return tuple(sorted({float(level) for level in levels}))


def exact_measures(losses: Floats, probability: Floats, levels: Sequence[float]) -> RiskMeasures:
    """Risk measures of a distribution that is known outcome by outcome."""
    _check_outcomes(losses, probability, "probability")
    if abs(probability.sum() - 1) > 1e-6:
        raise ModelError(f"The probabilities sum to {probability.sum():.8g}. They must sum to 1.")
    law = LossDistribution.of(losses, probability)
    mean = float(np.sum(probability * losses))
    std_dev = math.sqrt(np.sum(probability * (losses - mean) ** 2))
    figures = [Figure(Measure.EXPECTED_LOSS, None, mean), Figure(Measure.STD_DEV, None, std_dev)]
    for level in checked_levels(levels):
        figures += [
            Figure(Measure.VAR, level, law.var(level)),
            Figure(Measure.ES, level, law.es(level)),
            Figure(Measure.ECONOMIC_CAPITAL, level, law.var(level) - mean),
        ]
    return RiskMeasures(tuple(figures))


def sampled_measures(
    losses: Floats, levels: Sequence[float], weights: Floats | None = None
) -> RiskMeasures:
    """Risk measures of independent scenarios, each with its standard error.

    `weights` are likelihood ratios, which average 1 in expectation.
    """
    weights = np.ones(len(losses)) if weights is None else weights
    _check_outcomes(losses, weights, "weight")
    return Sample(losses, weights, np.arange(len(losses))).measures(checked_levels(levels))


@dataclass(frozen=True)
class Sample:
    """Weighted scenarios. Those that depend on each other share a `batch`, counted from 0.

    If they are `aimed` at the tail, all that tie with VaR count as having reached it: plain
    sampling may stop at an atom for want of scenarios, but aimed sampling has looked beyond it.
    """

    losses: Floats
    weights: Floats
    batch: Ints
    aimed: bool = False

    @cached_property
    def law(self) -> LossDistribution:
        return LossDistribution.of(self.losses, self.weights / max(len(self.losses), 1))

    def error_of_mean(self, terms: Floats) -> float:
        sums = np.bincount(self.batch, terms - terms.mean())
        return math.sqrt(np.sum(sums**2) * len(sums) / (len(sums) - 1)) / len(terms)

    def reaches(self, level: float) -> bool:
        if self.aimed:
            return int(np.sum(self.losses >= self.law.var(level))) >= MIN_TAIL_SCENARIOS
        return self.law.count_within(1 - level) >= MIN_TAIL_SCENARIOS

    def var(self, level: float) -> Figure:
        """The error is from the interval for the tail's probability (Woodruff, 1952).

        That needs no density. Its longer arm is taken, so that it also holds beside an atom.
        """
        var = self.law.var(level)
        highest = self.law.var(
            level + _Z_95 * self.error_of_mean(self.weights * (self.losses > var))
        )
        lowest = self.law.var(
            level - _Z_95 * self.error_of_mean(self.weights * (self.losses >= var))
        )
        return Figure(Measure.VAR, level, var, max(highest - var, var - lowest) / _Z_95)

    def var_error_from(self, other: "Sample", level: float) -> float:
        """The standard error of the difference from the VaR of other losses in these scenarios."""
        return self.error_of_mean(self._var_terms(level) - other._var_terms(level))

    def _var_terms(self, level: float) -> Floats:
        """Each scenario's part in the error of VaR, which is that of their mean."""
        var = self.var(level)
        beyond = self.weights * (self.losses > var.value)
        return beyond * (var.std_error or 0) / (self.error_of_mean(beyond) or np.inf)

    def measures(self, levels: Sequence[float], expected_loss: float | None = None) -> RiskMeasures:
        """A known `expected_loss` is used in place of the sample's, and has no error."""
        self._require_enough(max(levels, default=0.0))
        losses, weights = self.losses, self.weights
        if expected_loss is None:
            mean, mean_error = (
                float(np.mean(weights * losses)),
                self.error_of_mean(weights * losses),
            )
        else:
            mean, mean_error = expected_loss, 0.0
        squares = weights * (losses - mean) ** 2
        std_dev = math.sqrt(squares.mean())
        std_dev_error = self.error_of_mean(squares) / (2 * std_dev) if std_dev else 0.0
        figures = [
            Figure(Measure.EXPECTED_LOSS, None, mean, mean_error),
            Figure(Measure.STD_DEV, None, std_dev, std_dev_error),
        ]
        for level in levels:
            var = self.var(level)
            beyond, var_error = weights * (losses > var.value), var.std_error or 0.0
            es_error = self.error_of_mean(beyond * (losses - var.value)) / (1 - level)
            capital_error = math.hypot(var_error, mean_error)
            if mean_error and var_error and (tail_error := self.error_of_mean(beyond)):
                capital_error = self.error_of_mean(
                    var_error / tail_error * beyond - weights * losses
                )
            figures += [
                var,
                Figure(Measure.ES, level, self.law.es(level), es_error),
                Figure(Measure.ECONOMIC_CAPITAL, level, var.value - mean, capital_error),
            ]
        return RiskMeasures(tuple(figures))

    def influence(self, figure: Figure, risk: RiskMeasures) -> Floats:
        """Up to a constant and a factor, what each scenario adds to the error of this figure."""
        if figure.measure is Measure.EXPECTED_LOSS:
            return self.weights * self.losses
        if figure.measure is Measure.STD_DEV:
            return self.weights * (self.losses - risk.figure(Measure.EXPECTED_LOSS).value) ** 2
        excess = self.losses - risk.figure(Measure.VAR, figure.confidence).value
        if figure.measure is Measure.ES:
            return self.weights * np.maximum(excess, 0)
        return self.weights * (excess >= 0)

    def _require_enough(self, level: float) -> None:
        if not self.reaches(level):
            count = len(self.losses)
            needed = math.ceil(MIN_TAIL_SCENARIOS / (1 - level) * (1 - _ROUNDING))
            raise ModelError(
                f"{count:,} scenarios are too few for confidence {level}: "
                f"{self.law.count_within(1 - level)} of them fall in the tail, and "
                f"{MIN_TAIL_SCENARIOS} must. Use {max(needed, 2 * count):,} or more."
            )


def _check_outcomes(losses: Floats, weights: Floats, name: str) -> None:
    if losses.ndim != 1 or losses.shape != weights.shape:
        raise ModelError(
            f"Losses have shape {losses.shape} and {name} {weights.shape}. Give one {name} a loss."
        )
    require(np.isfinite(losses), losses, "Loss", "a finite amount")
    require(np.isfinite(weights) & (weights >= 0), weights, name.capitalize(), "0 or more")
