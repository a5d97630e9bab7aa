"""Measures of the credit cycle: from migrations, and from the economy."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ....core.choices.cycle import CycleFactor
from ....core.day_count import DAYS_A_YEAR
from ....core.errors import ModelError
from ....core.frames import Frames
from ....core.settings import Settings
from ....core.wording import counted
from ....models import cycle, ratings
from ....models.arrays import Dates, Floats
from ....models.cycle.macro import usual_gap_days
from ....models.ratings.window import last_weekdays, month_ends
from ...engine.rows import Rows, gathered, left_out
from ...engine.stage import Inputs, Skip, fallbacks, stage
from ...shared.macro_variables import expected_signs, last_covered, macro_series, macro_variables
from ...shared.matrices import read_yearly_counts
from ...shared.rating_scale import history_window, read_history
from ...shared.thin_data import too_few

# Observations further apart than this cannot fill every quarter.
_LONGEST_QUARTER_DAYS = 100
_NEWS_DAYS, _LARGE_STEP = 89, 0.2


@stage(
    needs=("yearly_migrations",),
    uses=("macro", "ratings"),
    writes=("credit_cycle", "cycle_parameters", "macro_years", "fallbacks"),
    settings=("cycle", "ratings"),
    dated=True,
    calibrates=True,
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
    settings=("cycle", "ratings"),
    dated=True,
    unless=_unless_kalman,
    calibrates=True,
)
def macro_factor(inputs: Inputs) -> Frames:
    """Estimate the common factor of the macro variables with the Kalman filter."""
    try:
        return gathered(_kalman_rows(inputs))
    except ModelError as error:
        chosen = inputs.settings.cycle.factor == CycleFactor.KALMAN
        return {
            "fallbacks": left_out("cycle.variables", [(CycleFactor.KALMAN, error)], warn=chosen)
        }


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
    yield from _doubts_of_index(index, inputs.settings)

    factor = np.full(len(edges) - 1, np.nan)
    factor[index.years] = index.factor
    try:
        yield _coefficients(method, ["persistence"], cycle.persistence(factor, confidence))
    except ModelError as error:
        yield "fallbacks", left_out("cycle.persistence", [(method, error)])
    if inputs.settings.cycle.variables:
        try:
            yield from _regression_rows(inputs)
        except ModelError as error:
            failure = [(CycleFactor.MACRO_REGRESSION, error)]
            yield "fallbacks", left_out("cycle.variables", failure, warn=True)


def _doubts_of_index(index: cycle.CycleIndex, settings: Settings) -> Rows:
    remedy = (
        "So short a history understates the cycle, in point-in-time PDs, provisions and stress "
        "tests. Deliver a longer one, or set cycle.correlation and cycle.persistence."
    )
    estimated = None in (settings.cycle.correlation, settings.cycle.persistence)
    years = {"the cycle's index": len(index.years)}
    yield too_few("cycle.minimum_years", years, "year", settings, remedy, warn=estimated)
    if index.correlation.lower == 0 and settings.cycle.correlation is None:
        treatment = (
            "The migrations are too few to show a cycle: its correlation is "
            f"{index.correlation.value:.3f}, and could be anything from 0 to "
            f"{index.correlation.upper:.3f}. Scenarios may hardly move PDs. Set cycle.correlation."
        )
        subject, value = ["the cycle's index"], index.correlation.value
        yield "fallbacks", fallbacks("cycle.correlation", subject, treatment, value, warn=True)


def _regression_rows(inputs: Inputs) -> Rows:
    """Both sides are cut at the same year ends, which the run's date does not move."""
    method, settings = CycleFactor.MACRO_REGRESSION, inputs.settings
    macro, confidence = inputs["macro"], settings.ratings.confidence
    known_to = last_covered(macro, settings.cycle).min()
    edges = _calendar_ends(inputs, known_to, 1, settings.cycle.year_end_month)
    window = ratings.Window(edges[-1], settings.ratings.history_years)
    index = cycle.cycle_index(ratings.yearly_counts(read_history(inputs), window)[:, :, :-1])
    years = macro_variables(macro, edges, settings.cycle).iloc[index.years]
    used = years.notna().all(axis=1).to_numpy()
    years, factor = years[used], index.factor[used]

    # The latest twelve months of macro say where the cycle stands, and take no part in the fit.
    latest = ratings.Window(min(known_to, np.datetime64(inputs.as_of)), 1).anniversaries
    recent = macro_variables(macro, latest, settings.cycle).dropna()
    shown = pd.concat([years, recent[recent.index > years.index.max()]])
    target = np.append(factor, np.full(len(shown) - len(years), np.nan))
    fit = cycle.macro_regression(target, shown.to_numpy(), confidence)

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
    ends = shown.index.to_numpy()
    yield _factors(method, ends, fit.fitted, fit.forecast_errors, fit.forecast_interval)
    values = years.rename_axis("year_end").melt(ignore_index=False).reset_index()
    yield "macro_years", values.assign(factor=np.tile(factor, len(agrees)))
    if lost := int(np.sum(~used)):
        treatment = "Years that a variable does not cover are left out. The effect is their number."
        yield "fallbacks", fallbacks("cycle.variables", [method], treatment, lost)
    yield from _doubts_of_regression(fit, settings)
    is_news = known_to - years.index.max().to_datetime64() < np.timedelta64(_NEWS_DAYS, "D")
    yield from _pull_of_last_year(fit, factor, years, warn=bool(is_news))


