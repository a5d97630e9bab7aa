"""PD term structures from the times to default themselves, with no Markov assumption."""

import numpy as np
import pandas as pd

from ....core.choices.pd_sources import PdSource
from ....core.choices.ratings import Law
from ....core.errors import ModelError
from ....core.frames import Frames
from ....core.settings import Settings
from ....models import ratings
from ....models.arrays import Floats
from ....models.curves import SurvivalCurves
from ...engine.rows import Rows, gathered, left_out
from ...engine.stage import Inputs, Skip, fallbacks, stage
from ...shared.matrices import adjusted_migration
from ...shared.pd_curves import HORIZONS, curve_rows
from ...shared.rating_scale import history_window, read_history
from ...shared.thin_data import too_few

_YEARS = np.arange(1.0, HORIZONS[-1] + 1)


@stage(
    needs=("ratings",),
    uses=("transition_matrices", "transition_generators"),
    writes=("mortality_tables", "default_laws", "pd_curves", "fallbacks"),
    settings=("mortality", "ratings", "obligors.pd_sources"),
    dated=True,
    calibrates=True,
)
def mortality(inputs: Inputs) -> Frames:
    """Build each grade's mortality table, and fit parametric laws to its times to default."""
    return gathered(_rows(inputs))


def _rows(inputs: Inputs) -> Rows:
    settings, options = inputs.settings, inputs.settings.mortality
    window = history_window(inputs.as_of, settings)
    by_grade = ratings.lives_by_grade(read_history(inputs), window, options.cohorts)
    lives = dict(zip(settings.ratings.scale[:-1], by_grade, strict=True))
    if not any(one.defaulted.any() for one in by_grade):
        raise Skip("the rating history holds no default")

    tables, problems = {}, []
    for grade in lives:
        try:
            tables[grade] = ratings.mortality_table(
                lives[grade], _YEARS, options.fewest_obligors, settings.ratings.confidence
            )
        except ModelError as error:
            problems.append((grade, error))
    yield "fallbacks", left_out("mortality.fewest_obligors", problems)
    yield from _table_rows(tables, settings)
    yield from _curve_rows(lives, tables, inputs)
    yield from _law_rows(lives, tables, settings)


def _table_rows(tables: dict[str, ratings.MortalityTable], settings: Settings) -> Rows:
    names = ("at_risk", "defaults", "censored", "mortality_rate", "cumulative_pd", "std_error")
    for grade, table in tables.items():
        lower, upper = table.interval
        rows = {"rating": grade, "horizon_years": table.end_years, "lower": lower, "upper": upper}
        yield "mortality_tables", pd.DataFrame(rows | {n: getattr(table, n) for n in names})
    short = {g: t.end_years[-1] for g, t in tables.items() if t.end_years[-1] < HORIZONS[-1]}
    treatment = "Its curve goes on at its table's mean hazard. The effect is the table's years."
    yield "fallbacks", fallbacks("mortality.fewest_obligors", short, treatment, short.values())


def _curve_rows(
    lives: dict[str, ratings.Lives], tables: dict[str, ratings.MortalityTable], inputs: Inputs
) -> Rows:
    """The chain learns of a grade with few defaults from the grades to which it migrates."""
    settings, defaulters = inputs.settings, {}
    curves = {grade: table.curve() for grade, table in tables.items()}
    for grade, table in tables.items():
        within = lives[grade].defaulted & (lives[grade].years <= table.end_years[-1])
        defaulters[grade] = np.unique(lives[grade].obligor[within]).size
    thin = [grade for grade in tables if defaulters[grade] < settings.mortality.fewest_defaults]
    outcome = "Its mortality curve may be far too low."
    if thin and inputs["transition_matrices"]["adjusted"].any():
        outcome = "Its mortality curve is raised to the transition matrix's wherever it is lower."
        of_chain = adjusted_migration(inputs).cumulative_pd(HORIZONS)
        for grade in thin:
            least = of_chain[settings.ratings.scale.index(grade)]
            pds = np.maximum(curves[grade].cumulative_pd(HORIZONS), least)
            curves[grade] = SurvivalCurves.from_cumulative_pds(HORIZONS, pds)
    used = PdSource.MORTALITY in settings.obligors.pd_sources
    outcome += " Use a longer history or a coarser scale."
    yield too_few("mortality.fewest_defaults", defaulters, "default", settings, outcome, warn=used)
    yield from _floored_rows(PdSource.MORTALITY, curves, settings)


def _law_rows(
    lives: dict[str, ratings.Lives], tables: dict[str, ratings.MortalityTable], settings: Settings
) -> Rows:
    problems = []
    for law in sorted(set(settings.mortality.laws)):
        fits: dict[str, ratings.LawFit] = {}
        for grade, table in tables.items():
            try:
                fits[grade] = ratings.fit_law(law, lives[grade], table, settings.mortality.fitting)
            except ModelError as error:
                problems.append((grade, error))
        names = ("rate", "shape", "aic", "max_error")
        rows = pd.DataFrame({n: [getattr(f, n) for f in fits.values()] for n in names}, dtype=float)
        yield "default_laws", rows.assign(rating=list(fits), law=law.value)
        if law != Law.EXPONENTIAL:
            curves = {grade: fit.curve(HORIZONS) for grade, fit in fits.items()}
            ends = [fit.interval(HORIZONS, settings.ratings.confidence) for fit in fits.values()]
            known = [pair for pair in ends if pair]
            bounds = dict(zip(("lower", "upper"), np.hstack(known), strict=True)) if known else {}
            yield from _floored_rows(PdSource(law), curves, settings, **bounds)
    yield "fallbacks", left_out("mortality.laws", problems)


def _floored_rows(
    source: PdSource, curves: dict[str, SurvivalCurves], settings: Settings, **bounds: Floats
) -> Rows:
    """Each grade's curve, nowhere below that of a constant `ratings.minimum_pd`."""
    if not curves:
        return
    grades, pds = list(curves), SurvivalCurves.stack(list(curves.values())).cumulative_pd(HORIZONS)
    least = SurvivalCurves.from_one_year_pds(settings.ratings.minimum_pd).cumulative_pd(HORIZONS)
    floored = SurvivalCurves.from_cumulative_pds(HORIZONS, np.maximum(pds, least))
    yield "pd_curves", curve_rows(source, grades, floored).assign(**bounds)
    rise = (least - pds).max(axis=1)
    treatment = f"Its {source} curve is raised to the minimum. The effect is the largest rise."
    raised = np.array(grades)[rise > 0]
    yield "fallbacks", fallbacks("ratings.minimum_pd", raised, treatment, rise[rise > 0])
