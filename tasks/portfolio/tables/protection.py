"""Credit protection that the bank has bought."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table

BOUGHT_PROTECTION = Table(
    "bought_protection",
    "One row for each bought credit derivative and name: what the portfolio models let it pay.",
    (
        Column("trade_id", Kind.TEXT, "The trade."),
        Column(
            "obligor_id",
            Kind.TEXT,
            "The name that it covers; null for a tranche or a k-th to default.",
            optional=True,
        ),
        Column("seller_id", Kind.TEXT, "Who must pay: the obligor of its netting set."),
        Column("product", Kind.KEYWORD, "cds, index_cds, tranche or kth_to_default."),
        Column("notional", Kind.AMOUNT, "On this name, in base currency."),
        Column(
            "status",
            Kind.KEYWORD,
            "recognised, or capped at the loss on the name. Else the first reason why not: "
            "not_single_name, name_in_default, no_exposure, seller_in_default, seller_not_in_book, "
            "same_group, pooled, not_begun or ends_early.",
        ),
        Column(
            "default_loss",
            Kind.AMOUNT,
            "lgd * ead over the name's loans and derivatives; null if it has none that perform.",
            optional=True,
        ),
        Column(
            "lgd",
            Kind.FRACTION,
            "The share of notional that it pays: the name's mean LGD in the book, but no more than "
            "1 - market.recovery.",
            optional=True,
        ),
        Column(
            "recognised",
            Kind.AMOUNT,
            "What it pays if the name defaults and the seller survives, in base currency.",
        ),
    ),
    key=("trade_id", "obligor_id"),
    evidence={
        "_share_of_loss": """
            sum(recognised) OVER (PARTITION BY obligor_id) / greatest(1e-300, (
                SELECT coalesce(sum(lgd * ead), 0) FROM (
                    SELECT obligor_id, lgd, ead FROM exposure_risk
                    UNION ALL SELECT obligor_id, lgd, ead FROM derivative_exposures
                ) AS owed WHERE owed.obligor_id = bought_protection.obligor_id
            ))"""
    },
)