def _pull_of_last_year(
    fit: cycle.Regression, factor: Floats, years: pd.DataFrame, *, warn: bool
) -> Rows:
    """A year enters the fit whole, so scenarios take a step when `macro` completes it."""
    try:
        before = cycle.macro_regression(factor[:-1], years.to_numpy()[:-1]).coefficients[1:]
    except ModelError:
        return
    after, swings = fit.coefficients[1:], (years - years.mean()).to_numpy()
    step = float(np.linalg.norm(swings @ (after - before)) / np.linalg.norm(swings @ after))
    if step > _LARGE_STEP:
        most = int(np.argmax(np.abs(after - before) * swings.std(axis=0)))
        treatment = (
            f"It moved the coefficient of {years.columns[most]} from {before[most]:.3g} to "
            f"{after[most]:.3g} as it entered the cycle's regression, and every macro scenario "
            "with it. The effect is the relative change in the fitted cycle."
        )
        subject = f"the year to {years.index.max():%Y-%m-%d}"
        yield "fallbacks", fallbacks("cycle.year_end_month", [subject], treatment, step, warn=warn)


def _doubts_of_regression(fit: cycle.Regression, settings: Settings) -> Rows:
    subject, years, variables = "the cycle's regression", len(fit.residuals), len(fit.p_values) - 1
    remedy = "Every macro scenario rests on it. Deliver a longer history, or use fewer variables."
    if years < settings.cycle.minimum_years:
        yield too_few("cycle.minimum_years", {subject: years}, "year", settings, remedy)
    elif years < settings.cycle.years_per_variable * variables:
        treatment = (
            f"It has {years} years for {counted(variables, 'variable')}, and "
            f"cycle.years_per_variable is {settings.cycle.years_per_variable}. {remedy}"
        )
        yield (
            "fallbacks",
            fallbacks("cycle.years_per_variable", [subject], treatment, years, warn=True),
        )
    elif fit.joint_p_value > 1 - settings.ratings.confidence:
        treatment = (
            f"Over {years} years its variables explain no more than chance might: R squared is "
            f"{fit.r_squared:.2f}, with a p-value of {fit.joint_p_value:.2f}. Every macro scenario "
            "rests on it. Choose other cycle.variables, or give scenarios a credit_factor."
        )
        yield (
            "fallbacks",
            fallbacks("cycle.variables", [subject], treatment, fit.joint_p_value, warn=True),
        )


def _kalman_rows(inputs: Inputs) -> Rows:
    method, settings, macro = CycleFactor.KALMAN, inputs.settings, inputs["macro"]
    gaps = [usual_gap_days(macro_series(macro, name)[0]) for name in settings.cycle.variables]
    periods_a_year = 4 if max(gaps, default=0) <= _LONGEST_QUARTER_DAYS else 1
    known_to = last_covered(macro, settings.cycle).max() if gaps else np.datetime64(inputs.as_of)
    edges = _calendar_ends(inputs, known_to, periods_a_year, settings.cycle.year_end_month)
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

    subject, chosen = "the Kalman factor", settings.cycle.factor == method
    remedy = 'Deliver a longer history, or set cycle.own_dynamics = "noise" to fit fewer terms.'
    years = {subject: series.count().min() / periods_a_year}
    yield too_few("cycle.minimum_years", years, "year", settings, remedy, warn=chosen)
    if np.isnan(fit.parameter_errors).all():
        treatment = f"The data do not fix its parameters, so its interval is too narrow. {remedy}"
        yield "fallbacks", fallbacks("cycle.own_dynamics", [subject], treatment, warn=chosen)


def _calendar_ends(
    inputs: Inputs, known_to: np.datetime64, periods_a_year: int, year_end_month: int
) -> Dates:
    """The ends of the periods of the history, up to the last that is over and that macro covers.

    So the window moves when macro's figures arrive. It waits for them for a year at most.
    """
    months, today = 12 // periods_a_year, np.array([inputs.as_of], "datetime64[D]")
    over = np.where(today >= last_weekdays(today), month_ends(today), today)[0]
    month = (np.clip(known_to, over - DAYS_A_YEAR, over) + 1).astype("datetime64[M]") - 1
    last = month - (month.astype(int) + 1 - year_end_month) % months
    back = np.arange(inputs.settings.ratings.history_years * periods_a_year, -1, -1)
    return month_ends(last - months * back)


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
