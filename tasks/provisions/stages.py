"""Expected credit loss under IFRS 9 or CECL."""

import numpy as np
import pandas as pd

from ...core.choices.provisions import StageReason
from ...core.frames import Frames
from ...core.settings import Settings
from ...models import provisions as model
from ...models.arrays import Floats
from ...models.provisions.batches import whole_years
from ...models.provisions.staging import hazard_ratio
from ..engine.stage import Inputs, stage
from ..shared.scenarios import SCENARIO_USES
from .curves import loan_curves, long_run_curves
from .notes import assumptions
from .origination import at_origination
from .outlook import Scenarios, weighted_scenarios
from .overlays import apply_overlays
from .tables import ECL
from .terms import book_for_provisions, loans_of, staging_rules

_TOTALS = ["ead", "twelve_month_ecl", "lifetime_ecl", "model_ecl", "overlay", "ecl"]


@stage(
    needs=("book", "obligor_risk"),
    uses=(
        "fx_rates",
        *SCENARIO_USES,
        "scenario_weights",
        "overlays",
        "ratings",
        "pd_curves",
        "transition_matrices",
        "transition_generators",
        "credit_cycle",
    ),
    writes=(
        "ecl",
        "ecl_summary",
        "scenario_ecl",
        "exposure_scenario_ecl",
        "scenario_factors",
        "scenario_pds",
        "overlay_results",
        "overlay_allocations",
        "fallbacks",
    ),
    settings=(
        *("provisions", "cycle", "obligors", "ratings"),
        *("exposures.lgd_sources", "exposures.maturity_years"),
    ),
    dated=True,
)
def provisions(inputs: Inputs) -> Frames:
    """Stage each exposure, weigh its expected credit loss over the scenarios, and add overlays."""
    settings, scenarios = inputs.settings, weighted_scenarios(inputs)
    book = book_for_provisions(inputs)
    shapes = long_run_curves(book, inputs)
    then = at_origination(book, shapes, scenarios, inputs)
    book = book.drop(columns=then.columns, errors="ignore").join(then)
    years = whole_years(book["life_years"].to_numpy()).max()
    curves = loan_curves(book, shapes, scenarios.outlook, years, inputs)
    losses = _losses(book, curves, settings)

    book = _staged(_with_curves(book, curves), losses, scenarios, settings)
    overlay, overlay_tables = apply_overlays(book, inputs)
    book = book.assign(overlay=overlay, ecl=book["model_ecl"] + overlay)
    groups = book.groupby(["stage", "stage_reason"])
    return {
        "ecl_summary": groups[_TOTALS].sum().assign(exposures=groups.size()).reset_index(),
        **_by_scenario(book, losses, scenarios, settings),
        "scenario_factors": _factors(scenarios),
        "scenario_pds": _grade_curves(curves.chain, scenarios, settings),
        **overlay_tables,
        "fallbacks": pd.concat(assumptions(book, scenarios, inputs)),
        "ecl": book[list(ECL.names)],
    }


def _losses(book: pd.DataFrame, curves: model.LoanCurves, settings: Settings) -> model.Losses:
    """An exposure in default loses its best estimate, whatever the scenario."""
    losses = model.expected_losses(loans_of(book), curves, settings.provisions.payments_a_year)
    defaulted = book["defaulted"].to_numpy()
    lost = (book["lgd"] * book["ead"]).to_numpy()[defaulted]
    losses.one_year_pd[:, defaulted] = losses.lifetime_pd[:, defaulted] = 1
    losses.twelve_months[:, defaulted] = losses.lifetime[:, defaulted] = lost
    return losses


def _with_curves(book: pd.DataFrame, curves: model.LoanCurves) -> pd.DataFrame:
    kinds = pd.Index(["default", "migration", "shifted", "unshifted"])
    moved = (curves.correlation > 0) & bool(curves.outlook.mean.size)
    kind = np.select([book["defaulted"], curves.grade >= 0, moved], [0, 1, 2], 3)
    correlation = np.where((kind == 1) | (kind == 2), curves.correlation, np.nan)
    return book.assign(curve=kinds.take(kind), correlation=correlation)


