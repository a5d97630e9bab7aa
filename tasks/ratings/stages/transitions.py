"""Each obligor's rating, the transition matrix, and the PD curves that follow from it."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from ....core.choices.pd_sources import PdSource
from ....core.choices.ratings import Estimator
from ....core.errors import ModelError
from ....core.frames import Frames
from ....core.settings import Settings
from ....core.settings.ratings import Ratings
from ....models import ratings
from ....models.arrays import Floats, Ints
from ....models.curves import SurvivalCurves
from ...engine.rows import Rows, gathered, left_out
from ...engine.stage import Inputs, Skip, fallbacks, stage
from ...shared.pd_curves import HORIZONS, curve_rows
from ...shared.rating_scale import history_window, read_history
from ...shared.thin_data import too_few
from ..chain import (
    Chain,
    chain_fallbacks,
    choose_chain,
    estimate_from_history,
    supplied_fallbacks,
    supplied_matrix,
)
from ..lapses import lapse_warnings
from ..matrix_rows import count_rows, migration_rows, yearly_rows

_POLICY_USES = {
    "several_agencies": "days on which an obligor's agencies disagreed",
    "same_day": "days on which one agency gave an obligor different grades",
    "withdrawals": "withdrawals and lapses of an obligor's last rating",
    "after_default": "new ratings of obligors in default",
}


@stage(
    needs=("ratings",),
    writes=("obligor_ratings", "yearly_migrations", "fallbacks"),
    settings=("ratings",),
    dated=True,
)
def obligor_ratings(inputs: Inputs) -> Frames:
    """Merge the agencies' ratings into one grade an obligor, and count each year's moves."""
    history, settings = read_history(inputs), inputs.settings.ratings
    window = history_window(inputs.as_of, inputs.settings)
    row = history.rows_at(window.as_of)
    row = row[row >= 0]
    grade = history.grade[row]
    names = np.array(history.scale.grades, dtype=object)
    table = {
        "obligor_id": history.obligor_ids[history.obligor[row]],
        "rating": pd.Series(names[grade]).where(grade != ratings.WITHDRAWN),
        "defaulted": grade == history.scale.default,
        "last_action_date": history.date[row],
    }
    counts = ratings.yearly_counts(history, window)
    policies = [
        fallbacks(
            f"ratings.{name}",
            ["rating history"] if uses else [],
            f"The policy is {getattr(settings, name)}. The effect counts the {_POLICY_USES[name]}.",
            uses,
        )
        for name, uses in asdict(history.policy_uses).items()
    ]
    return {
        "obligor_ratings": pd.DataFrame(table),
        "yearly_migrations": yearly_rows(counts, window.anniversaries[1:], settings.scale),
        "fallbacks": pd.concat(policies),
    }


@stage(
    uses=("ratings", "transition_matrix"),
    writes=(
        "transition_matrices",
        "transition_generators",
        "transition_counts",
        "embeddability",
        "generator_repairs",
        "grade_pds",
        "pd_curves",
        "fallbacks",
    ),
    settings=("ratings",),
    dated=True,
    calibrates=True,
)
def transitions(inputs: Inputs) -> Frames:
    """Estimate the rating transition matrix, its generator and each grade's PD curve."""
    return gathered(_transition_rows(inputs))


