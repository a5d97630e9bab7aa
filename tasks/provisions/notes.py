"""What the provisions assume, as rows of `fallbacks`."""

from collections.abc import Iterator

import pandas as pd

from ...core.choices.pd_sources import QUOTED, PdSource
from ...core.choices.provisions import StageReason, Standard
from ...core.choices.ratings import LowDefaultPds
from ...core.wording import counted, treated
from ..engine.stage import Inputs, fallbacks
from ..shared.scenarios import cycle_correlation, scenario_names
from .outlook import LONG_RUN, Scenarios

_Case = tuple[str, pd.Series, str, str]
"""A setting, the exposures that it affects, who they are and what becomes of them."""


def assumptions(book: pd.DataFrame, scenarios: Scenarios, inputs: Inputs) -> Iterator[pd.DataFrame]:
    """`book` has the columns of `book_for_provisions` and of `ecl`."""
    loss = book["model_ecl"]
    for case in (*_of_terms(book, inputs), *_of_curves(book, scenarios, inputs)):
        yield _note(case, loss, "their model ECL")
    if inputs.settings.provisions.standard == Standard.IFRS9:
        later = book["lifetime_ecl"] - book["twelve_month_ecl"]
        for case in _of_stages(book, inputs):
            yield _note(case, later, "their lifetime less their twelve-month loss")
    ages = pd.Series(
        {p.scenario: (inputs.as_of - p.issued.date()).days for p in scenarios.forecasts}
    )
    old, treatment = ages[ages > 366], "It is over a year old, yet used. The effect is its days."
    yield fallbacks("quality.max_age_days.scenarios", old.index, treatment, old)
    if (cancelled := book["cancellable_ead"] > 0).any():
        case = "provisions.standard", cancelled, "that can be cancelled", "count only as drawn"
        yield _note(case, book["cancellable_ead"], "the EAD that is left out")
    if not scenarios.forecasts:
        basis = "long-run curves" if scenarios.names == [LONG_RUN] else "the cycle's own outlook"
        lack = "has a weight" if scenario_names(inputs) else "has been issued"
        treatment = f"No scenario {lack}, so provisions rest on {basis}. The effect is model ECL."
        yield fallbacks("provisions.scenario_weights", scenarios.names, treatment, loss.sum())


def _note(case: _Case, effects: pd.Series, unit: str) -> pd.DataFrame:
    setting, affected, who, what = case
    if not affected.any():
        return pd.DataFrame()
    treatment = treated(int(affected.sum()), what, unit)
    return fallbacks(setting, [f"exposures {who}"], treatment, effects[affected].sum())


def _of_terms(book: pd.DataFrame, inputs: Inputs) -> Iterator[_Case]:
    settings, performing, days = (
        inputs.settings.provisions,
        book["stage"] < 3,
        book["days_to_maturity"],
    )
    regulatory = "take a supervisory value, which is meant to be prudent and not a mean"
    for term, setting, name in (
        ("lgd", "supervisory_lgd", "LGD"),
        ("ccf", "ccf", "conversion factor"),
    ):
        lacking = book[f"{term}_source"].isin(["supervisory", "supervisory_secured"])
        yield f"exposures.{setting}", lacking, f"with no {name}", regulatory
    if "downturn" in inputs.settings.exposures.lgd_sources:
        what = "are provided for at the long-run estimate, not at that of a downturn"
        yield "exposures.lgd_sources", book["lgd_source"] == "calibrated", "with an estimate", what
    what = f"are discounted at {settings.effective_rate:g}"
    yield "provisions.effective_rate", performing & ~book["has_rate"], "with no rate", what
    if settings.prepayment_rate:
        lacking, what = performing & ~book["has_prepayment"], f"take {settings.prepayment_rate:g}"
        yield "provisions.prepayment_rate", lacking, "with no prepayment rate", what
    what = f"have a life of {counted(inputs.settings.exposures.maturity_years, 'year')}"
    yield "exposures.maturity_years", performing & days.isna(), "with no maturity", what
    what = f"stay whole, with life_years of {settings.overdue_life_years:g}"
    yield "provisions.overdue_life_years", performing & (days <= 0), "that have matured", what
    cut = performing & (book["maturity_years"] > settings.maximum_life_years)
    what = f"end after {counted(settings.maximum_life_years, 'year')}"
    yield "provisions.maximum_life_years", cut, "with a later maturity", what


def _of_curves(book: pd.DataFrame, scenarios: Scenarios, inputs: Inputs) -> Iterator[_Case]:
    source = book["pd_source"].where(book["stage"] < 3)
    yield "obligors.fallback_pd", source == "fallback", "with no PD", "take the fallback"
    priced = source.isin([name.value for name in (*QUOTED, PdSource.MARKET_PROXY)])
    what = "take risk-neutral PDs, which hold a premium for risk"
    yield "obligors.pd_sources", priced, "with a PD from spreads", what
    if inputs.settings.ratings.low_default_pds == LowDefaultPds.UPPER_BOUND:
        rated = source.isin([PdSource.RATING.value, PdSource.POINT_IN_TIME.value])
        what = "follow a matrix whose best grades have upper bounds for PDs, not means"
        yield "ratings.low_default_pds", rated, "with a grade's PD", what
    if scenarios.names != [LONG_RUN] or scenarios.forecasts:
        what = "keep their source's curve, whatever is expected of the cycle"
        yield (
            "provisions.unshifted_sources",
            book["curve"] == "unshifted",
            "with a current PD",
            what,
        )
        if cycle_correlation(inputs) is None:
            what = "move with the factor at their obligor's asset correlation, which may be Basel's"
            yield "cycle.correlation", book["curve"] == "shifted", "with no cycle model", what


def _of_stages(book: pd.DataFrame, inputs: Inputs) -> Iterator[_Case]:
    settings, reason = inputs.settings.provisions, book["stage_reason"]
    unknown = reason == StageReason.ORIGINATION_UNKNOWN
    what = f"are in stage {settings.unknown_origination_stage}"
    yield "provisions.unknown_origination_stage", unknown, "with no rise in PD to measure", what
    exempt = reason == StageReason.LOW_RISK
    yield "provisions.low_risk_pd", exempt, "of low risk", "are in stage 1 by the exemption"
    undated = book["pd_ratio"].notna() & book["age_years"].isna()
    what = "are compared with a loan granted today on the long-run curves"
    yield "provisions.pd_ratio", undated, "with no origination date", what
