"""The credit cycle, and the correlation that it causes."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table
from ....core.tables.intervals import interval

CREDIT_CYCLE = Table(
    "credit_cycle",
    "One row for each measure of the cycle and each year or quarter.",
    (
        Column("method", Kind.KEYWORD, "migrations, macro_regression or kalman."),
        Column("period_end", Kind.DATE, "The period's last day."),
        Column("factor", Kind.NUMBER, "The standard normal factor; negative is a downturn."),
        Column("std_error", Kind.NUMBER, "How far the true factor may be from it."),
        *interval("factor"),
    ),
    key=("method", "period_end"),
)

CYCLE_PARAMETERS = Table(
    "cycle_parameters",
    "One row for each parameter and measure of fit of each model of the cycle.",
    (
        Column("method", Kind.KEYWORD, "As in credit_cycle, or point_in_time for those in use."),
        Column("parameter", Kind.KEYWORD, "Such as correlation, persistence or coefficient."),
        Column("variable", Kind.TEXT, "The macro variable that it belongs to.", optional=True),
        Column("value", Kind.NUMBER, "The estimate."),
        Column("std_error", Kind.NUMBER, "Its standard error.", optional=True),
        *interval("value"),
        Column("p_value", Kind.FRACTION, "Of a true value of zero.", optional=True),
        Column(
            "sign_as_expected",
            Kind.BOOLEAN,
            "Whether a coefficient or loading agrees with the variable's in_downturn.",
            optional=True,
        ),
    ),
    key=("method", "parameter", "variable"),
    evidence={"_sign_holds": "coalesce(sign_as_expected, true)"},
)

MACRO_YEARS = Table(
    "macro_years",
    "One row for each variable and year in the regression of the cycle.",
    (
        Column("variable", Kind.TEXT, "The macro variable."),
        Column("year_end", Kind.DATE, "The last day of the year that it explains."),
        Column("value", Kind.NUMBER, "Its value, transformed and lagged."),
        Column("factor", Kind.NUMBER, "The index of that year's migrations.", optional=True),
    ),
    key=("variable", "year_end"),
)

POINT_IN_TIME_MATRICES = Table(
    "point_in_time_matrices",
    "One row for each cell of each coming year's matrix, given where the cycle stands.",
    (
        Column("year", Kind.INTEGER, "The year that begins on the run's date is 1."),
        Column("factor_mean", Kind.NUMBER, "The factor expected in that year."),
        Column("factor_std", Kind.NUMBER, "Its standard deviation, which is averaged over."),
        Column("from_rating", Kind.RATING, "The grade at the start of that year."),
        Column("to_rating", Kind.RATING, "The grade at its end."),
        Column("probability", Kind.FRACTION, "The probability of that move."),
    ),
    key=("year", "from_rating", "to_rating"),
    evidence={"_row_gap": "abs(sum(probability) OVER (PARTITION BY year, from_rating) - 1)"},
)

ASSET_CORRELATIONS = Table(
    "asset_correlations",
    "One row for each source of default counts, segment and method.",
    (
        Column("source", Kind.KEYWORD, "The feed: ratings or default_counts."),
        Column("segment", Kind.TEXT, "A grade or segment; null for all together.", optional=True),
        Column("method", Kind.KEYWORD, "maximum_likelihood or moments."),
        Column("years", Kind.INTEGER, "The years in which it had obligors."),
        Column("obligor_years", Kind.INTEGER, "Its obligors, summed over those years."),
        Column("defaults", Kind.INTEGER, "Their defaults."),
        Column("pd", Kind.FRACTION, "The long-run PD that goes with the correlation."),
        Column("correlation", Kind.FRACTION, "The share of asset variance that is systematic."),
        *interval("correlation", Kind.FRACTION),
    ),
    key=("source", "segment", "method"),
)
