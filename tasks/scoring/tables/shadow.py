"""Scores mapped to PDs through the firms that have both a score and a rating."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table
from ....core.tables.intervals import interval

_SCORE = (
    Column("source", Kind.KEYWORD, "z_score or distance_to_default."),
    Column("model", Kind.KEYWORD, "Altman's model, or merton."),
)

SHADOW_FITS = Table(
    "shadow_fits",
    "One row for each kind of score: the line from it to the log odds of default.",
    (
        *_SCORE,
        Column("firms", Kind.INTEGER, "The performing firms with this score and a rating."),
        Column("lowest_score", Kind.NUMBER, "A lower score counts as this."),
        Column("highest_score", Kind.NUMBER, "A higher score counts as this."),
        Column("intercept", Kind.NUMBER, "The log odds at a score of 0."),
        Column("slope", Kind.NUMBER, "Their change for each point of score."),
        *interval("the slope"),
        Column(
            "mean_miss_grades",
            Kind.NUMBER,
            "The mean number of grades between those firms' shadow ratings and their own.",
        ),
    ),
    key=("source", "model"),
)

SHADOW_PDS = Table(
    "shadow_pds",
    "One row for each firm and kind of score: the PD and grade that its score implies.",
    (
        *_SCORE,
        Column("obligor_id", Kind.TEXT, "The firm."),
        Column("score", Kind.NUMBER, "Its score. Higher is safer."),
        Column("pd", Kind.FRACTION, "The mean one-year PD of rated firms with that score."),
        *interval("that mean", Kind.FRACTION),
        Column("rating", Kind.RATING, "The grade whose PD is nearest by ratio."),
    ),
    key=("source", "obligor_id"),
)
