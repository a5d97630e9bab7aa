"""Ratings, and the transitions between them."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table
from ....core.tables.intervals import interval

_ESTIMATOR = Column("estimator", Kind.KEYWORD, "The estimator, or supplied.")
_ADJUSTED = Column(
    "adjusted", Kind.BOOLEAN, "False for the raw estimate; true for the one that the run uses."
)
_FROM = Column("from_rating", Kind.RATING, "The opening grade.")
_TO = Column("to_rating", Kind.RATING, "The closing grade.")

OBLIGOR_RATINGS = Table(
    "obligor_ratings",
    "One row for each name that was ever rated, in the book or not: its grade on the run's date.",
    (
        Column("obligor_id", Kind.TEXT, "Who is rated."),
        Column("rating", Kind.RATING, "Its grade on the scale; null if withdrawn.", optional=True),
        Column("defaulted", Kind.BOOLEAN, "Whether that is the default grade."),
        Column("last_action_date", Kind.DATE, "The date of the latest action or lapse."),
    ),
    key=("obligor_id",),
)

TRANSITION_MATRICES = Table(
    "transition_matrices",
    "One row for each cell of each transition matrix, raw and adjusted, at each horizon.",
    (
        _ESTIMATOR,
        _ADJUSTED,
        Column("horizon_years", Kind.NUMBER, "The years from opening to closing."),
        _FROM,
        _TO,
        Column("probability", Kind.FRACTION, "The probability of that move."),
        *interval("a raw one-year estimate", Kind.FRACTION),
    ),
    key=("estimator", "adjusted", "horizon_years", "from_rating", "to_rating"),
    evidence={
        "_row_gap": """
            abs(sum(probability)
                OVER (PARTITION BY estimator, adjusted, horizon_years, from_rating) - 1)"""
    },
)

TRANSITION_GENERATORS = Table(
    "transition_generators",
    "One row for each cell of each matrix's generator.",
    (
        _ESTIMATOR,
        _ADJUSTED,
        _FROM,
        _TO,
        Column("rate", Kind.NUMBER, "Moves a year; on the diagonal, minus the row's other rates."),
    ),
    key=("estimator", "adjusted", "from_rating", "to_rating"),
    evidence={
        "_row_gap": "abs(sum(rate) OVER (PARTITION BY estimator, adjusted, from_rating))",
        "_rate_of_moving": "CASE WHEN from_rating = to_rating THEN 0 ELSE rate END",
    },
)

TRANSITION_COUNTS = Table(
    "transition_counts",
    "One row for each performing grade and outcome: what an estimator saw, unweighted.",
    (
        _ESTIMATOR,
        _FROM,
        Column("to_rating", Kind.RATING, "The closing grade; NR counts the censored withdrawals."),
        Column("transitions", Kind.INTEGER, "How many. Only cohorts and reviews count stayers."),
        Column("years_at_risk", Kind.NUMBER, "Obligor-years in the opening grade."),
    ),
    key=("estimator", "from_rating", "to_rating"),
)

YEARLY_MIGRATIONS = Table(
    "yearly_migrations",
    "One row for each year of the history, opening grade and closing grade that somebody had.",
    (
        Column("year_end", Kind.DATE, "The year's last day: an anniversary of the run's date."),
        _FROM,
        Column("to_rating", Kind.RATING, "The closing grade, or NR. A cured default is a default."),
        Column("obligors", Kind.INTEGER, "How many."),
    ),
    key=("year_end", "from_rating", "to_rating"),
)

EMBEDDABILITY = Table(
    "embeddability",
    "One row for each condition on each matrix that did not come from a generator.",
    (
        _ESTIMATOR,
        _ADJUSTED,
        Column("condition", Kind.KEYWORD, "What must hold for a generator to exist or be unique."),
        Column("value", Kind.NUMBER, "The figure that decides it: a determinant or a count."),
        Column("holds", Kind.BOOLEAN, "Whether it holds."),
    ),
    key=("estimator", "adjusted", "condition"),
)

GENERATOR_REPAIRS = Table(
    "generator_repairs",
    "One row for each way to repair the logarithm of each matrix in embeddability.",
    (
        _ESTIMATOR,
        _ADJUSTED,
        Column("repair", Kind.KEYWORD, "The repair."),
        Column("used", Kind.BOOLEAN, "Whether it gave the matrix's published generator."),
        Column("max_error", Kind.FRACTION, "The largest error in a one-year probability."),
        Column("total_error", Kind.NUMBER, "The sum of the absolute errors."),
    ),
    key=("estimator", "adjusted", "repair"),
)

GRADE_PDS = Table(
    "grade_pds",
    "One row for each performing grade: its one-year PD at each step from raw to adjusted.",
    (
        Column("rating", Kind.RATING, "The grade."),
        Column("rank", Kind.INTEGER, "Its place on the scale; the best is 1."),
        _ESTIMATOR,
        Column("obligor_years", Kind.INTEGER, "Its yearly cohorts' members, less the withdrawn."),
        Column("defaults", Kind.INTEGER, "Those that defaulted within the year."),
        Column("raw_pd", Kind.FRACTION, "The estimator's PD."),
        *interval("raw_pd, unless supplied", Kind.FRACTION),
        Column("supplied_pd", Kind.FRACTION, "The supplied matrix's PD.", optional=True),
        Column("shrunk_pd", Kind.FRACTION, "After shrinkage towards the supplied matrix."),
        Column("ordered_pd", Kind.FRACTION, "After PDs are made to rise with grade."),
        Column(
            "prudent_bound",
            Kind.FRACTION,
            "The Pluto-Tasche bound of a low-default grade, whether or not it is applied.",
            optional=True,
        ),
        Column("pd", Kind.FRACTION, "After any bound and the minimum: the PD that the run uses."),
    ),
    key=("rating",),
    evidence={
        "_defaults_behind": """
            CASE WHEN rank = 1 AND estimator <> 'supplied' AND shrunk_pd = raw_pd
                AND pd < coalesce(prudent_bound, 1) THEN sum(defaults) OVER () ELSE 20 END""",
        "_times_below_supplied": "coalesce(supplied_pd / greatest(upper, pd), 0)",
    },
)
