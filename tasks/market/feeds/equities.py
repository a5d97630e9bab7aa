"""The equity and debt of listed obligors."""

from ....core.columns import Column, Kind
from ....core.feeds.definition import Feed

_BEFORE = "lag(market_cap) OVER (PARTITION BY obligor_id ORDER BY date)"

EQUITIES = Feed(
    "equities",
    "One row for each listed obligor on each date. A row's amounts are in any one unit.",
    (
        Column("date", Kind.DATE, "The date of the share price."),
        Column("obligor_id", Kind.TEXT, "The firm."),
        Column("market_cap", Kind.AMOUNT, "The market value of all its shares."),
        Column("short_term_debt", Kind.AMOUNT, "Debt due within a year, as last reported."),
        Column("long_term_debt", Kind.AMOUNT, "Debt due later, as last reported."),
        Column(
            "equity_volatility",
            Kind.FRACTION,
            "Yearly volatility. Missing, it is estimated from the earlier rows.",
            optional=True,
        ),
        Column(
            "currency",
            Kind.CURRENCY,
            "Which riskless rate applies. Missing is the base currency.",
            optional=True,
        ),
    ),
    date="date",
    key=("obligor_id",),
    series=None,
    evidence={
        "_least_debt": "least(short_term_debt, long_term_debt)",
        "_gearing": "(short_term_debt + long_term_debt) / nullif(market_cap, 0)",
        "_growth": f"CASE WHEN date > _as_of - 365 THEN market_cap / nullif({_BEFORE}, 0) END",
    },
)
