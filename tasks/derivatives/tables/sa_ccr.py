"""The standardised approach for counterparty credit risk, from each trade up to its netting set."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table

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
            "uncalled",
            Kind.AMOUNT,
            "If it is margined: threshold + minimum_transfer - independent_collateral.",
            optional=True,
        ),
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
        Column(
            "replacement_cost",
            Kind.AMOUNT,
            "The greatest of market_value - collateral, 0 and, on the margined basis, uncalled.",
        ),
        Column("addon", Kind.AMOUNT, "The sum over its hedging sets, before the multiplier."),
        Column("multiplier", Kind.FRACTION, "The relief for excess collateral or negative value."),
        Column("pfe", Kind.AMOUNT, "Potential future exposure: multiplier * addon."),
        Column("ead", Kind.AMOUNT, "alpha * (replacement_cost + pfe)."),
        Column("unmargined_ead", Kind.AMOUNT, "The same with no margin agreement: its cap."),
        Column("maturity_years", Kind.NUMBER, "Its trades' years to run, weighted by notional."),
    ),
    key=("netting_set_id",),
    evidence={
        "_trades_left_out": """
            trades - (SELECT count(*) FROM sa_ccr_trades AS t
                WHERE t.netting_set_id = sa_ccr.netting_set_id)""",
        "_addon_gap": """
            abs(addon - (
                SELECT coalesce(sum(if(sa_ccr.basis = 'capped', h.unmargined_addon, h.addon)), 0)
                FROM sa_ccr_hedging_sets AS h WHERE h.netting_set_id = sa_ccr.netting_set_id
            )) / greatest(addon, 1)""",
        "_unsound": """
            greatest(ead - unmargined_ead, pfe - addon, -pfe, -replacement_cost,
                market_value - collateral - replacement_cost) / greatest(ead, 1)""",
    },
)

SA_CCR_HEDGING_SETS = Table(
    "sa_ccr_hedging_sets",
    "One row for each hedging set in each netting set: its add-on, in base currency.",
    (
        _NETTING_SET,
        *_HEDGING_SET,
        Column("trades", Kind.INTEGER, "How many trades it has."),
        Column("addon", Kind.AMOUNT, "Its trades' add-ons, after they have offset."),
        Column("unmargined_addon", Kind.AMOUNT, "The same with no margin agreement."),
    ),
    key=("netting_set_id", "asset_class", "hedging_set"),
    evidence={
        "_above_gross": """
            (addon - (
                SELECT coalesce(sum(abs(t.addon)), 0) FROM sa_ccr_trades AS t
                WHERE t.netting_set_id = sa_ccr_hedging_sets.netting_set_id
                    AND t.asset_class = sa_ccr_hedging_sets.asset_class
                    AND t.hedging_set = sa_ccr_hedging_sets.hedging_set
            )) / greatest(addon, 1)"""
    },
)

SA_CCR_TRADES = Table(
    "sa_ccr_trades",
    "One row for each trade: the steps to its add-on under SA-CCR. Amounts are in base currency.",
    (
        Column("trade_id", Kind.TEXT, "The trade."),
        _NETTING_SET,
        Column("product", Kind.KEYWORD, "Its product."),
        *_HEDGING_SET,
        Column(
            "component",
            Kind.TEXT,
            "Within which trades offset fully: the maturity bucket (short, medium or long), "
            "currency pair, name, basket or underlying.",
        ),
        Column("subclass", Kind.KEYWORD, "Its row of sa_ccr.subclasses in capital_rules."),
        Column("market_value", Kind.AMOUNT, "Its value to the bank."),
        Column("value_source", Kind.KEYWORD, "delivered, or model if it is from trade_values."),
        Column("notional", Kind.AMOUNT, "Of an FX trade, the foreign leg, or the larger of two."),
        Column("start_years", Kind.NUMBER, "Until it, or a swaption's swap, begins; 0 if it has."),
        Column("maturity_years", Kind.NUMBER, "Until it ends."),
        Column("supervisory_duration", Kind.NUMBER, "Years, for rates and credit.", optional=True),
        Column("adjusted_notional", Kind.AMOUNT, "notional, times any supervisory_duration."),
        Column(
            "delta",
            Kind.NUMBER,
            "Positive if it gains as the rate, spread, price or pair's first currency rises.",
        ),
        Column("maturity_factor", Kind.NUMBER, "From the margin period, or else its maturity."),
        Column("supervisory_factor", Kind.FRACTION, "That of its subclass."),
        Column("correlation", Kind.FRACTION, "Of its component with the hedging set's factor."),
        Column(
            "addon",
            Kind.AMOUNT,
            "supervisory_factor * delta * adjusted_notional * maturity_factor, with its sign.",
        ),
        Column("unmargined_addon", Kind.AMOUNT, "The same with no margin agreement."),
    ),
    key=("trade_id",),
    evidence={
        "_swap_value_share": """
            CASE WHEN product = 'interest_rate_swap' THEN abs(market_value) / notional END"""
    },
)
