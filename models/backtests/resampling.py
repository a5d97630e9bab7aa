"""The defaults that the loss model forecasts for a cohort, and for portfolios drawn from it.

Lopez and Saidenberg (2000) draw many portfolios from each year's obligors, to have more forecasts
to test than years. All loans here have one size, so a loss is a number of defaults.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.fft import irfft, next_fast_len

from ...core.progress import counting
from ..arrays import Floats, Ints
from ..cycle.likelihood import factor_grid
from ..one_factor import conditional_pd
from ..portfolio.measures import LossDistribution

_FARTHEST = 6.5
_CELLS_AT_ONCE = 1_000_000
_NODES_AT_ONCE = 32
_WIDTHS = 9
_NEGLIGIBLE = 40


@dataclass(frozen=True)
class Cohort:
    """One year's obligors. Each array has an entry for each segment."""

    obligors: Ints
    defaults: Ints
    pd: Floats
    correlation: Floats

    def forecast(self) -> Floats:
        """The probability of each number of defaults, from none to all, under one factor.

        Given the factor, the count lies in a narrow window around its mean, and a Fourier
        transform as long as that window finds its law there.
        """
        size = int(self.obligors.sum())
        law, weights, pds = np.zeros(size + 1), *self._given_factor(size)
        means, variances = pds @ self.obligors, (pds * (1 - pds)) @ self.obligors
        reach = _WIDTHS * (np.sqrt(variances) + 2)
        firsts = np.maximum(means - reach, 0).astype(np.int64)
        for part in np.array_split(np.arange(len(weights)), -(-len(weights) // _NODES_AT_ONCE)):
            length = _length(min(int(2 * reach[part].max()), size) + 2)
            # The transform falls at least as fast as exp(-variance (1 - cos frequency)).
            turns = _turns(length)
            turns = turns[variances[part].min() * (1 - np.real(turns)) < _NEGLIGIBLE]
            logs = np.einsum("s,zsf->zf", self.obligors, _log_transforms(pds[part], turns))
            counts = firsts[part, None] + np.arange(length)
            chance = np.take_along_axis(np.asarray(irfft(np.exp(logs), length)), counts % length, 1)
            chance *= weights[part, None]
            law += np.bincount(counts.ravel(), chance.ravel(), size + 1)[: size + 1]
        return np.maximum(law, 0)

    def forecasts_of(self, portfolios: Ints) -> Floats:
        """(portfolios, counts) the same for small (portfolios, segments) numbers of obligors."""
        size = int(portfolios.sum(axis=1).max())
        (weights, pds), length = self._given_factor(size), _length(size + 1)
        logs = _log_transforms(pds.T, _turns(length))
        parts = -(-len(portfolios) * logs[0].size // _CELLS_AT_ONCE)
        transforms = [
            np.einsum("z,pzf->pf", weights, np.exp(np.tensordot(some, logs, 1)))
            for some in counting(np.array_split(portfolios, parts), "batches of portfolios")
        ]
        return np.maximum(np.asarray(irfft(np.vstack(transforms), length))[:, : size + 1], 0)

    def simulated(self, random: np.random.Generator, histories: int) -> Ints:
        """(histories, segments) defaults that the model could have given."""
        factor = random.standard_normal((histories, 1))
        return random.binomial(self.obligors, conditional_pd(self.pd, self.correlation, factor))

    def _given_factor(self, obligors: int) -> tuple[Floats, Floats]:
        grid = factor_grid(float(self.correlation.max()), obligors)
        grid = grid[abs(grid) <= _FARTHEST]
        weights = np.exp(-(grid**2) / 2)
        return weights / weights.sum(), conditional_pd(self.pd, self.correlation, grid[:, None])


def quantiles(law: Floats, levels: Sequence[float]) -> Ints:
    """The VaR, in defaults, at each level."""
    distribution = LossDistribution.of(np.arange(float(len(law))), law)
    return np.array([distribution.var(level) for level in levels], np.int64)


@dataclass(frozen=True)
class Portfolios:
    """Portfolios of distinct obligors of one cohort, each with its own forecast.

    A segment's obligors are alike, so those that default may be taken to be its first ones.

    Attributes:
        segment: (portfolios, members) each member's segment.
        rank: (portfolios, members) its position in that segment.
        var: (levels, portfolios) the forecast quantiles of the number of defaults.
        chance: (levels,) the mean probability of more defaults than that.
    """

    cohort: Cohort
    segment: Ints
    rank: Ints
    var: Ints
    chance: Floats

    @classmethod
    def draw(
        cls,
        cohort: Cohort,
        count: int,
        size: int,
        levels: Sequence[float],
        random: np.random.Generator,
    ) -> "Portfolios":
        total, starts = int(cohort.obligors.sum()), np.cumsum(cohort.obligors) - cohort.obligors
        if total >= count * size:
            members = random.choice(total, (count, size), replace=False)
        else:
            each = total // size
            shuffles = random.permuted(np.tile(np.arange(total), (-(-count // each), 1)), axis=1)
            members = shuffles[:, : each * size].reshape(-1, size)[:count]
        segment = np.searchsorted(starts, members, side="right") - 1
        cells = segment + len(starts) * np.arange(count)[:, None]
        held = np.bincount(cells.ravel(), minlength=count * len(starts)).reshape(count, -1)
        beyond = np.maximum(1 - np.cumsum(cohort.forecasts_of(held), axis=1), 0)
        var = np.sum(beyond > 1 - np.reshape(levels, (-1, 1, 1)), axis=2)
        chance = beyond[np.arange(count), var].mean(axis=1)
        return cls(cohort, segment, members - starts[segment], var, chance)

    def exceeded(self, defaults: Ints) -> Floats:
        """(levels, histories) the share beyond its VaR, given (histories, segments) defaults."""
        losses = np.zeros((len(defaults), len(self.rank)), np.int64)
        for at, column in enumerate(defaults.T):
            portfolio, member = np.nonzero(self.segment == at)
            distinct, history = np.unique(column, return_inverse=True)
            hit_from = np.searchsorted(distinct, self.rank[portfolio, member], side="right")
            hits = np.zeros((len(distinct) + 1, len(self.rank)), np.int64)
            np.add.at(hits, (hit_from, portfolio), 1)
            losses += np.cumsum(hits, axis=0)[history]
        return np.mean(losses > self.var[:, None, :], axis=2)


def resampling_test(
    years: Sequence[Portfolios], histories: int, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """For each level: the mean share of portfolios beyond their VaR, and its one-sided p-value.

    One year's portfolios share its factor and its obligors, so they pass their VaRs together. The
    share is therefore set against whole histories drawn from the model, and not a binomial law.
    """
    seen = np.mean([year.exceeded(year.cohort.defaults[None]) for year in years], axis=0)
    if not seen.any():
        return seen[:, 0], np.ones(len(seen))
    drawn = [
        year.exceeded(year.cohort.simulated(random, histories))
        for year in counting(years, "years resampled")
    ]
    as_large = np.sum(np.mean(drawn, axis=0) >= seen - 1e-12, axis=1)
    return seen[:, 0], (as_large + 1) / (histories + 1)


def _length(counts: int) -> int:
    return int(next_fast_len(counts, real=True) or counts)


def _turns(length: int) -> np.ndarray:
    return np.exp(-2j * np.pi * np.arange(length // 2 + 1) / length)


def _log_transforms(pds: Floats, turns: np.ndarray) -> np.ndarray:
    """The log of one obligor's transform, with a last axis for the frequency."""
    return np.log(1 + pds[..., None] * (turns - 1))
