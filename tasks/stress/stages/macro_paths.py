"""The bank along each macro scenario, quarter by quarter."""

import math

import numpy as np
import pandas as pd

from ....core.choices.cycle import CycleFactor
from ....core.errors import ModelError
from ....core.frames import Frames, in_order_of
from ....core.wording import treated
from ....models.provisions import Outlook
from ...capital.adequacy import ADEQUACY_USES
from ...capital.position import POSITION_SETTINGS, POSITION_USES
from ...engine.rows import Rows, gathered, left_out
from ...engine.stage import Inputs, Skip, fallbacks, stage
from ...shared.matrices import cells
from ...shared.scenarios import (
    SCENARIO_USES,
    FactorPath,
    cycle_parameter,
    factor_path,
    scenario_names,
)
from ..accounts import quarterly_measures
from ..detail import largest_rows
from ..figures import against, measure_rows, totals_of, unstressed
from ..projection import Projected, Projection

_SETTING = "stress.paths.scenarios"


@stage(
    needs=("scenarios", "book", "ecl", "exposure_risk", "capital_summary"),
    uses=(
        *("obligor_risk", "pd_curves", "transition_matrices", "transition_generators"),
        *(*SCENARIO_USES, *POSITION_USES, *ADEQUACY_USES),
    ),
    writes=(
        *("stress_results", "projected_exposures", "stress_matrices", "stress_grades"),
        "fallbacks",
    ),
    settings=(
        *("stress.paths", "stress.exposure_rows", "cycle", "obligors", "provisions"),
        *("portfolio.pools", *POSITION_SETTINGS),
    ),
    dated=True,
    unless=lambda s: f"{_SETTING} is empty" if s.stress.paths.scenarios == () else None,
)
def stress_paths(inputs: Inputs) -> Frames:
    """Project migration, losses, provisions, RWA and capital along each macro scenario."""
    return gathered(_rows(inputs))


def _rows(inputs: Inputs) -> Rows:
    terms, paths = inputs.settings.stress.paths, []
    if (inputs["ecl"]["stage"] == 3).all():
        raise Skip("every obligor is in default")
    for name in sorted(set(terms.scenarios or scenario_names(inputs))):
        try:
            paths.append(factor_path(inputs, name, 4, math.ceil(terms.quarters / 4)))
        except ModelError as error:
            if terms.scenarios:
                raise
            yield "fallbacks", left_out(_SETTING, [(name, error)])
    if not paths:
        return
    projection = Projection(inputs)
    yield from (("fallbacks", note) for note in _assumed(projection, inputs))
    means = [path.mean[None, : terms.quarters] for path in paths]
    outlooks = [
        Outlook(mean, np.full(mean.shape, min(path.std, 1) ** 2))
        for path, mean in zip(paths, means, strict=True)
    ]
    for path, projected in zip(paths, projection.along(outlooks), strict=True):
        for table, rows in _scenario_rows(path, projected, projection, inputs):
            yield table, rows.assign(scenario=path.scenario)


