"""LGD and conversion factors, calibrated to the bank's past defaults."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from ...core.day_count import DAYS_A_YEAR
from ...core.errors import ModelError
from ...core.frames import Frames
from ...core.settings import Settings
from ...core.settings.exposures import Severity
from ...models.arrays import Bools, Floats
from ...models.severity import BetaLaw, Workouts, conversion_factor, workout_lgd
from ..engine.rows import Rows, gathered
from ..engine.stage import Inputs, Skip, fallbacks, stage
from ..shared.segments import segment_of
from ..shared.thin_data import too_few

_YEARS_A_DOWNTURN_YEAR = 5
_FEWEST = "severity.minimum_defaults"


@stage(
    needs=("defaults", "recoveries"),
    writes=("workout_lgds", "lgd_estimates", "fallbacks"),
    settings=("severity", "exposures.lgd_sources"),
    dated=True,
    calibrates=True,
)
def lgd_estimates(inputs: Inputs) -> Frames:
    """Estimate each segment's long-run and downturn LGD from discounted recoveries."""
    return gathered(_lgd_tables(inputs))


@stage(
    needs=("defaults",),
    writes=("ccf_estimates", "fallbacks"),
    settings=("severity", "exposures.ccf_sources"),
    calibrates=True,
)
def ccf_estimates(inputs: Inputs) -> Frames:
    """Estimate each product's conversion factor from drawings before default."""
    defaults = inputs["defaults"]
    committed = defaults[defaults["undrawn_before"] > 0]
    if committed.empty:
        raise Skip("no default gives an undrawn_before")
    return gathered(_ccf_tables(committed, inputs.settings))


def _lgd_tables(inputs: Inputs) -> Rows:
    settings, given = inputs.settings.severity, inputs["defaults"]
    # A line that owed nothing at default tells of drawings, but not of losses.
    defaults = given[given["ead"] > 0].reset_index(drop=True)
    treatment = "This many owed nothing at default, so they give no LGD."
    yield _counted("minimum_defaults", "defaults", treatment, len(given) - len(defaults))
    yield _counted(
        "discount_rate",
        "defaults",
        f"This many give no rate, and are discounted at {settings.discount_rate:g}.",
        defaults["discount_rate"].isna().sum(),
    )
    workouts = _workouts(defaults, inputs)
    yield _counted(
        "maximum_recovery",
        "recoveries",
        "This many are not used: they come before their default, or name none with an EAD.",
        len(inputs["recoveries"]) - len(workouts.value),
    )
    plausible = np.abs(workouts.recovered) <= settings.maximum_recovery
    treatment = "Its cash flows come to this many times its EAD, so it is left out."
    outliers = defaults["default_id"][~plausible], treatment, workouts.recovered[~plausible]
    yield "fallbacks", fallbacks("severity.maximum_recovery", *outliers)

    years = settings.downturn_years or _busiest_years(defaults["date"])
    segments = segment_of(defaults, settings.lgd_by)
    for segment in segments[plausible].unique():
        members = plausible & (segments == segment).to_numpy()
        yield from _segment_lgd(segment, defaults[members], workouts.take(members), years, settings)
        yield from _thin_lgd(segment, defaults[members], workouts.closed[members], inputs.settings)


def _thin_lgd(segment: str, defaults: pd.DataFrame, closed: Bools, settings: Settings) -> Rows:
    subject, used = f"the LGD of {segment}", set(settings.exposures.lgd_sources) != {"exposure"}
    yield _thin(subject, defaults, settings, used)
    if len(defaults) >= settings.severity.minimum_defaults:
        outcome = "Its other workouts are open, and what they have yet to recover is a guess."
        count = {subject: closed.sum()}
        yield too_few(_FEWEST, count, "closed workout", settings, outcome, warn=used)


def _thin(
    subject: str, defaults: pd.DataFrame, settings: Settings, used: bool
) -> tuple[str, pd.DataFrame]:
    if len(defaults) < settings.severity.minimum_defaults:
        count = {subject: len(defaults)}
        return too_few(_FEWEST, count, "default", settings, "It is not used.", warn=False)
    years = {subject: defaults["date"].dt.year.nunique()}
    outcome = "That is no long-run average. Deliver defaults from a whole cycle."
    return too_few("severity.minimum_years", years, "year", settings, outcome, warn=used)


def _workouts(defaults: pd.DataFrame, inputs: Inputs) -> Workouts:
    rate = defaults["discount_rate"].fillna(inputs.settings.severity.discount_rate)
    cases = defaults.assign(case=defaults.index, rate=rate, start=defaults["date"])
    flows = inputs["recoveries"].merge(cases.drop(columns="date"), on="default_id")
    flows = flows[flows["date"] >= flows["start"]]
    case, day = flows["case"].to_numpy(), (flows["date"] - flows["start"]).dt.days.to_numpy()
    net = (flows["amount"] - flows["cost"].fillna(0)) / flows["ead"]
    value = net / (1 + flows["rate"]) ** (day / DAYS_A_YEAR)

    today = pd.Timestamp(inputs.as_of)
    closed = defaults["closed_date"] <= today
    days = np.array((defaults["closed_date"].where(closed, today) - defaults["date"]).dt.days)
    # Cash that comes after a write-off still counts.
    np.maximum.at(days, case, day)
    return Workouts(days, closed.to_numpy(), case, day, value.to_numpy())


