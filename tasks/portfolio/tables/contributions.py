"""The parts of the book's risk."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table
from .risk import CONFIDENCE, LEVEL, MEASURE, MODEL, VALUE, error_of

_OBLIGOR = Column("obligor_id", Kind.TEXT, "The obligor.")
_EXPOSURE = Column("exposure_id", Kind.TEXT, "The exposure.")

RISK_CONTRIBUTIONS = Table(
    "risk_contributions",
    "One row for each row of portfolio_risk and performing obligor: its Euler share of the figure.",
    (MODEL, MEASURE, CONFIDENCE, _OBLIGOR, VALUE, error_of("value")),
    key=("model", "measure", "confidence", "obligor_id"),
)

EXPOSURE_CONTRIBUTIONS = Table(
    "exposure_contributions",
    "One row for each model, level and performing exposure: its Euler share of each figure.",
    (
        MODEL,
        LEVEL,
        _EXPOSURE,
        _OBLIGOR,
        *(
            column
            for name in ("expected_loss", "std_dev", "var", "es", "economic_capital")
            for column in (
                Column(name, Kind.AMOUNT, f"Its share of {name}, in base currency."),
                error_of(name, f"{name}_std_error"),
            )
        ),
    ),
    key=("model", "confidence", "exposure_id"),
)

SEGMENT_RISK = Table(
    "segment_risk",
    "One row for each row of portfolio_risk and part of the book: its risk alone and in the book.",
    (
        MODEL,
        Column("segment", Kind.TEXT, "What the book is split by, from portfolio.segments."),
        Column("member", Kind.TEXT, "The part. (none) is unlabelled; (others), all the smallest."),
        MEASURE,
        CONFIDENCE,
        Column("standalone", Kind.AMOUNT, "The figure if it were the whole book."),
        error_of("standalone", "standalone_std_error"),
        Column("contribution", Kind.AMOUNT, "Its Euler share of the book's figure."),
        error_of("contribution", "contribution_std_error"),
        Column("diversification", Kind.AMOUNT, "standalone less contribution."),
        error_of("diversification", "diversification_std_error"),
    ),
    key=("model", "segment", "member", "measure", "confidence"),
)

MIGRATION_VALUES = Table(
    "migration_values",
    "One row for each migrating exposure and each rating it may end with, default included.",
    (
        _EXPOSURE,
        Column("from_rating", Kind.RATING, "The obligor's grade, or the nearest to its PD."),
        Column("to_rating", Kind.RATING, "The grade at the horizon."),
        Column("probability", Kind.FRACTION, "The chance of ending there."),
        Column("value", Kind.AMOUNT, "Its value then, with payments so far, in base currency."),
        Column("loss", Kind.AMOUNT, "The value if the rating stays, less this value."),
    ),
    key=("exposure_id", "to_rating"),
)
