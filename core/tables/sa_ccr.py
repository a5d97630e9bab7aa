"""The standardised approach for counterparty credit risk, from each trade up to its netting set."""

from ..columns import Column, Kind
from .definition import Table

_NETTING_SET = Column("netting_set_id", Kind.TEXT, "The netting set.")
_HEDGING_SET = (
    Column("asset_class", Kind.KEYWORD, "interest_rate, fx, credit, equity or commodity."),
    Column(
        "hedging_set",
        Kind.TEXT,
        "The currency, currency pair or commodity group; for credit and equity, the asset class.",
    ),
)

SA_CCR = Table(
    "sa_ccr",
    "One row for each netting set with trades: its exposure at default under SA-CCR. Amounts are "
    "in base currency.",
    (
        _NETTING_SET,
        Column("obligor_id", Kind.TEXT, "The counterparty."),
        Column("margined", Kind.BOOLEAN, "Whether the counterparty must post variation margin."),
        Column("trades", Kind.INTEGER, "How many trades it has."),
        Column("market_value", Kind.AMOUNT, "Their value to the bank."),
        Column(
            "collateral",
            Kind.AMOUNT,
            "Variation margin and independent_collateral; negative if the bank has posted more.",
        ),
        Column("independent_collateral", Kind.AMOUNT, "Initial margin held, less that posted."),
        Column(
            "margin_period_days",
            Kind.INTEGER,
            "The margin period of risk after its floors, in business days, if it is margined.",
            optional=True,
        ),
        Column(
            "basis",
            Kind.KEYWORD,
            "What gives the next five columns: unmargined, margined, capped (margined, but lower "
            "as if it were not), or sold_options (nothing can be owed to the bank).",
        ),
        Column("replacement_cost", Kind.AMOUNT, "What a default would cost today, or unmargined."),
        Column("addon", Kind.AMOUNT, "The sum over its hedging sets, before the multiplier."),
        Column("multiplier", Kind.FRACTION, "The relief for excess collateral or negative value."),
        Column("pfe", Kind.AMOUNT, "Potential future exposure: multiplier * addon."),
        Column("ead", Kind.AMOUNT, "alpha * (replacement_cost + pfe)."),
        Column("unmargined_ead", Kind.AMOUNT, "The same with no margin agreement: its cap."),
        Column("maturity_years", Kind.NUMBER, "Its trades' years to run, weighted by notional."),
    ),
    key=("netting_set_id",),
    large=True,
)
