"""Derivatives, the agreements under which they net, and the baskets that they refer to."""

from ....core.choices.derivatives import CREDIT, OPTIONS, UNPRICED, Product
from ....core.columns import Column, Kind
from ....core.feeds.definition import Feed

_AS_OF = Column("as_of", Kind.DATE, "The date of the list. Missing is always.", optional=True)
_TWO_CURRENCIES = (Product.FX_FORWARD, Product.CROSS_CURRENCY_SWAP, Product.FX_OPTION)
_COMMODITIES = (Product.COMMODITY_FORWARD, Product.COMMODITY_OPTION)
_NEEDED_BY = {
    "market_value": UNPRICED,
    "fixed_rate": (Product.INTEREST_RATE_SWAP,),
    "spread_bp": (Product.CDS, Product.INDEX_CDS, Product.TRANCHE, Product.KTH_TO_DEFAULT),
    "other_currency": _TWO_CURRENCIES,
    "other_notional": _TWO_CURRENCIES,
    "option_type": OPTIONS,
    "strike": OPTIONS,
    "underlying_price": OPTIONS,
    "exercise_date": OPTIONS,
    "reference_id": (Product.CDS,),
    "basket_id": (Product.INDEX_CDS, Product.TRANCHE, Product.KTH_TO_DEFAULT),
    "attachment": (Product.TRANCHE,),
    "detachment": (Product.TRANCHE,),
    "kth": (Product.KTH_TO_DEFAULT,),
    "underlying": (Product.EQUITY_FORWARD, Product.EQUITY_OPTION, *_COMMODITIES),
    "commodity_group": _COMMODITIES,
}


def _among(products: tuple[Product, ...]) -> str:
    return f"product IN ({', '.join(repr(product.value) for product in products)})"


def _term(name: str, kind: Kind, about: str) -> Column:
    return Column(name, kind, about, optional=True)


_LACKING = ", ".join(
    f"CASE WHEN {_among(products)} AND {column} IS NULL THEN '{column}' END"
    for column, products in _NEEDED_BY.items()
)

TRADES = Feed(
    "trades",
    "One row for each derivative on each business date.",
    (
        Column("as_of", Kind.DATE, "The business date."),
        Column("trade_id", Kind.TEXT, "Identifies the trade from one date to the next."),
        Column("netting_set_id", Kind.TEXT, "What it nets with; a row of netting_sets."),
        Column("product", Kind.KEYWORD, f"One of {', '.join(Product)}."),
        Column(
            "direction",
            Kind.KEYWORD,
            "pay_fixed or receive_fixed for an interest rate swap; else buy or sell. To buy is to "
            "receive currency against other_currency, or to hold the protection or the option.",
        ),
        Column(
            "notional",
            Kind.AMOUNT,
            "In its currency. For equities and commodities: units times today's price.",
        ),
        _term("currency", Kind.CURRENCY, "Missing is the base currency."),
        _term(
            "start_date",
            Kind.DATE,
            "When interest or protection begins. Missing is begun; for a swaption, exercise_date.",
        ),
        Column("maturity_date", Kind.DATE, "The last payment; for a swaption, that of its swap."),
        _term(
            "market_value",
            Kind.AMOUNT,
            "Its value to the bank, in base currency. Missing is the model's, if there is one.",
        ),
        _term(
            "fixed_rate",
            Kind.FRACTION,
            "The fixed leg's yearly rate. A cross-currency leg with none floats.",
        ),
        _term(
            "spread_bp",
            Kind.BASIS_POINTS,
            "What a floating leg pays over its rate, or the yearly premium for protection.",
        ),
        _term("fixed_frequency", Kind.INTEGER, "Payments a year on a fixed leg. Missing is 1."),
        _term("floating_frequency", Kind.INTEGER, "The same on a floating leg. Missing is 4."),
        _term(
            "last_fixing",
            Kind.FRACTION,
            "The floating rate of the running period. Missing is today's curve's.",
        ),
        _term("other_currency", Kind.CURRENCY, "The second currency of an FX trade."),
        _term("other_notional", Kind.AMOUNT, "The amount of it that is exchanged for notional."),
        _term("other_fixed_rate", Kind.FRACTION, "As fixed_rate, for that currency's leg."),
        _term("other_spread_bp", Kind.BASIS_POINTS, "As spread_bp, for that currency's leg."),
        _term("other_last_fixing", Kind.FRACTION, "As last_fixing, for that currency's leg."),
        _term("option_type", Kind.KEYWORD, "call or put. A payer swaption is a call."),
        _term(
            "strike",
            Kind.FRACTION,
            "An option's strike: a price or a rate. For FX, other_currency for one of currency.",
        ),
        _term("underlying_price", Kind.FRACTION, "The forward price or rate, in the same unit."),
        _term("exercise_date", Kind.DATE, "The last day on which an option can be exercised."),
        _term("reference_id", Kind.TEXT, "Whose default a CDS covers; a row of obligors."),
        _term("basket_id", Kind.TEXT, "The names behind an index, tranche or k-th to default."),
        _term("attachment", Kind.FRACTION, "The basket's loss at which a tranche begins to lose."),
        _term("detachment", Kind.FRACTION, "That at which it has lost all."),
        _term("kth", Kind.INTEGER, "Which default in the basket triggers the payment."),
        _term(
            "reference_rating",
            Kind.TEXT,
            "An agency's rating of the name or basket, for SA-CCR. Missing follows from obligors.",
        ),
        _term("underlying", Kind.TEXT, "The share, index or commodity. Equal names offset."),
        _term("is_index", Kind.BOOLEAN, "Whether an equity underlying is an index. Missing is no."),
        _term(
            "commodity_group", Kind.KEYWORD, "energy, electricity, metals, agriculture or other."
        ),
    ),
    date="as_of",
    key=("trade_id",),
    max_age_days=0,
    amounts=("notional",),
    measured_by="netting_set_id",
    references={
        "netting_set_id": "netting_sets",
        "reference_id": "obligors",
        "basket_id": "baskets",
    },
    evidence={
        "_lacking": f"nullif(concat_ws(', ', {_LACKING}), '')",
        "_direction_fits": """
            CASE WHEN product = 'interest_rate_swap'
            THEN direction IN ('pay_fixed', 'receive_fixed') ELSE direction IN ('buy', 'sell') END
            """,
        "_days_to_maturity": "maturity_date - _as_of",
        "_days_unless_long_past": """
            CASE WHEN maturity_date - _as_of >= -7 THEN maturity_date - _as_of END""",
        "_term_days": "maturity_date - start_date",
        "_exercise_fits": """
            coalesce(exercise_date > _as_of
                AND maturity_date - exercise_date >= (product = 'swaption')::INT, true)""",
        "_least_notional": "least(notional, other_notional)",
        "_largest_rate": """
            greatest(abs(fixed_rate), abs(other_fixed_rate), abs(last_fixing),
                abs(other_last_fixing),
                if(product = 'swaption', greatest(abs(strike), abs(underlying_price)), NULL))""",
        "_moneyness": f"""
            CASE WHEN {_among(OPTIONS)} AND product != 'swaption'
                AND least(strike, underlying_price) > 0
            THEN greatest(strike / underlying_price, underlying_price / strike) END""",
        "_premium_fits": f"coalesce(NOT {_among(CREDIT)} OR spread_bp = 0 OR spread_bp >= 1, true)",
        "_option_value_fits": f"""
            NOT {_among(OPTIONS)}
            OR coalesce(market_value * if(direction = 'buy', 1, -1) >= 0, true)""",
        "_stray": f"""
            CASE WHEN NOT {_among(OPTIONS)} AND option_type IS NOT NULL THEN 'an option_type'
                WHEN NOT {_among(OPTIONS)} AND exercise_date IS NOT NULL THEN 'an exercise_date'
                WHEN product = 'interest_rate_swap' AND other_currency IS NOT NULL
                    THEN 'an other_currency'
                WHEN product = 'fx_forward' AND start_date - _as_of > 7 THEN 'a later start_date'
            END""",
        "_frequencies_fit": """
            coalesce(fixed_frequency, 1) IN (1, 2, 3, 4, 6, 12)
            AND coalesce(floating_frequency, 4) IN (1, 2, 3, 4, 6, 12)""",
        "_points_fit": """
            coalesce(0 <= attachment AND attachment < detachment AND detachment <= 1, true)""",
    },
)

