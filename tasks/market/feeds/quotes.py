"""Interest rates and credit spreads."""

from ....core.columns import Column, Kind
from ....core.feeds.definition import Feed

YIELD_CURVES = Feed(
    "yield_curves",
    "One row for each point of each currency's riskless curve on each date.",
    (
        Column("date", Kind.DATE, "The date of the quote."),
        Column("currency", Kind.CURRENCY, "The curve's currency."),
        Column("tenor", Kind.TENOR, "Time to maturity."),
        Column("rate", Kind.FRACTION, "The yearly rate."),
        Column(
            "kind",
            Kind.KEYWORD,
            "zero (continuously compounded) or par.",
            optional=True,
            default="zero",
        ),
    ),
    date="date",
    key=("currency", "tenor"),
    series=("currency",),
    max_age_days=7,
    quote="rate",
    wide=("tenor", "rate"),
    evidence={
        "_kinds": "count(DISTINCT kind) OVER (PARTITION BY currency)",
        "_highest_rate": "max(rate) OVER (PARTITION BY currency)",
    },
)

SPREADS = Feed(
    "spreads",
    "One row for each credit spread of an obligor or a rating on each date.",
    (
        Column("date", Kind.DATE, "The date of the quote."),
        Column("obligor_id", Kind.TEXT, "Whose spread it is, or else give rating.", optional=True),
        Column("rating", Kind.RATING, "The rating of an index spread.", optional=True),
        Column("tenor", Kind.TENOR, "Time to maturity."),
        Column("spread_bp", Kind.BASIS_POINTS, "The spread."),
        Column("recovery", Kind.FRACTION, "The recovery that the quote assumes.", optional=True),
        Column("kind", Kind.KEYWORD, "cds or bond.", optional=True, default="cds"),
    ),
    date="date",
    key=("obligor_id", "rating", "kind", "tenor"),
    series=("obligor_id", "rating", "kind"),
    max_age_days=7,
    quote="spread_bp",
    wide=("tenor", "spread_bp"),
    evidence={
        "_subjects": "(obligor_id IS NOT NULL)::INT + (rating IS NOT NULL)::INT",
        "_largest_bp": "max(abs(spread_bp)) OVER (PARTITION BY obligor_id, rating, kind)",
    },
)

BOND_PRICES = Feed(
    "bond_prices",
    "One row for each fixed-coupon bullet bond on each date.",
    (
        Column("date", Kind.DATE, "The date of the price."),
        Column("bond_id", Kind.TEXT, "Identifies the bond."),
        Column("obligor_id", Kind.TEXT, "Its issuer."),
        Column("maturity_date", Kind.DATE, "When it is repaid."),
        Column("coupon", Kind.FRACTION, "The yearly interest rate."),
        Column("price", Kind.NUMBER, "The clean price for 100 of face value."),
        Column("currency", Kind.CURRENCY, "Missing is the base currency.", optional=True),
        Column("frequency", Kind.INTEGER, "Coupons a year.", optional=True),
        Column("recovery", Kind.FRACTION, "The share of face value recovered.", optional=True),
    ),
    date="date",
    key=("obligor_id", "bond_id"),
    series=("obligor_id",),
    max_age_days=7,
    quote="price",
    evidence={"_days_to_maturity": "maturity_date - date"},
)
