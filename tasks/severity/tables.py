"""LGD and conversion factors from past defaults."""

from ...core.columns import Column, Kind
from ...core.tables.definition import Table

_DEFAULTS = Column("defaults", Kind.INTEGER, "How many defaults are behind it.")
_INTERVAL = (
    Column("lower", Kind.FRACTION, "The foot of its 95% interval.", optional=True),
    Column("upper", Kind.FRACTION, "The top of its 95% interval.", optional=True),
)
_USABLE = Column("usable", Kind.BOOLEAN, "Whether it has enough defaults for exposures to take it.")

WORKOUT_LGDS = Table(
    "workout_lgds",
    "One row for each past default: what it lost.",
    (
        Column("default_id", Kind.TEXT, "The default."),
        Column("segment", Kind.TEXT, "Its seniority or product, by severity.lgd_by."),
        Column("default_date", Kind.DATE, "When it defaulted."),
        Column("ead", Kind.AMOUNT, "What was owed, in its own currency."),
        Column("closed", Kind.BOOLEAN, "Whether its workout is over."),
        Column("recovered", Kind.FRACTION, "Discounted recoveries less costs so far, over ead."),
        Column("expected_recovery", Kind.FRACTION, "The same, still to come."),
        Column("lgd", Kind.FRACTION, "One less both, with no floor or cap."),
    ),
    key=("default_id",),
    # On one row of each segment, so that it draws one warning.
    evidence={
        "_barren_percent": """
            CASE WHEN default_id = min(default_id) OVER (PARTITION BY segment)
            THEN round(100 * avg((recovered = 0)::INT) FILTER (closed) OVER (PARTITION BY segment))
            END"""
    },
)

LGD_ESTIMATES = Table(
    "lgd_estimates",
    "One row for each segment of past defaults: its long-run and downturn LGD.",
    (
        Column("segment", Kind.TEXT, "A seniority or product, by severity.lgd_by."),
        _DEFAULTS,
        Column("open_workouts", Kind.INTEGER, "How many of them are not closed."),
        Column("lgd", Kind.FRACTION, "The mean over defaults, each floored at 0; at most 1."),
        *_INTERVAL,
        Column("raw_lgd", Kind.FRACTION, "The mean with no floor or cap."),
        Column("downturn_lgd", Kind.FRACTION, "The LGD in a downturn; never below lgd."),
        Column("downturn_margin", Kind.FRACTION, "Half its 95% interval's width.", optional=True),
        Column("downturn_basis", Kind.KEYWORD, "observed, long_run (if that is higher) or add_on."),
        Column("downturn_years", Kind.TEXT, "The years taken as a downturn.", optional=True),
        Column("downturn_defaults", Kind.INTEGER, "The segment's defaults in those years."),
        Column("std_dev", Kind.FRACTION, "Of the closed workouts' LGDs.", optional=True),
        Column("alpha", Kind.NUMBER, "Of the beta law fitted to those.", optional=True),
        Column("beta", Kind.NUMBER, "Of the same law.", optional=True),
        Column("ks_distance", Kind.FRACTION, "The law's widest miss of their CDF.", optional=True),
        _USABLE,
    ),
    key=("segment",),
)

CCF_ESTIMATES = Table(
    "ccf_estimates",
    "One row for each product: the share of undrawn amounts that was drawn before default.",
    (
        Column("segment", Kind.TEXT, "The product."),
        _DEFAULTS,
        Column("ccf", Kind.FRACTION, "The mean over defaults, each from 0 to severity.ccf_cap."),
        *_INTERVAL,
        Column("raw_ccf", Kind.FRACTION, "The mean with no floor or cap."),
        Column("pooled_ccf", Kind.FRACTION, "All that was drawn over all that could have been."),
        Column("floored", Kind.INTEGER, "Defaults whose balance fell."),
        Column("capped", Kind.INTEGER, "Defaults above the cap."),
        _USABLE,
    ),
    key=("segment",),
)
