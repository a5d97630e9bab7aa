"""PDs set against the defaults that followed."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table
from ....core.tables.intervals import interval

_SOURCE = Column("source", Kind.KEYWORD, "The feed: ratings, default_counts or scorecard_history.")
_OUT_OF_TIME = Column(
    "out_of_time",
    Kind.BOOLEAN,
    "False if a PD drew on a supplied matrix that is dated after its year began.",
)

PD_OUTCOMES = Table(
    "pd_outcomes",
    "One row for each grade or segment in each tested year: its PD, and what followed.",
    (
        _SOURCE,
        Column("year_end", Kind.DATE, "The year's last day."),
        Column("segment", Kind.TEXT, "The grade, segment or band of scores at the year's start."),
        Column("pd", Kind.FRACTION, "Its one-year PD, from what was known at the start."),
        Column("obligors", Kind.INTEGER, "Its obligors, less those withdrawn in the year."),
        Column("defaults", Kind.INTEGER, "Those that defaulted in the year."),
        _OUT_OF_TIME,
    ),
    key=("source", "year_end", "segment"),
)

PD_TESTS = Table(
    "pd_tests",
    "One row for each test of pd_outcomes, in each year and over all of them together.",
    (
        _SOURCE,
        Column("years", Kind.INTEGER, "How many years are tested together."),
        Column("year_end", Kind.DATE, "The last day of the last of them."),
        Column(
            "test",
            Kind.KEYWORD,
            "By segment: binomial, correlated_binomial, jeffreys. Of them all: hosmer_lemeshow, "
            "brier_score, auc, accuracy_ratio, population_stability.",
        ),
        Column("segment", Kind.TEXT, "The grade or segment; null for all.", optional=True),
        Column("value", Kind.NUMBER, "The statistic; for one segment, its default rate."),
        *interval("value"),
        Column("p_value", Kind.FRACTION, "Small if the PDs were wrong.", optional=True),
        Column("light", Kind.KEYWORD, "green, amber or red; null if untestable.", optional=True),
        _OUT_OF_TIME,
    ),
    key=("source", "years", "year_end", "test", "segment"),
    evidence={
        "_latest_pd_refuted": """
            coalesce(test = 'correlated_binomial' AND light = 'red'
                AND year_end = max(year_end) OVER (PARTITION BY source), false)"""
    },
)
