"""Provisions: each exposure's stage and loss, the scenarios behind them, and the overlays."""

from ...core.choices.provisions import StageReason
from ...core.columns import Column, Kind
from ...core.tables.definition import Table
from .feeds import OVERLAYS

_EXPOSURE = Column("exposure_id", Kind.TEXT, "The exposure.")
_SCENARIO = Column(
    "scenario", Kind.TEXT, "A weighted scenario; with none, point_in_time or else long_run."
)
_YEAR = Column("year", Kind.INTEGER, "The year that begins on the run's date is 1.")
_STAGE = (
    Column("stage", Kind.INTEGER, "1, 2 after a significant rise in risk, or 3 in default."),
    Column("stage_reason", Kind.KEYWORD, f"The first to hold of {', '.join(StageReason)}."),
)
_PDS = (
    Column("one_year_pd", Kind.FRACTION, "The point-in-time PD over the next year."),
    Column("lifetime_pd", Kind.FRACTION, "The point-in-time PD over life_years."),
)
_LOSSES = (
    Column("twelve_month_ecl", Kind.AMOUNT, "Today's value of the loss from a year's defaults."),
    Column("lifetime_ecl", Kind.AMOUNT, "Today's value of the loss from all defaults."),
    Column("model_ecl", Kind.AMOUNT, "The first of those in stage 1 of IFRS 9; else the second."),
)
_PROVISION = (
    Column("overlay", Kind.AMOUNT, "What management's overlays add, in base currency."),
    Column("ecl", Kind.AMOUNT, "The provision, in base currency: model_ecl + overlay."),
)

ECL = Table(
    "ecl",
    "One row for each exposure: its stage and its provision. PDs and losses are weighted means.",
    (
        _EXPOSURE,
        Column("obligor_id", Kind.TEXT, "Who owes it."),
        Column("standard", Kind.KEYWORD, "ifrs9 or cecl."),
        *_STAGE,
        Column("days_past_due", Kind.INTEGER, "As given, or the days since maturity if more."),
        Column("rating", Kind.RATING, "The obligor's grade on the scale.", optional=True),
        Column("pd", Kind.FRACTION, "The obligor's one-year PD in obligor_risk."),
        Column("pd_source", Kind.KEYWORD, "Where that comes from."),
        Column(
            "curve",
            Kind.KEYWORD,
            "migration (scenario_pds), shifted or unshifted (the source's curve), or default.",
        ),
        Column(
            "correlation",
            Kind.FRACTION,
            "How strongly the factor moves a migration or shifted curve.",
            optional=True,
        ),
        *_PDS,
        Column(
            "origination_source",
            Kind.KEYWORD,
            "origination_pd, origination_rating or rating_history; null if none serves.",
            optional=True,
        ),
        Column("origination_rating", Kind.RATING, "The grade taken for then.", optional=True),
        Column("origination_pd", Kind.FRACTION, "The long-run one-year PD then.", optional=True),
        Column("age_years", Kind.NUMBER, "Years since origination.", optional=True),
        Column("origination_factor", Kind.NUMBER, "The cycle's factor then.", optional=True),
        Column(
            "origination_lifetime_pd",
            Kind.FRACTION,
            "What was expected then for lifetime_pd, given survival until today.",
            optional=True,
        ),
        Column(
            "pd_ratio",
            Kind.NUMBER,
            "ln(1 - lifetime_pd) / ln(1 - origination_lifetime_pd).",
            optional=True,
        ),
        Column("drawn", Kind.AMOUNT, "The balance owed, in base currency."),
        Column("undrawn", Kind.AMOUNT, "Committed but not drawn, in base currency."),
        Column("ead", Kind.AMOUNT, "drawn, and the part of undrawn that a default would draw."),
        Column("lgd", Kind.FRACTION, "Loss given default. In stage 3, the best estimate of loss."),
        Column(
            "lgd_source", Kind.KEYWORD, "As in exposure_risk, but never downturn; or best_estimate."
        ),
        Column("life_years", Kind.NUMBER, "The remaining life."),
        Column("amortisation", Kind.KEYWORD, "How the principal is repaid over it."),
        Column("coupon", Kind.FRACTION, "The yearly rate behind an annuity's schedule."),
        Column("effective_rate", Kind.FRACTION, "The yearly rate at which losses are discounted."),
        Column("prepayment_rate", Kind.FRACTION, "The share of drawn repaid early each year."),
        *_LOSSES,
        *_PROVISION,
    ),
    key=("exposure_id",),
    evidence={
        "_within_exposure": """
            twelve_month_ecl >= 0 AND twelve_month_ecl <= lifetime_ecl
            AND ecl BETWEEN 0 AND greatest(drawn + undrawn, model_ecl) * (1 + 1e-9)""",
        "_within_balance": "greatest(ecl, model_ecl) <= (drawn + undrawn) * (1 + 1e-9)",
    },
)

