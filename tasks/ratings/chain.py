"""From a rating history and a supplied matrix to the chain that gives each grade its PD."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.choices.ratings import Estimator, LowDefaultPds
from ...core.errors import ModelError
from ...core.settings import Settings
from ...core.settings.ratings import Ratings
from ...models import ratings
from ...models.arrays import Floats
from ...models.ratings import RatingHistory, TransitionEstimate, Window
from ...models.ratings.unobserved import NothingObserved
from ..engine.stage import fallbacks
from ..shared.rating_scale import rating_scale

_ESTIMATORS = {
    Estimator.COHORT: ratings.cohort_estimate,
    Estimator.DURATION: ratings.duration_estimate,
    Estimator.AALEN_JOHANSEN: ratings.aalen_johansen_estimate,
    Estimator.EM: ratings.em_estimate,
}


@dataclass(frozen=True)
class Chain:
    """The estimate that gives the PDs, the yearly cohorts behind each grade, and the adjustment."""

    estimate: TransitionEstimate
    obligor_years: Floats
    defaults: Floats
    adjustment: ratings.Adjustment

    @property
    def draws_on_supplied(self) -> bool:
        supplied = self.estimate.estimator == Estimator.SUPPLIED
        return supplied or bool(self.adjustment.benchmark_weights.any())


def estimate_from_history(
    estimator: Estimator, history: RatingHistory, window: Window, settings: Ratings
) -> TransitionEstimate | None:
    """None if the history shows nothing, or is not this estimator's source."""
    if estimator in _ESTIMATORS:
        with suppress(NothingObserved):
            return _ESTIMATORS[estimator](history, window, _policy(settings))
    return None


def supplied_matrix(cells: pd.DataFrame, settings: Settings) -> TransitionEstimate | None:
    """The `transition_matrix` feed on the scale; None if there is none and none is needed."""
    scale, options = rating_scale(settings), settings.ratings
    if not cells.empty:
        from_grade, to_grade = scale.encode(cells["from_rating"]), scale.encode(cells["to_rating"])
        probability = cells["probability"].to_numpy()
        return ratings.supplied_estimate(
            scale, from_grade, to_grade, probability, options.not_rated, _policy(options)
        )
    if options.estimator == Estimator.SUPPLIED or options.shrinkage_years:
        supplied = options.estimator == Estimator.SUPPLIED
        setting = 'estimator is "supplied"' if supplied else "shrinkage_years is set"
        raise ModelError(
            f"ratings.{setting}, but there is no transition_matrix for this date. "
            "Deliver one, or change the setting."
        )
    return None


def choose_chain(
    own: TransitionEstimate | None,
    supplied: TransitionEstimate | None,
    yearly_counts: Floats,
    settings: Ratings,
) -> Chain | None:
    """Adjust the history's `own` estimate, or else the supplied one. None if neither gives PDs."""
    cohorts = yearly_counts.sum(axis=0)[:-1, :-1]
    obligor_years, defaults = cohorts.sum(axis=1), cohorts[:, -1]
    seen = _defaults_seen(own)
    if supplied:
        enough = seen >= settings.fewest_defaults or settings.shrinkage_years > 0
    else:
        bounded = settings.low_default_pds == LowDefaultPds.UPPER_BOUND and obligor_years.any()
        enough = seen > 0 or bounded
    estimate = own if own and enough else supplied
    if estimate is None:
        return None
    policy = ratings.AdjustmentPolicy(
        settings.shrinkage_years,
        settings.rising_pds,
        settings.low_default_pds,
        settings.low_default_count,
        settings.low_default_confidence,
        settings.minimum_pd,
    )
    benchmark = supplied if estimate is own else None
    adjustment = ratings.adjust(estimate, benchmark, obligor_years, defaults, policy)
    return Chain(estimate, obligor_years, defaults, adjustment)


def chain_fallbacks(
    chain: Chain, own: TransitionEstimate | None, settings: Ratings
) -> Iterator[pd.DataFrame]:
    """Each way in which the chain departs from what the estimator saw."""
    grades, steps = np.array(settings.scale[:-1]), chain.adjustment
    if chain.estimate.estimator != settings.estimator:
        treatment = (
            f"The history has under {settings.fewest_defaults} defaults, so the supplied matrix is "
            "used. The effect is their number."
        )
        yield fallbacks(
            "ratings.fewest_defaults", [settings.estimator], treatment, _defaults_seen(own)
        )
    filled = chain.estimate.unobserved[:-1] & (steps.benchmark_weights == 0)
    treatment = "Nothing is known of its moves, so it moves like the nearest grade."
    yield fallbacks("ratings.unobserved_grade", grades[filled], treatment)

    effects = {
        "shrinkage_years": (
            "Its row is shrunk towards the supplied one. The effect is the weight of that.",
            steps.benchmark_weights,
        ),
        "rising_pds": (
            "Its PD is out of order with a neighbour's. The effect is the change.",
            steps.ordered_pds - steps.shrunk_pds,
        ),
        "low_default_pds": (
            "Its PD rises to its Pluto-Tasche bound, or a better grade's. The effect is the rise.",
            steps.prudent_pds - steps.ordered_pds,
        ),
        "minimum_pd": (
            "Its one-year PD is raised to the minimum. The effect is the rise.",
            steps.pds - steps.prudent_pds,
        ),
    }
    for setting, (treatment, effect) in effects.items():
        if (touched := effect != 0).any():
            yield fallbacks(f"ratings.{setting}", grades[touched], treatment, effect[touched])


def supplied_fallbacks(cells: pd.DataFrame, settings: Settings) -> Iterator[pd.DataFrame]:
    """What it took to put the supplied matrix on the scale."""
    scale = rating_scale(settings)
    cells = cells.assign(grade=scale.encode(cells["from_rating"]))
    cells = cells[cells["grade"].between(0, scale.default - 1)]
    withdrawn = cells[
        (scale.encode(cells["to_rating"]) == ratings.WITHDRAWN) & (cells["probability"] > 0)
    ]
    treatment = "Its supplied " + withdrawn["to_rating"] + " cell is shared out by the policy "
    treatment += f"{settings.ratings.not_rated}. The effect is that cell."
    yield fallbacks(
        "ratings.not_rated", withdrawn["from_rating"], treatment, withdrawn["probability"]
    )
    rows = cells.groupby("grade")["from_rating"].nunique()
    merged = rows[rows > 1]
    treatment = "Its row is the plain mean of several supplied rows. The effect is their number."
    yield fallbacks("ratings.scale", np.array(scale.grades)[merged.index], treatment, merged)


def _defaults_seen(estimate: TransitionEstimate | None) -> float:
    return float(estimate.evidence.counts[:, -1].sum()) if estimate and estimate.evidence else 0.0


def _policy(settings: Ratings) -> ratings.EstimationPolicy:
    return ratings.EstimationPolicy(
        settings.unobserved_grade, settings.generator_repair, settings.reviews
    )
