"""Risk for each obligor."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table

OBLIGOR_RISK = Table(
    "obligor_risk",
    "One row for each obligor in the book: the PD and correlation that the risk models use.",
    (
        Column("obligor_id", Kind.TEXT, "The obligor."),
        Column("name", Kind.TEXT, "Its name.", optional=True),
        Column("sector", Kind.TEXT, "Its sector.", optional=True),
        Column("country", Kind.TEXT, "Its country.", optional=True),
        Column("group_id", Kind.TEXT, "Its group of connected obligors.", optional=True),
        Column("exposure_class", Kind.KEYWORD, "Its Basel class."),
        Column("annual_sales", Kind.AMOUNT, "Yearly sales, in base currency.", optional=True),
        Column("rating", Kind.RATING, "Its grade on the scale, if it has one.", optional=True),
        Column("defaulted", Kind.BOOLEAN, "Whether it is already in default."),
        Column("pd", Kind.FRACTION, "One-year probability of default; 1 if in default."),
        Column("pd_source", Kind.KEYWORD, "One of obligors.pd_sources, fallback or past_due."),
        Column("pd_volatility", Kind.FRACTION, "Standard deviation of the PD.", optional=True),
        Column(
            "asset_correlation", Kind.FRACTION, "The share of asset variance that is systematic."
        ),
        Column(
            "correlation_source", Kind.KEYWORD, "obligor, basel, maximum_likelihood or moments."
        ),
    ),
    key=("obligor_id",),
    # On one row, so that it draws one warning.
    evidence={
        "_fallback_percent": """
            CASE WHEN obligor_id = min(obligor_id) FILTER (pd_source = 'fallback') OVER ()
            THEN round(100 * avg((pd_source = 'fallback')::INT) OVER (), 1) END""",
        "_lacks": """
            CASE WHEN pd_source = 'fallback' THEN coalesce(
                'is rated ' || rating || ', but no source there goes by rating',
                'has no standing rating under that id, and no PD from any other source there'
            ) END""",
    },
)

GUARANTOR_RISK = Table(
    "guarantor_risk",
    "One row for each guarantor: its PD, chosen as an obligor's is.",
    (
        Column("obligor_id", Kind.TEXT, "The guarantor."),
        Column("pd", Kind.FRACTION, "One-year probability of default; 1 if in default."),
        Column("pd_source", Kind.KEYWORD, "As in obligor_risk. A fallback gives no IRB relief."),
    ),
    key=("obligor_id",),
)