ECL_SUMMARY = Table(
    "ecl_summary",
    "One row for each stage and reason: the totals of ecl.",
    (
        *_STAGE,
        Column("exposures", Kind.INTEGER, "How many there are."),
        Column("ead", Kind.AMOUNT, "Their exposure at default, in base currency."),
        *_LOSSES,
        *_PROVISION,
    ),
    key=("stage", "stage_reason"),
    evidence={
        "_gap": """
            greatest(
                abs(sum(ecl) OVER () - (SELECT sum(model_ecl + overlay) FROM ecl)),
                abs(sum(model_ecl) OVER () - (SELECT sum(weight * model_ecl) FROM scenario_ecl)),
                abs(sum(overlay) OVER () - (SELECT coalesce(sum(applied), 0) FROM overlay_results))
            ) / greatest(sum(ecl + model_ecl) OVER (), 1)"""
    },
)

SCENARIO_ECL = Table(
    "scenario_ecl",
    "One row for each scenario: its weight, and the book's loss under it before overlays.",
    (
        _SCENARIO,
        Column("issued", Kind.DATE, "When it was issued.", optional=True),
        Column("weight", Kind.FRACTION, "Its probability."),
        *_LOSSES,
        Column("standalone_ecl", Kind.AMOUNT, "model_ecl if this scenario alone set the stages."),
        Column("standalone_stage_2_ead", Kind.AMOUNT, "The EAD that would then be in stage 2."),
    ),
    key=("scenario",),
)

EXPOSURE_SCENARIO_ECL = Table(
    "exposure_scenario_ecl",
    "One row for each exposure and scenario, if there are several: what ecl is the mean of.",
    (_EXPOSURE, _SCENARIO, *_PDS, *_LOSSES),
    key=("exposure_id", "scenario"),
)

SCENARIO_FACTORS = Table(
    "scenario_factors",
    "One row for each scenario and year, until the factor is back at its long run.",
    (
        _SCENARIO,
        _YEAR,
        Column("basis", Kind.KEYWORD, "forecast or reversion."),
        Column("factor_mean", Kind.NUMBER, "The factor expected; negative is a downturn."),
        Column("factor_std", Kind.NUMBER, "Its standard deviation, which is averaged over."),
    ),
    key=("scenario", "year"),
)

SCENARIO_PDS = Table(
    "scenario_pds",
    "One row for each scenario, grade and year of the curves that follow the migrations.",
    (
        _SCENARIO,
        Column("rating", Kind.RATING, "The grade today."),
        _YEAR,
        Column("hazard", Kind.NUMBER, "The default rate of survivors in that year."),
        Column("cumulative_pd", Kind.FRACTION, "The probability of default by its end."),
    ),
    key=("scenario", "rating", "year"),
)

OVERLAY_RESULTS = Table(
    "overlay_results",
    "One row for each overlay: who set it and why, and what it came to.",
    (
        *OVERLAYS.columns,
        Column("status", Kind.KEYWORD, "applied, ended, or unmatched if it found no exposure."),
        Column("exposures", Kind.INTEGER, "How many exposures it covers."),
        Column("model_ecl", Kind.AMOUNT, "Their loss in the model, in base currency."),
        Column("applied", Kind.AMOUNT, "What it adds to their provisions, in base currency."),
    ),
    key=("overlay_id",),
)

OVERLAY_ALLOCATIONS = Table(
    "overlay_allocations",
    "One row for each overlay and each exposure that takes a part of it.",
    (
        Column("overlay_id", Kind.TEXT, "The overlay."),
        _EXPOSURE,
        Column("amount", Kind.AMOUNT, "That part, in base currency."),
    ),
    key=("overlay_id", "exposure_id"),
)
