"""The terms of bonds, and quotes for tranches."""

from ....core.columns import Column, Kind
from ....core.feeds.definition import Feed

_CONVERTIBLE_TERMS = (
    ("write_down", Kind.FRACTION, "The share of face value written down. Missing is all."),
    ("conversion_price", Kind.NUMBER, "The face value that converts into one share."),
    ("trigger_share_price", Kind.NUMBER, "The share price expected at the trigger."),
    ("trigger_intensity", Kind.FRACTION, "Triggers a year. It comes before the next three."),
    ("price", Kind.NUMBER, "The clean price for 100 of face value, which implies an intensity."),
    ("spread_bp", Kind.BASIS_POINTS, "Or else its spread: the intensity times the loss."),
    ("share_price", Kind.NUMBER, "Or else today's share price, in the unit of the other two."),
    ("share_volatility", Kind.FRACTION, "The yearly volatility of that price."),
    ("dividend_yield", Kind.FRACTION, "The share's yearly dividends. Missing is 0."),
)

BONDS = Feed(
    "bonds",
    "One row for each exposure that is to be valued as a fixed-coupon bullet bond. The columns "
    "from loss_absorption on are for contingent convertibles.",
    (
        Column("as_of", Kind.DATE, "The date of the list. Missing is always.", optional=True),
        Column("exposure_id", Kind.TEXT, "A row of exposures, with its coupon and maturity_date."),
        Column("face", Kind.AMOUNT, "In the exposure's currency. Missing is drawn.", optional=True),
        Column(
            "frequency",
            Kind.INTEGER,
            "Coupons a year. Missing is market.bond_frequency.",
            optional=True,
        ),
        Column("recovery", Kind.FRACTION, "The share of face that default leaves.", optional=True),
        Column(
            "call_date",
            Kind.DATE,
            "When it is taken to be repaid, if before maturity. A perpetual needs one.",
            optional=True,
        ),
        Column(
            "loss_absorption",
            Kind.KEYWORD,
            "What the trigger brings: write_down or conversion. Missing is a plain bond.",
            optional=True,
        ),
        *(Column(name, kind, about, optional=True) for name, kind, about in _CONVERTIBLE_TERMS),
    ),
    date="as_of",
    key=("exposure_id",),
    max_age_days=7,
    references={"exposure_id": "exposures"},
    evidence={
        "_says_how_it_absorbs": """
            loss_absorption IS NOT NULL OR coalesce(write_down, conversion_price,
                trigger_share_price, trigger_intensity, spread_bp, share_price,
                share_volatility) IS NULL""",
        "_lacking": """
            CASE
                WHEN loss_absorption = 'conversion' AND conversion_price IS NULL
                    THEN 'conversion_price'
                WHEN loss_absorption = 'conversion' AND trigger_share_price IS NULL
                    THEN 'trigger_share_price'
                WHEN loss_absorption IS NOT NULL AND coalesce(trigger_intensity, price, spread_bp,
                        share_price + share_volatility + trigger_share_price) IS NULL
                    THEN 'trigger_intensity, price or spread_bp, nor all of share_price, '
                        || 'share_volatility and trigger_share_price'
            END""",
        "_not_positive": """
            CASE WHEN face <= 0 THEN 'face' WHEN conversion_price <= 0 THEN 'conversion_price'
                WHEN trigger_share_price <= 0 THEN 'trigger_share_price'
                WHEN trigger_intensity <= 0 THEN 'trigger_intensity' WHEN price <= 0 THEN 'price'
                WHEN spread_bp <= 0 THEN 'spread_bp' WHEN share_price <= 0 THEN 'share_price'
                WHEN share_volatility <= 0 THEN 'share_volatility'
                WHEN write_down <= 0 THEN 'write_down' END""",
        "_not_a_fraction": """
            CASE WHEN recovery NOT BETWEEN 0 AND 1 THEN 'recovery'
                WHEN write_down > 1 THEN 'write_down'
                WHEN abs(dividend_yield) > 0.5 THEN 'dividend_yield'
                WHEN share_volatility > 3 THEN 'share_volatility'
                WHEN trigger_intensity > 2 THEN 'trigger_intensity' END""",
        "_too_small": "CASE WHEN price < 2 THEN 'price' WHEN spread_bp < 1 THEN 'spread_bp' END",
        "_conversion_loses": """
            loss_absorption IS DISTINCT FROM 'conversion'
            OR coalesce(trigger_share_price < conversion_price, true)""",
        "_above_trigger": "coalesce(share_price > trigger_share_price, true)",
    },
)

TRANCHE_QUOTES = Feed(
    "tranche_quotes",
    "One row for each quoted tranche of each basket on each date.",
    (
        Column("date", Kind.DATE, "The date of the quote."),
        Column("basket_id", Kind.TEXT, "The names behind it; rows of baskets."),
        Column("maturity_date", Kind.DATE, "When protection ends."),
        Column("attachment", Kind.FRACTION, "The basket's loss at which it begins to lose."),
        Column("detachment", Kind.FRACTION, "That at which it has lost all."),
        Column("spread_bp", Kind.BASIS_POINTS, "The running yearly premium."),
        Column(
            "upfront",
            Kind.FRACTION,
            "What the buyer of protection pays as well, as a share of the tranche, without accrued "
            "premium. Missing is 0.",
            optional=True,
        ),
        Column("currency", Kind.CURRENCY, "Missing is the base currency.", optional=True),
    ),
    date="date",
    key=("basket_id", "maturity_date", "detachment"),
    series=("basket_id",),
    max_age_days=7,
    references={"basket_id": "baskets"},
    evidence={
        "_days_to_maturity": "maturity_date - _as_of",
        "_points_fit": "0 <= attachment AND attachment < detachment AND detachment <= 1",
        "_currencies": """
            count(DISTINCT coalesce(currency, '')) OVER (PARTITION BY basket_id, maturity_date)""",
    },
)