NETTING_SETS = Feed(
    "netting_sets",
    "One row for each agreement under which trades net at default. Amounts are in base currency.",
    (
        _AS_OF,
        Column("netting_set_id", Kind.TEXT, "Identifies the agreement."),
        Column("obligor_id", Kind.TEXT, "The counterparty; a row of obligors."),
        _term("margined", Kind.BOOLEAN, "Whether it must post variation margin. Missing is no."),
        _term("threshold", Kind.AMOUNT, "What it may owe before it posts. Missing is 0."),
        _term("own_threshold", Kind.AMOUNT, "The same for the bank. Missing is threshold."),
        _term("one_way", Kind.BOOLEAN, "Whether the bank never posts. Missing is no."),
        _term("minimum_transfer", Kind.AMOUNT, "The least margin that moves. Missing is 0."),
        _term(
            "variation_margin",
            Kind.AMOUNT,
            "Held today, after haircuts; negative if the bank has posted it. Missing is 0.",
        ),
        _term(
            "initial_margin", Kind.AMOUNT, "Other collateral held, after haircuts. Missing is 0."
        ),
        _term(
            "initial_margin_posted",
            Kind.AMOUNT,
            "What the bank has posted and would lose at the counterparty's default. Missing is 0.",
        ),
        _term("remargin_days", Kind.INTEGER, "Business days between calls. Missing is 1."),
        _term(
            "margin_period_days",
            Kind.INTEGER,
            "The margin period of risk, in business days. Missing is the least that Basel allows.",
        ),
    ),
    date="as_of",
    key=("netting_set_id",),
    max_age_days=0,
    references={"obligor_id": "obligors"},
    evidence={
        "_least": """
            least(threshold, own_threshold, minimum_transfer, initial_margin,
                initial_margin_posted)""",
        "_days_fit": """
            coalesce(remargin_days, 1) BETWEEN 1 AND 250
            AND coalesce(margin_period_days, 1) BETWEEN 1 AND 250""",
        "_margin_given": "margined IS NOT true OR variation_margin IS NOT NULL",
        "_margin_dated": "as_of IS NOT NULL OR coalesce(variation_margin, 0) = 0",
        "_says_if_margined": """
            margined IS NOT NULL
            OR coalesce(threshold, own_threshold, minimum_transfer, remargin_days,
                margin_period_days) IS NULL""",
    },
)

BASKETS = Feed(
    "baskets",
    "One row for each name in each credit index or basket.",
    (
        _AS_OF,
        Column("basket_id", Kind.TEXT, "Identifies the basket."),
        Column("obligor_id", Kind.TEXT, "The name, as spreads and obligors have it."),
        _term("weight", Kind.FRACTION, "Its part, in any unit. Missing for all is equal parts."),
    ),
    date="as_of",
    key=("basket_id", "obligor_id"),
    evidence={
        "_weights_agree": """
            count(weight) FILTER (_problem IS NULL) OVER (PARTITION BY basket_id)
            IN (0, count(*) FILTER (_problem IS NULL) OVER (PARTITION BY basket_id))"""
    },
)
