"""Choose where to sample, so that most scenarios reach the tail by one of its likely roads.

The candidates are the likeliest downturns for the whole book (Glasserman and Li, 2005), a downturn
in each of its largest factors, the default of each of its largest names, and that of each large
hedged name with its seller. A pilot run then tunes them. The choice affects only the error: the
likelihood ratios keep every figure right.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Floats, Ints
from ..one_factor import conditional_pd
from .claims import Claims
from .mixture import Mixture, unit
from .outcomes import Outcomes
from .pilot import tuned
from .scenarios import Scenarios

_MOST_FACTORS = 32
_MOST_NAMES = 32
_MOST_PAIRS = 16
# Of the mean loss in a downturn: a name that can lose more is dominant.
_MATERIAL = 0.1
_DEPTHS = (0.35, 0.6, 0.85, 1.1)
_MILDER = 0.6
_SCALES = np.linspace(0, -8, 81)


def aim_at_tail(
    scenarios: Scenarios, outcomes: Outcomes, claims: Claims | None, levels: tuple[float, ...]
) -> Scenarios:
    """The scenarios, drawn from a mixture that suits these confidence levels."""
    distance = max(float(ndtri(levels[-1])), 1.0)
    if claims:
        outcomes = _bearing_claims(claims, distance)
    mean_loss = _MeanLoss.of(scenarios, outcomes)
    peaks, single_factors = _downturns(mean_loss, distance)
    steered, name_shifts = _name_defaults(scenarios, outcomes, mean_loss, distance * peaks[0])
    if claims:
        steered, shifts = _double_defaults(claims, steered, mean_loss, distance * peaks[0])
        added = len(shifts.T) - len(name_shifts.T)
        name_shifts = np.vstack([np.pad(name_shifts, [(0, 0), (0, added)]), shifts])
    systematic = np.vstack(
        [0 * peaks[0], *(depth * distance * peaks for depth in _DEPTHS), distance * single_factors]
    )
    shifts = np.vstack([np.pad(systematic, [(0, 0), (0, len(steered))]), name_shifts])
    # The downturns of the whole book get half of the pilot, however many other candidates run.
    shares = np.full(len(shifts), 1 / len(shifts))
    shares[: 1 + len(_DEPTHS) * len(peaks)] += 1 / (1 + len(_DEPTHS) * len(peaks))
    return tuned(scenarios.steering(steered, Mixture.of(shifts, shares / 2)), levels)


@dataclass(frozen=True)
class _MeanLoss:
    """The mean loss given the factors and the scale, roughly: similar steps of loss are merged."""

    scenarios: Scenarios
    loadings: Floats
    factor: Ints
    threshold: Floats
    loading: Floats
    step: Floats

    @classmethod
    def of(cls, scenarios: Scenarios, outcomes: Outcomes) -> "_MeanLoss":
        names, is_step = scenarios.names, outcomes.cumulative < 1
        name, step = outcomes.name[is_step], -np.diff(outcomes.loss, append=0)[is_step]
        depth = np.rint(8 * ndtri(outcomes.cumulative[is_step]).clip(-8, 8)).astype(np.int64) + 64
        shape = len(scenarios.mixes) + 1, 129, 20
        loading = np.minimum(names.loading[name] * 20, 19).astype(np.int64)
        cells, cell = np.unique(
            np.ravel_multi_index((names.factor[name], depth, loading), shape), return_inverse=True
        )
        factor, depth, loading = np.unravel_index(cells, shape)
        return cls(
            scenarios,
            loadings=np.einsum("mf,fk->mk", scenarios.mixes, scenarios.root, dtype=float),
            factor=factor,
            threshold=scenarios.model.threshold(ndtr((depth - 64) / 8)),
            loading=(loading + 0.5) / 20,
            step=np.bincount(cell, step, len(cells)).astype(float),
        )

    def limits(self, point: Floats, factor: Ints, threshold: Floats, loading: Floats) -> Floats:
        """The own shock that crosses each threshold, with the factors and scale at `point`."""
        systematic = loading * np.einsum("mk,k->m", self.loadings, point[:-1])[factor]
        scale = self.scenarios.model.scale(point[-1:])
        return (threshold * scale - systematic) / np.sqrt(1 - loading**2 + 1e-9)

    def at(self, point: Floats) -> float:
        limits = self.limits(point, self.factor, self.threshold, self.loading)
        return float(np.sum(self.step * ndtr(limits)))

    def gradient(self, point: Floats) -> Floats:
        limits = self.limits(point, self.factor, self.threshold, self.loading)
        slope = self.step * np.exp(-(limits**2) / 2) / np.sqrt(1 - self.loading**2)
        by_mix = np.bincount(self.factor, -slope * self.loading, len(self.loadings))
        lower, upper = self.scenarios.model.scale(point[-1] + np.array([-0.05, 0.05]))
        by_scale = np.sum(slope * self.threshold) * (upper - lower) / 0.1
        return np.append(np.einsum("m,mk->k", by_mix, self.loadings), by_scale)


def _downturns(mean_loss: _MeanLoss, distance: float) -> tuple[Floats, Floats]:
    """Directions in which the loss at this distance peaks, worst first; and of single factors."""
    scenarios = mean_loss.scenarios
    overall = unit(mean_loss.gradient(np.zeros(scenarios.scale_dimension + 1)))
    by_mix = np.bincount(
        mean_loss.factor,
        abs(mean_loss.step) * ndtr(mean_loss.threshold.clip(-3) + 1),
        len(scenarios.mixes),
    )
    at_stake = np.einsum("m,mf->f", by_mix, abs(scenarios.mixes))
    largest = np.argsort(-at_stake, kind="stable")[:_MOST_FACTORS]
    single = np.pad(-scenarios.root[largest[at_stake[largest] > 0]], [(0, 0), (0, 1)])

    climbed = []
    for direction in [overall, *single]:
        for _ in range(8):
            direction = unit(direction + 2 * unit(mean_loss.gradient(distance * direction)))
        climbed.append(direction)
    climbed.sort(key=lambda direction: -mean_loss.at(distance * direction))
    peaks = _distinct(climbed, [])
    return np.array(peaks), np.reshape(_distinct(list(single), peaks), (-1, len(overall)))


def _name_defaults(
    scenarios: Scenarios, outcomes: Outcomes, mean_loss: _MeanLoss, downturn: Floats
) -> tuple[Ints, Floats]:
    """The names that can reach the tail nearly alone, and two ways for each of them to default."""
    names, name, loss = scenarios.names, outcomes.name, outcomes.loss
    material = (loss > _MATERIAL * abs(mean_loss.at(downturn))) & (outcomes.cumulative < 0.5)
    score = np.where(material & ~outcomes.pooled[name], loss**2 * np.sqrt(outcomes.probability), 0)
    ranked = np.flatnonzero(score)[np.argsort(-score[score > 0], kind="stable")]
    chosen = ranked[np.sort(np.unique(name[ranked], return_index=True)[1])][:_MOST_NAMES]
    steered = name[chosen]
    factor, loading = names.factor[steered], names.loading[steered].astype(float)
    threshold = names.threshold[chosen].astype(float)

    crossing = threshold[:, None] * scenarios.model.scale(_SCALES)
    likeliest = np.argmin(_SCALES**2 + crossing**2, axis=1)
    depth = crossing[np.arange(len(chosen)), likeliest]
    alone = np.column_stack(
        [
            (depth * loading)[:, None] * mean_loss.loadings[factor],
            _SCALES[likeliest],
            np.diag(depth * names.own_loading[steered]),
        ]
    )
    milder = _MILDER * downturn
    shock = mean_loss.limits(milder, factor, threshold, loading).clip(-8, 0)
    together = np.column_stack([np.tile(milder, (len(chosen), 1)), np.diag(shock)])
    return steered, np.vstack([alone, together])


def _bearing_claims(claims: Claims, distance: float) -> Outcomes:
    """The outcomes, each with the double defaults that it would bring about in a downturn.

    So a seller on which much rests is a dominant name, though it may owe nothing itself.
    """
    outcomes = claims.outcomes
    correlation = claims.book.asset_correlation[outcomes.leader[outcomes.name]]
    reached, below = conditional_pd(
        np.stack([outcomes.cumulative, outcomes.below]), correlation, -distance
    )
    return replace(outcomes, grade_loss=outcomes.grade_loss + claims.hinging_on(reached - below))


def _double_defaults(
    claims: Claims, steered: Ints, mean_loss: _MeanLoss, downturn: Floats
) -> tuple[Ints, Floats]:
    """As `_name_defaults`, for large hedges: both parties default. They join the steered names."""
    names, model = mean_loss.scenarios.names, mean_loss.scenarios.model
    pair, pd = claims.largest_pairs(_MATERIAL * abs(mean_loss.at(downturn)), _MOST_PAIRS)
    steered = np.append(steered, np.setdiff1d(pair, steered))
    factor, loading = names.factor[pair], names.loading[pair].astype(float)
    threshold, own = model.threshold(pd.clip(1e-15, 0.5)), pair[..., None] == steered

    # Each return is a unit vector times the draw. Find the nearest draw that puts both low enough.
    shared = loading[..., None] * mean_loss.loadings[factor]
    correlation = np.sum(shared[0] * shared[1], axis=1).clip(-0.999, 0.999)
    target = np.minimum(threshold, correlation * threshold[::-1])
    pull = (target - correlation * target[::-1]) / (1 - correlation**2)
    cost = np.outer(np.sum(pull * target, axis=0), model.scale(_SCALES) ** 2)
    scale = _SCALES[np.argmin(_SCALES**2 + cost, axis=1)]
    pull = (pull * model.scale(scale))[..., None]
    shocks = np.sum(pull * names.own_loading[pair][..., None] * own, axis=0)
    alone = np.column_stack([np.sum(pull * shared, axis=0), scale, shocks])

    milder = _MILDER * downturn
    shock = mean_loss.limits(milder, factor, threshold, loading).clip(-8, 0)
    shocks = np.sum(shock[..., None] * own, axis=0)
    together = np.column_stack([np.tile(milder, (len(shocks), 1)), shocks])
    return steered, np.vstack([alone, together])


def _distinct(directions: list[Floats], taken: list[Floats]) -> list[Floats]:
    kept: list[Floats] = []
    for direction in directions:
        if all(np.sum((direction - other) ** 2) > 0.06 for other in taken + kept):
            kept.append(direction)
    return kept
