"""The bank under direct shocks, and along macro scenarios."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table
from ...portfolio.tables.risk import CONFIDENCE
from .reverse_stress import EXPOSURE

_SCENARIO = Column("scenario", Kind.TEXT, "Its name in the scenarios feed, or in stress.shocks.")
_QUARTER = Column("period", Kind.INTEGER, "The quarter that begins on the run's date is 1.")
_RWA = (
    Column("sa_rwa", Kind.AMOUNT, "Standardised RWA."),
    Column("irb_rwa", Kind.AMOUNT, "IRB RWA."),
)


def _of_today(*names: str) -> tuple[Column, ...]:
    return tuple(Column(f"base_{name}", Kind.AMOUNT, f"{name} with no stress.") for name in names)


STRESS_RESULTS = Table(
    "stress_results",
    "One row for each scenario, period and measure of the bank. Amounts are in base currency.",
    (
        _SCENARIO,
        Column("kind", Kind.KEYWORD, "shock, or path for a macro scenario."),
        Column("period", Kind.INTEGER, "The quarter of a path; 0 is today, and every shock's."),
        Column("period_end", Kind.DATE, "Its last day."),
        Column(
            "measure",
            Kind.KEYWORD,
            "Such as provisions, rwa or cet1_ratio; with a model, as in portfolio_risk.",
        ),
        Column("model", Kind.KEYWORD, "The portfolio model, for its measures.", optional=True),
        CONFIDENCE,
        Column("value", Kind.NUMBER, "Under the scenario: in the period, or at its end."),
        Column("std_error", Kind.AMOUNT, "Of a simulated value.", optional=True),
        Column("base_value", Kind.NUMBER, "Today's, with no stress.", optional=True),
        Column("change", Kind.NUMBER, "value - base_value.", optional=True),
    ),
    key=("kind", "scenario", "period", "measure", "model", "confidence"),
    evidence={
        "_parts_gap": """
            CASE WHEN measure = 'provisions'
                AND period = max(period) OVER (PARTITION BY kind, scenario)
            THEN abs(value - (
                SELECT coalesce(sum(ecl), 0) FROM (
                    SELECT 'shock' AS kind, scenario, ecl FROM shocked_exposures
                    UNION ALL SELECT 'path', scenario, ecl FROM projected_exposures
                ) AS part
                WHERE part.kind = stress_results.kind AND part.scenario = stress_results.scenario
            )) / greatest(value, 1) ELSE 0 END""",
        "_migrates": """
            kind <> 'path' OR period <> 1 OR measure <> 'factor'
            OR EXISTS (FROM stress_matrices)""",
    },
)


def _overlay_fits(table: str, scale: str) -> dict[str, str]:
    """False where today's overlay takes a stressed provision above all that can be owed."""
    owed = f"(today.drawn + today.undrawn) * {scale} * (1 + 1e-9)"
    return {
        "_overlay_fits": f"""
            NOT EXISTS (
                FROM ecl AS today
                WHERE today.overlay > 0 AND today.exposure_id = {table}.exposure_id
                    AND {table}.ecl > {owed} AND {table}.ecl - today.overlay <= {owed}
            )"""
    }


SHOCKED_EXPOSURES = Table(
    "shocked_exposures",
    "One row for each shock and exposure, as exposure_risk and ecl would give it. Those whose "
    "provision and capital move most come before stress.exposure_rows cuts off.",
    (
        _SCENARIO,
        *EXPOSURE,
        Column("rating", Kind.RATING, "The obligor's grade after the shock.", optional=True),
        Column("pd", Kind.FRACTION, "Its one-year PD.", optional=True),
        Column("asset_correlation", Kind.FRACTION, "Its asset correlation.", optional=True),
        Column("lgd", Kind.FRACTION, "Loss given default.", optional=True),
        Column("fx_rate", Kind.NUMBER, "Base currency for one unit of its own.", optional=True),
        Column("ead", Kind.AMOUNT, "Exposure at default."),
        Column("expected_loss", Kind.AMOUNT, "pd * lgd * ead; in default, the best estimate."),
        Column("stage", Kind.INTEGER, "Its stage.", optional=True),
        Column("stage_reason", Kind.KEYWORD, "As in ecl.", optional=True),
        Column("lifetime_pd", Kind.FRACTION, "As in ecl.", optional=True),
        Column("ecl", Kind.AMOUNT, "Its provision, with today's overlay."),
        Column("irb_risk_weight", Kind.FRACTION, "As in exposure_risk.", optional=True),
        *_RWA,
        *_of_today("ead", "expected_loss", "ecl", "sa_rwa", "irb_rwa"),
    ),
    key=("scenario", "exposure_id"),
    evidence=_overlay_fits("shocked_exposures", "shocked_exposures.ead / nullif(base_ead, 0)"),
)

PROJECTED_EXPOSURES = Table(
    "projected_exposures",
    "One row for each macro scenario and exposure: its mean over all grades at the path's end. "
    "Those that cost most come before stress.exposure_rows cuts off.",
    (
        _SCENARIO,
        *EXPOSURE,
        Column("period", Kind.INTEGER, "The path's last quarter."),
        Column(
            "rule",
            Kind.KEYWORD,
            "It migrates from its rating, or from the nearest_grade to its PD; can only default; "
            "or is in_default today.",
            optional=True,
        ),
        Column("from_rating", Kind.RATING, "The grade that it migrates from.", optional=True),
        Column("pd", Kind.FRACTION, "Today's one-year PD.", optional=True),
        Column("lgd", Kind.FRACTION, "Today's LGD, as in ecl.", optional=True),
        Column("defaulted_share", Kind.NUMBER, "New defaults over base_ead.", optional=True),
        Column("stressed_lgd", Kind.FRACTION, "Their mean LGD.", optional=True),
        Column("credit_loss", Kind.AMOUNT, "defaulted_share * stressed_lgd * base_ead."),
        Column("stage_2_ead", Kind.AMOUNT, "The EAD in stage 2."),
        Column("ecl", Kind.AMOUNT, "Its provision, with today's overlay and the defaults held."),
        *_RWA,
        *_of_today("ead", "ecl", "sa_rwa", "irb_rwa"),
    ),
    key=("scenario", "exposure_id"),
    evidence=_overlay_fits("projected_exposures", "1"),
)

STRESS_MATRICES = Table(
    "stress_matrices",
    "One row for each cell of each quarter's transition matrix under each macro scenario.",
    (
        _SCENARIO,
        _QUARTER,
        Column("from_rating", Kind.RATING, "The grade at the start of the quarter."),
        Column("to_rating", Kind.RATING, "The grade at its end."),
        Column("probability", Kind.FRACTION, "The probability of that move."),
    ),
    key=("scenario", "period", "from_rating", "to_rating"),
    evidence={
        "_row_gap": "abs(sum(probability) OVER (PARTITION BY scenario, period, from_rating) - 1)"
    },
)

STRESS_GRADES = Table(
    "stress_grades",
    "One row for each macro scenario, quarter and grade: the performing EAD that migrates.",
    (
        _SCENARIO,
        _QUARTER,
        Column("rating", Kind.RATING, "The grade."),
        Column("ead", Kind.AMOUNT, "The mean EAD in it at the quarter's end."),
    ),
    key=("scenario", "period", "rating"),
)
