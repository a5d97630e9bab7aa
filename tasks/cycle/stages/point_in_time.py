"""The adjusted matrix and its PD curves, given where the cycle stands."""

import numpy as np
import pandas as pd

from ....core.choices.cycle import CycleFactor
from ....core.choices.pd_sources import PdSource
from ....core.day_count import DAYS_A_YEAR
from ....core.frames import Frames
from ....models import cycle
from ...engine.rows import Rows, gathered
from ...engine.stage import Inputs, Skip, fallbacks, stage
from ...shared.matrices import adjusted_migration, cells
from ...shared.pd_curves import HORIZONS, curve_rows
from ...shared.scenarios import cycle_correlation, cycle_parameter

_HIGHEST_PERSISTENCE = 0.95


@stage(
    needs=("transition_matrices", "transition_generators", "credit_cycle", "cycle_parameters"),
    writes=("point_in_time_matrices", "pd_curves", "cycle_parameters", "fallbacks"),
    settings=("cycle", "ratings.scale"),
    dated=True,
    calibrates=True,
)
def point_in_time(inputs: Inputs) -> Frames:
    """Shift the transition matrix by the factor that is expected in each coming year."""
    return gathered(_rows(inputs))


def _rows(inputs: Inputs) -> Rows:
    settings, grades = inputs.settings.cycle, inputs.settings.ratings.scale
    factors = inputs["credit_cycle"]
    factors = factors[factors["method"] == settings.factor]
    matrix, correlation = adjusted_migration(inputs).matrix, cycle_correlation(inputs)
    if factors.empty:
        raise Skip(f"cycle.factor is {settings.factor}, which was not estimated")
    if correlation is None:
        raise Skip("no migrations give a correlation, and cycle.correlation is unset")

    periods_a_year = int(cycle_parameter(inputs, settings.factor, "periods_a_year") or 1)
    persistence = settings.persistence
    if persistence is None:
        method = (
            settings.factor if settings.factor == CycleFactor.KALMAN else CycleFactor.MIGRATIONS
        )
        estimate = cycle_parameter(inputs, method, "persistence")
        persistence = min(max(estimate or 0.0, 0.0) ** periods_a_year, _HIGHEST_PERSISTENCE)
        if estimate is None or estimate < 0 or persistence == _HIGHEST_PERSISTENCE:
            treatment = "Its persistence is unknown or out of range. The effect is the one used."
            yield "fallbacks", fallbacks("cycle.persistence", [method], treatment, persistence)

    latest = factors.sort_values("period_end").iloc[-1]
    age_years = (pd.Timestamp(inputs.as_of) - latest["period_end"]).days / DAYS_A_YEAR
    mean, variance = cycle.factor_outlook(
        latest["factor"],
        latest["std_error"],
        persistence,
        int(HORIZONS[-1]),
        periods_a_year,
        age_years,
    )
    matrices = cycle.expected_matrices(matrix, correlation, mean, variance)
    shown = np.arange(settings.matrix_years)[:, None, None]
    rows = cells(
        grades,
        grades,
        year=shown + 1,
        factor_mean=mean[shown],
        factor_std=np.sqrt(variance)[shown],
        probability=matrices[: settings.matrix_years],
    )
    yield "point_in_time_matrices", rows
    yield "pd_curves", curve_rows(PdSource.POINT_IN_TIME, grades[:-1], cycle.curves_along(matrices))
    used = {"correlation": correlation, "persistence": persistence, "factor": latest["factor"]}
    rows = pd.DataFrame({"parameter": list(used), "value": list(used.values())})
    yield "cycle_parameters", rows.assign(method="point_in_time")