def _busiest_years(dates: pd.Series) -> tuple[int, ...]:
    """The fifth of the years with the most defaults. A shorter history shows no downturn."""
    counts = dates.dt.year.value_counts().sort_index()
    span = counts.index[-1] - counts.index[0] + 1 if len(counts) else 0
    return tuple(counts.nlargest(span // _YEARS_A_DOWNTURN_YEAR).index)


def _segment_lgd(
    segment: str,
    defaults: pd.DataFrame,
    workouts: Workouts,
    years: tuple[int, ...],
    settings: Severity,
) -> Rows:
    result = workout_lgd(workouts)
    cases = defaults.assign(
        segment=segment,
        default_date=defaults["date"],
        closed=workouts.closed,
        recovered=workouts.recovered,
        expected_recovery=result.expected_recovery,
        lgd=result.lgds,
    )
    yield "workout_lgds", cases

    lgd, stressed = _mean_loss(result.lgds), defaults["date"].dt.year.isin(years).to_numpy()
    if stressed.sum() >= settings.minimum_defaults:
        downturn = max(_mean_loss(result.lgds[stressed]), lgd)
        basis = "observed" if downturn > lgd else "long_run"
        margin = workout_lgd(workouts.take(stressed)).margin if downturn > lgd else result.margin
    else:
        downturn, basis, margin = min(lgd + settings.downturn_add_on, 1), "add_on", np.nan
        treatment = (
            f"A downturn holds {stressed.sum()} of its defaults, and {_FEWEST} is "
            f"{settings.minimum_defaults}, so its LGD is raised by this."
        )
        yield (
            "fallbacks",
            fallbacks("severity.downturn_add_on", [segment], treatment, downturn - lgd),
        )

    final = np.clip(result.lgds[workouts.closed], 0, 1)
    fit = BetaLaw.by_moments if settings.beta_fit == "moments" else BetaLaw.by_likelihood
    try:
        law = fit(final)
        shape = asdict(law) | {"ks_distance": law.distance(final)}
    except ModelError as error:
        shape = {}
        treatment = f"No beta law is fitted to its closed workouts. {error}"
        yield "fallbacks", fallbacks("severity.beta_fit", [segment], treatment)
    row = {
        "segment": segment,
        "defaults": len(defaults),
        "open_workouts": np.sum(~workouts.closed),
        "lgd": lgd,
        "lower": np.maximum(lgd - result.margin, 0),
        "upper": np.minimum(lgd + result.margin, 1),
        "raw_lgd": result.lgds.mean(),
        "downturn_lgd": downturn,
        "downturn_margin": margin,
        "downturn_basis": basis,
        "downturn_years": ", ".join(map(str, sorted(years))) or None,
        "downturn_defaults": stressed.sum(),
        "std_dev": pd.Series(final).std(),
        "usable": len(defaults) >= settings.minimum_defaults,
    }
    yield "lgd_estimates", pd.DataFrame([row | shape])


def _mean_loss(lgds: Floats) -> float:
    return min(float(np.maximum(lgds, 0).mean()), 1)


def _ccf_tables(defaults: pd.DataFrame, project: Settings) -> Rows:
    settings, used = project.severity, "calibrated" in project.exposures.ccf_sources
    limit = defaults["drawn_before"] + defaults["undrawn_before"]
    roomy = defaults["undrawn_before"] >= settings.minimum_undrawn_share * limit
    treatment = "This many had too little undrawn for a stable ratio, and are left out."
    yield _counted("minimum_undrawn_share", "defaults", treatment, (~roomy).sum())
    for segment, rows in defaults[roomy].groupby(segment_of(defaults[roomy], "product")):
        ead, drawn, undrawn = rows[["ead", "drawn_before", "undrawn_before"]].to_numpy().T
        result = conversion_factor(ead, drawn, undrawn, settings.ccf_cap)
        row = asdict(result) | {
            "segment": segment,
            "defaults": len(rows),
            "lower": np.maximum(result.ccf - result.margin, 0),
            "upper": np.minimum(result.ccf + result.margin, settings.ccf_cap),
            "usable": len(rows) >= settings.minimum_defaults,
        }
        yield "ccf_estimates", pd.DataFrame([row])
        yield _thin(f"the conversion factor of {segment}", rows, project, used)


def _counted(setting: str, subject: str, treatment: str, count: int) -> tuple[str, pd.DataFrame]:
    return "fallbacks", fallbacks(
        f"severity.{setting}", [subject] if count else [], treatment, count
    )
