"""Every view of an obligor's PD, side by side."""

from ....core.choices.pd_sources import PdSource
from ....core.columns import Column, Kind
from ....core.tables.definition import Table

PD_COMPARISON = Table(
    "pd_comparison",
    "One row for each performing obligor in the book: its one-year PD by every source.",
    (
        Column("obligor_id", Kind.TEXT, "The obligor."),
        Column("rating", Kind.RATING, "Its grade on the scale.", optional=True),
        Column("pd", Kind.FRACTION, "The PD that the risk models use."),
        Column("pd_source", Kind.KEYWORD, "Where that one comes from."),
        *(
            Column(f"{source}_pd", Kind.FRACTION, f"By the source {source}.", optional=True)
            for source in PdSource
        ),
        Column("z_score", Kind.NUMBER, "Altman's score.", optional=True),
        Column("z_zone", Kind.KEYWORD, "safe, grey or distress.", optional=True),
        Column(
            "market_source",
            Kind.KEYWORD,
            "The first that it has of cds, bond, bond_price and creditgrades.",
            optional=True,
        ),
        Column(
            "market_rating",
            Kind.RATING,
            "The grade whose risk-neutral five-year PD is nearest to its own by that source.",
            optional=True,
        ),
        Column(
            "grades_worse",
            Kind.INTEGER,
            "How many grades market_rating is below rating; negative if above.",
            optional=True,
        ),
        Column(
            "market_view",
            Kind.KEYWORD,
            "worse or better if market.disagreement_grades apart or more; otherwise agrees.",
            optional=True,
        ),
    ),
    key=("obligor_id",),
)