def _transition_rows(inputs: Inputs) -> Rows:
    settings, cells = inputs.settings.ratings, inputs["transition_matrix"]
    history = read_history(inputs)
    window = history_window(inputs.as_of, inputs.settings)
    supplied = supplied_matrix(cells, inputs.settings)
    own = estimate_from_history(settings.estimator, history, window, settings)
    if not (own or supplied):
        raise Skip("there is no rating history to estimate from, and no transition_matrix")

    estimates = [own, supplied]
    for other in sorted(set(settings.compare_with) - {settings.estimator, Estimator.SUPPLIED}):
        try:
            estimates.append(estimate_from_history(other, history, window, settings))
        except ModelError as error:
            yield "fallbacks", left_out("ratings.compare_with", [(other, error)])
    intervals = {}
    for raw in filter(None, estimates):
        interval = intervals[raw.estimator] = raw.interval(settings.confidence)
        yield from migration_rows(raw.estimator, False, raw.migration, interval, settings)
        yield from count_rows(raw, settings.scale)
    if supplied:
        yield from (("fallbacks", rows) for rows in supplied_fallbacks(cells, inputs.settings))

    chain = choose_chain(own, supplied, ratings.yearly_counts(history, window), settings)
    if chain is None:
        treatment = (
            "The history holds no default, so it gives no PDs. Supply a transition_matrix, or set "
            'low_default_pds = "upper_bound".'
        )
        yield "fallbacks", fallbacks("ratings.estimator", [settings.estimator], treatment)
        return
    yield from (("fallbacks", rows) for rows in chain_fallbacks(chain, own, settings))
    if chain.estimate is own:
        yield from lapse_warnings(inputs)
        yield from _thin_grades(chain, history.grades_at(window.as_of), inputs.settings)
    yield "grade_pds", _grade_pds(chain, intervals[chain.estimate.estimator], supplied, settings)
    yield from _adjusted_rows(chain, settings)


def _thin_grades(chain: Chain, held_today: Ints, settings: Settings) -> Rows:
    """What a row borrows from the supplied matrix counts towards the minimum."""
    sampling, weights = chain.estimate.sampling, chain.adjustment.benchmark_weights
    if sampling:
        years = sampling.effective_years[:-1]
        borrowed = settings.ratings.shrinkage_years * (weights > 0)
        support = pd.Series(years + borrowed, settings.ratings.scale[:-1])
        outcome = (
            "Its moves and its PD may be far out. Supply a transition_matrix and set "
            "ratings.shrinkage_years, or use a coarser ratings.scale."
        )
        held = support[(years > 0) | np.isin(np.arange(len(years)), held_today)]
        yield too_few("ratings.minimum_obligor_years", held, "obligor-year", settings, outcome)


def _adjusted_rows(chain: Chain, settings: Ratings) -> Rows:
    estimator, migration = chain.estimate.estimator, chain.estimate.migration
    if not np.array_equal(chain.adjustment.matrix, migration.matrix):
        migration = ratings.Migration.from_matrix(
            chain.adjustment.matrix, settings.generator_repair
        )
    if migration.fit and (error := migration.fit.max_error) > 1e-12:
        treatment = (
            "It has no real logarithm, so its generator assumes one move a year."
            if migration.fit.logarithm is None
            else "Its generator is repaired."
        ) + " The effect is the largest one-year error."
        yield "fallbacks", fallbacks("ratings.generator_repair", [estimator], treatment, error)
    yield from migration_rows(estimator, True, migration, None, settings)
    curves = SurvivalCurves.from_cumulative_pds(HORIZONS, migration.cumulative_pd(HORIZONS))
    yield "pd_curves", curve_rows(PdSource.RATING, settings.scale[:-1], curves)


def _grade_pds(
    chain: Chain,
    interval: tuple[Floats, Floats] | None,
    supplied: ratings.TransitionEstimate | None,
    settings: Ratings,
) -> pd.DataFrame:
    steps, benchmark = chain.adjustment, np.nan
    if supplied:
        benchmark = np.where(supplied.unobserved, np.nan, supplied.migration.matrix[:, -1])[:-1]
    lower, upper = (end[:-1, -1] for end in interval) if interval else (np.nan, np.nan)
    return pd.DataFrame(
        {
            "rating": settings.scale[:-1],
            "rank": np.arange(1, len(settings.scale)),
            "estimator": chain.estimate.estimator.value,
            "obligor_years": chain.obligor_years,
            "defaults": chain.defaults,
            "raw_pd": chain.estimate.migration.matrix[:-1, -1],
            "lower": lower,
            "upper": upper,
            "supplied_pd": benchmark,
            "shrunk_pd": steps.shrunk_pds,
            "ordered_pd": steps.ordered_pds,
            "prudent_bound": steps.bounds,
            "pd": steps.pds,
        }
    )
