"""Rating actions, and transition matrices and default counts compiled by others."""

from ...core.columns import Column, Kind
from ...core.feeds.definition import Feed

RATINGS = Feed(
    "ratings",
    "One row for each rating action. It may cover names outside the book.",
    (
        Column("obligor_id", Kind.TEXT, "Who is rated."),
        Column("date", Kind.DATE, "The date of the action."),
        Column("rating", Kind.RATING, "The symbol as the agency writes it. NR is a withdrawal."),
        Column("agency", Kind.TEXT, "Who gave it, if there are several sources.", optional=True),
    ),
    date="date",
    # Two actions on one day are not a conflict: ratings.same_day chooses between them.
    key=("obligor_id", "agency", "rating"),
    series=None,
)

TRANSITION_MATRIX = Feed(
    "transition_matrix",
    "A supplied one-year matrix: one row for each cell, or the square table as agencies print it.",
    (
        Column("date", Kind.DATE, "From when it holds. Missing is always.", optional=True),
        Column("from_rating", Kind.RATING, "The rating at the start of the year."),
        Column("to_rating", Kind.RATING, "The rating at its end. NR is a withdrawal."),
        Column("probability", Kind.FRACTION, "The probability of that move."),
    ),
    date="date",
    key=("from_rating", "to_rating"),
    wide=("to_rating", "probability"),
    evidence={"_row_sum": "round(sum(probability) OVER (PARTITION BY from_rating), 9)"},
)

DEFAULT_COUNTS = Feed(
    "default_counts",
    "One row for each segment and year: its obligors at the start, and how many defaulted.",
    (
        Column("date", Kind.DATE, "The year's last day."),
        Column("segment", Kind.TEXT, "A grade, sector or pool.", optional=True, default="all"),
        Column("obligors", Kind.INTEGER, "Those that performed at the start of the year."),
        Column("defaults", Kind.INTEGER, "Those of them that defaulted in it."),
        Column("pd", Kind.FRACTION, "Their PD as forecast at the start.", optional=True),
    ),
    date="date",
    key=("segment",),
    series=None,
    evidence={
        "_counts_agree": "defaults BETWEEN 0 AND obligors",
        "_rows_that_year": "count(DISTINCT date) OVER (PARTITION BY segment, year(date))",
    },
)
