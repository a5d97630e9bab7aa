"""Times to default by grade."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table
from ....core.tables.intervals import interval

_RATING = Column("rating", Kind.RATING, "The grade in which the lives began.")

MORTALITY_TABLES = Table(
    "mortality_tables",
    "One row for each grade and year of life: how many defaulted, allowing for those lost to view.",
    (
        _RATING,
        Column("horizon_years", Kind.NUMBER, "The end of the year of life."),
        Column("at_risk", Kind.INTEGER, "The lives that entered that year."),
        Column("defaults", Kind.INTEGER, "Those that defaulted in it."),
        Column("censored", Kind.INTEGER, "Those withdrawn in it, or cut short by the run's date."),
        Column("mortality_rate", Kind.FRACTION, "The PD in that year, given survival until it."),
        Column("cumulative_pd", Kind.FRACTION, "The Kaplan-Meier PD by its end, with no floor."),
        Column("std_error", Kind.FRACTION, "Of cumulative_pd, clustered by obligor."),
        *interval("cumulative_pd", Kind.FRACTION),
    ),
    key=("rating", "horizon_years"),
)

DEFAULT_LAWS = Table(
    "default_laws",
    "One row for each grade and parametric law fitted to its times to default.",
    (
        _RATING,
        Column("law", Kind.KEYWORD, "exponential, weibull, gompertz or log_logistic."),
        Column("rate", Kind.NUMBER, "The level of the hazard, for time in years."),
        Column("shape", Kind.NUMBER, "How it changes with time.", optional=True),
        Column("aic", Kind.NUMBER, "Akaike's criterion; within a grade, lower fits better."),
        Column("max_error", Kind.FRACTION, "The widest gap to the mortality table's PDs."),
    ),
    key=("rating", "law"),
)