def _staged(
    book: pd.DataFrame, losses: model.Losses, scenarios: Scenarios, settings: Settings
) -> pd.DataFrame:
    one_year, lifetime, twelve_month_ecl, lifetime_ecl = map(scenarios.mean, vars(losses).values())
    indicators = _staging_indicators(book, one_year.clip(max=1), lifetime.clip(max=1), settings)
    stages, reasons = model.assign_stages(indicators, staging_rules(settings))
    standard = settings.provisions.standard
    return book.assign(
        standard=standard.value,
        stage=stages,
        stage_reason=pd.Index([reason.value for reason in StageReason]).take(reasons),
        one_year_pd=indicators.one_year_pd,
        lifetime_pd=indicators.lifetime_pd,
        pd_ratio=hazard_ratio(indicators.lifetime_pd, indicators.origination_lifetime_pd),
        twelve_month_ecl=twelve_month_ecl,
        lifetime_ecl=lifetime_ecl,
        model_ecl=model.allowance(stages, twelve_month_ecl, lifetime_ecl, standard),
    )


def _staging_indicators(
    book: pd.DataFrame, one_year_pd: Floats, lifetime_pd: Floats, settings: Settings
) -> model.StagingIndicators:
    # Whether a balance left after maturity is a default is for exposures.past_maturity to say.
    days = book["days_past_due"]
    days = days.where(book["defaulted"], days.clip(upper=settings.obligors.default_days_past_due))
    # Whatever is known of a loan that was granted today, its risk has had no time to rise.
    then = book["origination_lifetime_pd"].to_numpy()
    then = np.where(np.isnan(then) & (book["age_years"] == 0).to_numpy(), lifetime_pd, then)
    return model.StagingIndicators(
        defaulted=book["defaulted"].to_numpy(bool),
        days_past_due=days.to_numpy(float),
        watch_list=book["watch_list"].eq(True).to_numpy(bool),
        impaired_at_origination=book["impaired_at_origination"].to_numpy(bool),
        life_years=book["life_years"].to_numpy(),
        one_year_pd=one_year_pd,
        lifetime_pd=lifetime_pd,
        origination_lifetime_pd=then,
    )


def _by_scenario(
    book: pd.DataFrame, losses: model.Losses, scenarios: Scenarios, settings: Settings
) -> Frames:
    horizons = losses.twelve_months, losses.lifetime, settings.provisions.standard
    indicators = _staging_indicators(book, losses.one_year_pd, losses.lifetime_pd, settings)
    alone, _ = model.assign_stages(indicators, staging_rules(settings))
    amounts = {
        "twelve_month_ecl": losses.twelve_months,
        "lifetime_ecl": losses.lifetime,
        "model_ecl": model.allowance(book["stage"].to_numpy(), *horizons),
    }
    totals = {name: values.sum(axis=1) for name, values in amounts.items()} | {
        "scenario": scenarios.names,
        "issued": [path.issued for path in scenarios.forecasts] or None,
        "weight": scenarios.weights,
        "standalone_ecl": model.allowance(alone, *horizons).sum(axis=1),
        "standalone_stage_2_ead": np.sum((alone == 2) * book["ead"].to_numpy(), axis=1),
    }
    tables = {"scenario_ecl": pd.DataFrame(totals)}
    if (paths := len(scenarios.names)) > 1:
        values = amounts | {"one_year_pd": losses.one_year_pd, "lifetime_pd": losses.lifetime_pd}
        keys = {
            "exposure_id": pd.concat([book["exposure_id"]] * paths, ignore_index=True),
            "scenario": pd.array(scenarios.names, dtype="str").repeat(len(book)),
        }
        columns = keys | {name: each.ravel() for name, each in values.items()}
        tables["exposure_scenario_ecl"] = pd.DataFrame(columns, copy=False)
    return tables


def _factors(scenarios: Scenarios) -> pd.DataFrame:
    mean, variance = scenarios.outlook.mean, scenarios.outlook.variance
    forecast_years = np.array([len(path.mean) for path in scenarios.forecasts] or [0])
    path, year = np.nonzero((mean != 0) | (variance != 1))
    return pd.DataFrame(
        {
            "scenario": np.array(scenarios.names)[path],
            "year": year + 1,
            "basis": np.where(year < forecast_years[path], "forecast", "reversion"),
            "factor_mean": mean[path, year],
            "factor_std": np.sqrt(variance[path, year]),
        }
    )


def _grade_curves(hazards: Floats, scenarios: Scenarios, settings: Settings) -> pd.DataFrame:
    path, grade, year = np.indices(hazards.shape).reshape(3, -1)
    return pd.DataFrame(
        {
            "scenario": np.array(scenarios.names)[path],
            "rating": np.array(settings.ratings.scale)[grade],
            "year": year + 1,
            "hazard": hazards.ravel(),
            "cumulative_pd": -np.expm1(-np.cumsum(hazards, axis=2)).ravel(),
        }
    )
