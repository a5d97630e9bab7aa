"""Measures of the credit cycle: from migrations, and from the economy."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ...core.choices.cycle import CycleFactor
from ...core.errors import ModelError
from ...core.frames import Frames
from ...core.settings import Settings
from ...models import cycle
from ...models.arrays import Dates, Floats
from ...models.cycle.macro import usual_gap_days
from ..macro_variables import expected_signs, macro_series, macro_variables
from ..matrix_tables import read_yearly_counts
from ..rating_scale import history_window
from ..rows import Rows, gathered, left_out
from ..stage import Inputs, Skip, fallbacks, stage

# Observations further apart than this cannot fill every quarter.
_LONGEST_QUARTER_DAYS = 100


@stage(
    needs=("yearly_migrations",),
    uses=("macro",),
    writes=("credit_cycle", "cycle_parameters", "macro_years", "fallbacks"),
)
def cycle_index(inputs: Inputs) -> Frames:
    """Find the one factor behind each year's migrations, and regress it on the economy."""
    return gathered(_index_rows(inputs))


def _unless_kalman(settings: Settings) -> str | None:
    wanted = settings.cycle.kalman or settings.cycle.factor == CycleFactor.KALMAN
    return None if wanted else "cycle.kalman is off"


@stage(
    needs=("macro",),
    writes=("credit_cycle", "cycle_parameters", "fallbacks"),
    unless=_unless_kalman,
)
def macro_factor(inputs: Inputs) -> Frames:
    """Estimate the common factor of the macro variables with the Kalman filter."""
    try:
        return gathered(_kalman_rows(inputs))
    except ModelError as error:
        return {"fallbacks": left_out("cycle.variables", [(CycleFactor.KALMAN, error)])}


def _index_rows(inputs: Inputs) -> Rows:
    method, confidence = CycleFactor.MIGRATIONS, inputs.settings.ratings.confidence
    edges = history_window(inputs.as_of, inputs.settings).anniversaries
    try:
        index = cycle.cycle_index(read_yearly_counts(inputs, edges[1:]), confidence)
    except ModelError as error:
        raise Skip(str(error)) from None
    yield _factors(method, edges[1:][index.years], index.factor, index.std_error, index.interval)
    rho = index.correlation
    yield _parameters(method, ["correlation"], rho.value, lower=rho.lower, upper=rho.upper)

    factor = np.full(len(edges) - 1, np.nan)
    factor[index.years] = index.factor
    try:
        yield _coefficients(method, ["persistence"], cycle.persistence(factor, confidence))
    except ModelError as error:
        yield "fallbacks", left_out("cycle.persistence", [(method, error)])
    if inputs.settings.cycle.variables:
        try:
            yield from _regression_rows(factor, edges, inputs)
        except ModelError as error:
            yield "fallbacks", left_out("cycle.variables", [(CycleFactor.MACRO_REGRESSION, error)])


def _regression_rows(factor: Floats, edges: Dates, inputs: Inputs) -> Rows:
    method, confidence = CycleFactor.MACRO_REGRESSION, inputs.settings.ratings.confidence
    years = macro_variables(inputs["macro"], edges, inputs.settings.cycle)
    used = np.isfinite(factor) & years.notna().all(axis=1).to_numpy()
    fit = cycle.macro_regression(factor[used], years.to_numpy()[used], confidence)

    agrees = fit.coefficients[1:] * expected_signs(inputs.settings.cycle) >= 0
    yield _coefficients(
        method,
        ["intercept"] + ["coefficient"] * len(agrees),
        fit,
        variable=[None, *years.columns],
        sign_as_expected=[None, *agrees.tolist()],
    )
    measures = {
        "residual_std": fit.residual_std,
        "r_squared": fit.r_squared,
        "durbin_watson": fit.durbin_watson,
        "years": used.sum(),
    }
    yield _parameters(method, list(measures), list(measures.values()))
    yield _factors(method, edges[1:][used], fit.fitted, fit.forecast_errors, fit.forecast_interval)
    values = years[used].rename_axis("year_end").melt(ignore_index=False)
    yield "macro_years", values.reset_index()
    if lost := int(np.isfinite(factor).sum() - used.sum()):
        treatment = "Years that a variable does not cover are left out. The effect is their number."
        yield "fallbacks", fallbacks("cycle.variables", [method], treatment, lost)


def _kalman_rows(inputs: Inputs) -> Rows:
    method, settings, macro = CycleFactor.KALMAN, inputs.settings, inputs["macro"]
    gaps = [usual_gap_days(macro_series(macro, name)[0]) for name in settings.cycle.variables]
    periods_a_year = 4 if max(gaps, default=0) <= _LONGEST_QUARTER_DAYS else 1
    edges = _calendar_ends(inputs, periods_a_year)
    series = macro_variables(macro, edges, settings.cycle)
    series = series[series.notna().any(axis=1).cummax()]
    signs, confidence = expected_signs(settings.cycle), settings.ratings.confidence
    limit, dynamics = settings.cycle.outlier_limit, settings.cycle.own_dynamics
    fit = cycle.common_factor(series.to_numpy(), signs, confidence, limit, dynamics)

    yield _factors(method, series.index.to_numpy(), fit.factor, fit.std_error, fit.interval)
    margin = ndtri(0.5 + confidence / 2) * fit.parameter_errors
    yield _parameters(
        method,
        ["persistence", *np.repeat(["loading", "ar", "ma", "noise_std"], len(signs))],
        fit.parameters,
        variable=[None, *list(series.columns) * 4],
        std_error=fit.parameter_errors,
        lower=fit.parameters - margin,
        upper=fit.parameters + margin,
        sign_as_expected=[None, *(fit.loadings * signs >= 0).tolist(), *[None] * 3 * len(signs)],
    )
    yield _parameters(method, ["periods_a_year"], periods_a_year)
    treatment = "Its outliers are held to the limit. The effect is their number."
    held = fit.outliers > 0
    notes = fallbacks("cycle.outlier_limit", series.columns[held], treatment, fit.outliers[held])
    yield "fallbacks", notes


def _calendar_ends(inputs: Inputs, periods_a_year: int) -> Dates:
    """The ends of the calendar periods of the history, up to the last that is over."""
    months = 12 // periods_a_year
    month = (np.datetime64(inputs.as_of) + 1).astype("datetime64[M]")
    back = np.arange(inputs.settings.ratings.history_years * periods_a_year, -1, -1)
    return (month - month.astype(int) % months - months * back).astype("datetime64[D]") - 1


def _factors(
    method: CycleFactor,
    ends: Dates,
    factor: Floats,
    std_error: Floats,
    interval: tuple[Floats, Floats],
) -> tuple[str, pd.DataFrame]:
    rows = pd.DataFrame({"period_end": ends, "factor": factor, "std_error": std_error})
    return "credit_cycle", rows.assign(method=method.value, lower=interval[0], upper=interval[1])


def _parameters(
    method: CycleFactor, names: list[str], values: object, **columns: object
) -> tuple[str, pd.DataFrame]:
    rows = {"method": method.value, "parameter": names, "value": values}
    return "cycle_parameters", pd.DataFrame(rows | columns)


def _coefficients(
    method: CycleFactor, names: list[str], fit: cycle.Regression, **columns: object
) -> tuple[str, pd.DataFrame]:
    lower, upper = fit.interval
    errors = {"std_error": fit.std_errors, "lower": lower, "upper": upper, "p_value": fit.p_values}
    return _parameters(method, names, fit.coefficients, **errors, **columns)
