"""What management adds to the model of provisions."""

from ...core.columns import Column, Kind
from ...core.feeds.definition import Feed

SCENARIO_WEIGHTS = Feed(
    "scenario_weights",
    "One row for each scenario behind the provisions. A run takes the latest date, whole.",
    (
        Column("date", Kind.DATE, "From when the weights hold."),
        Column("scenario", Kind.TEXT, "A scenario of scenarios."),
        Column("weight", Kind.FRACTION, "Its probability. Those of one date add up to 1."),
    ),
    date="date",
    key=("scenario",),
)

OVERLAYS = Feed(
    "overlays",
    "One row for each version of a management overlay. A run takes each overlay's latest.",
    (
        Column("date", Kind.DATE, "From when this version holds."),
        Column("overlay_id", Kind.TEXT, "Identifies the overlay from one version to the next."),
        Column("scope", Kind.KEYWORD, "exposure, obligor, segment or book."),
        Column(
            "segment",
            Kind.TEXT,
            "For a segment: the column that holds it, such as sector, product or one of your own.",
            optional=True,
        ),
        Column(
            "target",
            Kind.TEXT,
            "The exposure_id, the obligor_id, or the value in that column.",
            optional=True,
        ),
        Column("stage", Kind.INTEGER, "Confines it to one stage.", optional=True),
        Column("amount", Kind.AMOUNT, "What it adds. A release is negative.", optional=True),
        Column("currency", Kind.CURRENCY, "Missing is the base currency.", optional=True),
        Column(
            "share",
            Kind.FRACTION,
            "In place of amount: what it adds, as a share of the model's loss.",
            optional=True,
        ),
        Column("end_date", Kind.DATE, "The last day on which it holds.", optional=True),
        Column("author", Kind.TEXT, "Who answers for it."),
        Column("reason", Kind.TEXT, "What the model misses."),
    ),
    date="date",
    key=("overlay_id",),
    series=("overlay_id",),
    amounts=("amount",),
    evidence={
        "_one_size": "(amount IS NULL) <> (share IS NULL)",
        "_target_fits": """
            (target IS NULL) = (scope = 'book') AND (segment IS NOT NULL) = (scope = 'segment')""",
        "_alike": """
            CASE WHEN coalesce(end_date >= _as_of, true) AND coalesce(amount, share) <> 0
            THEN count(*) FILTER (coalesce(end_date >= _as_of, true))
                OVER (PARTITION BY scope, segment, target, stage, amount, share) END""",
    },
)