def _scenario_rows(
    path: FactorPath, projected: Projected, projection: Projection, inputs: Inputs
) -> Rows:
    quarters, scale = inputs.settings.stress.paths.quarters, inputs.settings.ratings.scale
    mean, ends, std = path.mean[:quarters], path.period_ends[:quarters], min(path.std, 1)
    today = measure_rows(totals_of(inputs))
    measures = quarterly_measures(projected.totals, ends, inputs)
    periods = [
        today,
        *(
            measure_rows({"factor": factor, "factor_std": std} | quarter)
            for factor, quarter in zip(mean, measures, strict=True)
        ),
    ]
    days = pd.DatetimeIndex([np.datetime64(inputs.as_of), *ends])
    rows = pd.concat(periods, keys=range(len(periods)), names=["period"]).reset_index(0)
    rows = rows.assign(period_end=days.take(rows["period"].to_numpy()), kind="path")
    yield "stress_results", against(rows, today)
    yield "projected_exposures", _detail(projected, projection, inputs).assign(period=len(mean))
    if len(mean) < quarters:
        treatment = f"It covers only this many of {quarters} quarters, and one fewer each quarter."
        yield "fallbacks", fallbacks("stress.paths.quarters", [path.scenario], treatment, len(mean))
    if path.std:
        fit = cycle_parameter(inputs, CycleFactor.MACRO_REGRESSION, "r_squared")
        treatment = (
            "It reaches the book only by the cycle's regression. The effect is its R squared."
        )
        yield "fallbacks", fallbacks("cycle.variables", [path.scenario], treatment, fit)
    if projected.matrices is None:
        return
    period = np.arange(1, len(mean) + 1)
    matrices = cells(scale, scale, period=period[:, None, None], probability=projected.matrices)
    yield "stress_matrices", matrices
    by_grade = pd.DataFrame(projected.by_grade, pd.Index(period, name="period"), list(scale[:-1]))
    yield "stress_grades", by_grade.reset_index().melt("period", None, "rating", "ead")
    if projected.repair_error > 1e-12:
        treatment = (
            "A shifted matrix has no exact quarterly root. The effect is the largest error in a "
            "year's probability."
        )
        yield "fallbacks", fallbacks(_SETTING, [path.scenario], treatment, projected.repair_error)


def _detail(projected: Projected, projection: Projection, inputs: Inputs) -> pd.DataFrame:
    final, book, ladder = projected.final, projection.book, projection.ladder
    ecl, today = (in_order_of(book, inputs[t], "exposure_id") for t in ("ecl", "exposure_risk"))
    failed = book["defaulted"]
    held = inputs.settings.stress.paths.defaults == "held"
    by_rating = projection.migrates & (ladder is not None and ladder.by_rating(book))
    rule = np.select([failed, by_rating, projection.migrates], [0, 1, 2], 3)
    grades = pd.Series(pd.Index(inputs.settings.ratings.scale).take(projection.start))
    provision = final["stage_1_ecl"] + final["stage_2_ecl"] + held * final["new_loss"]
    rows = book[["exposure_id", "obligor_id", "pd", "lgd"]].assign(
        rule=pd.Index(["in_default", "rating", "nearest_grade", "only_default"]).take(rule),
        from_rating=grades.where(projection.migrates),
        defaulted_share=final["new_ead"] / book["ead"],
        stressed_lgd=final["new_loss"] / final["new_ead"],
    )
    amounts = {
        "credit_loss": final["new_loss"],
        "stage_2_ead": final["stage_2_ead"],
        "ecl": ecl["ecl"].where(failed, provision + ecl["overlay"]),
        "base_ead": book["ead"],
        "base_ecl": ecl["ecl"],
    }
    for rwa in ("sa_rwa", "irb_rwa"):
        amounts[rwa] = today[rwa].where(failed, final[rwa] + held * final[f"new_{rwa}"])
        amounts[f"base_{rwa}"] = today[rwa]
    cost = (amounts["ecl"] - ecl["ecl"] + (not held) * final["new_loss"]).to_numpy()
    most = inputs.settings.stress.exposure_rows
    return largest_rows(rows.assign(**amounts), cost, most, list(amounts))


def _assumed(projection: Projection, inputs: Inputs) -> list[pd.DataFrame]:
    book = projection.book
    held = ~projection.migrates & ~book["defaulted"]
    who, why = "retail exposures and pools", "do not migrate"
    if projection.ladder is None:
        who, why = "all exposures", "do not migrate, for want of a transition matrix"
    treatment = treated(held.sum(), f"{why}, so only their defaults move RWA")
    notes = [fallbacks(_SETTING, [who] if held.any() else [], treatment, book["ead"][held].sum())]
    if len(guarantees := inputs["guarantees"]):
        treatment = "They keep today's rating and PD. The effect is their number."
        count = guarantees["guarantor_id"].nunique()
        notes.append(fallbacks(_SETTING, ["guarantors"], treatment, count))
    return [*notes, unstressed(_SETTING, inputs, weighed_again=False)]
