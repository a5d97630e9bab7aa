"""PD term structures, whatever their source."""

from ...core.columns import Column, Kind
from ...core.tables.definition import Table
from ...core.tables.intervals import interval

PD_CURVES = Table(
    "pd_curves",
    "One row for each source, subject and horizon of a PD term structure.",
    (
        Column(
            "source", Kind.KEYWORD, "What it comes from. obligors.pd_sources chooses among them."
        ),
        Column("subject", Kind.TEXT, "A rating or an obligor id."),
        Column("horizon_years", Kind.NUMBER, "Years from the run's date."),
        Column("cumulative_pd", Kind.FRACTION, "The probability of default by then."),
        Column(
            "marginal_pd",
            Kind.FRACTION,
            "The probability, seen from today, of default since the horizon before.",
            optional=True,
        ),
        Column(
            "hazard",
            Kind.NUMBER,
            "The yearly default rate of survivors just before then; null once default is certain.",
            optional=True,
        ),
        *interval("a fitted law's cumulative_pd", Kind.FRACTION),
    ),
    key=("source", "subject", "horizon_years"),
    evidence={
        "_rise": """
            cumulative_pd - lag(cumulative_pd, 1, 0)
                OVER (PARTITION BY source, subject ORDER BY horizon_years)"""
    },
)
