"""The bank's own past defaults, and what it recovered from them."""

from ...core.columns import Column, Kind
from ...core.feeds.definition import Feed

DEFAULTS = Feed(
    "defaults",
    "One row for each past default of a facility. Its amounts and recoveries share one currency.",
    (
        Column("default_id", Kind.TEXT, "Identifies the default in recoveries."),
        Column("date", Kind.DATE, "The date of default."),
        Column("ead", Kind.AMOUNT, "What was owed then."),
        Column(
            "seniority", Kind.KEYWORD, "Spelled as in exposures.", optional=True, default="senior"
        ),
        Column("product", Kind.TEXT, "Spelled as in exposures.", optional=True),
        Column(
            "closed_date",
            Kind.DATE,
            "When the workout ended. Missing, or after the run's date, it is open.",
            optional=True,
        ),
        Column(
            "discount_rate", Kind.FRACTION, "The yearly rate for its recoveries.", optional=True
        ),
        Column("drawn_before", Kind.AMOUNT, "The balance a year before default.", optional=True),
        Column("undrawn_before", Kind.AMOUNT, "The unused commitment then.", optional=True),
    ),
    date="date",
    key=("default_id",),
    series=None,
    evidence={
        "_workout_days": "closed_date - date",
        "_least_before": "least(drawn_before, undrawn_before)",
        "_given_before": "(drawn_before IS NOT NULL)::INT + (undrawn_before IS NOT NULL)::INT",
        "_default_dates": "count(DISTINCT date) OVER (PARTITION BY default_id)",
    },
)

RECOVERIES = Feed(
    "recoveries",
    "One row for each default on each date with a cash flow. A cure recovers the whole balance.",
    (
        Column("default_id", Kind.TEXT, "A row of defaults."),
        Column("date", Kind.DATE, "The date of the cash flow."),
        Column("amount", Kind.AMOUNT, "What was recovered. A further drawing is negative."),
        Column("cost", Kind.AMOUNT, "What the workout cost. Missing is 0.", optional=True),
    ),
    date="date",
    key=("default_id",),
    series=None,
)
