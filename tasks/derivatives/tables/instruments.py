"""The values and risks of credit derivatives and bonds."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table

_CURVE_SOURCES = "cds, bond, bond_price, market_proxy, historical or defaulted"
_ARBITRAGE = Column(
    "arbitrage",
    Kind.KEYWORD,
    "What is impossible in the tranche's expected loss at some time up to maturity: "
    "negative_loss, loss_above_notional or falling_loss.",
    optional=True,
)

CREDIT_DERIVATIVES = Table(
    "credit_derivatives",
    "One row for each CDS, index, tranche and k-th to default. Amounts are in base currency.",
    (
        Column("trade_id", Kind.TEXT, "The trade."),
        Column("product", Kind.KEYWORD, "cds, index_cds, tranche or kth_to_default."),
        Column("direction", Kind.KEYWORD, "buy or sell, of protection."),
        Column("reference_id", Kind.TEXT, "The name, for a CDS.", optional=True),
        Column("basket_id", Kind.TEXT, "The basket, for the others.", optional=True),
        Column("currency", Kind.CURRENCY, "The currency in which it pays."),
        Column("notional", Kind.AMOUNT, "Its notional."),
        Column("maturity_years", Kind.NUMBER, "Years until protection ends."),
        Column("spread_bp", Kind.BASIS_POINTS, "The yearly premium agreed."),
        Column("value", Kind.AMOUNT, "Its value to the bank, as in trade_values."),
        Column("clean_value", Kind.AMOUNT, "The same without the premium accrued so far."),
        Column("protection_leg", Kind.AMOUNT, "Today's value of the payments for default."),
        Column("payment_due", Kind.AMOUNT, "The part of that for names already in default."),
        Column(
            "risky_annuity",
            Kind.NUMBER,
            "Today's value of a premium of one a year from today, for a unit of notional.",
        ),
        Column(
            "par_spread_bp",
            Kind.BASIS_POINTS,
            "The premium that would pay for defaults still to come. Null if none can cost more.",
            optional=True,
        ),
        Column(
            "spread_sensitivity",
            Kind.AMOUNT,
            "The gain in value if each name's par CDS spreads all rise by 1 bp, with its curve "
            "solved again and correlations held.",
        ),
        Column(
            "jump_to_default",
            Kind.AMOUNT,
            "The loss if the name defaults now; negative is a gain. For a basket, the largest in "
            "size of its rows in jumps_to_default.",
        ),
        Column(
            "correlation_source",
            Kind.KEYWORD,
            "base_correlations, extrapolated (beyond them) or setting.",
            optional=True,
        ),
        Column(
            "attachment_correlation",
            Kind.FRACTION,
            "A tranche's base correlation at its attachment.",
            optional=True,
        ),
        Column(
            "correlation",
            Kind.FRACTION,
            "That at its detachment, or the correlation of a k-th to default.",
            optional=True,
        ),
        _ARBITRAGE,
    ),
    key=("trade_id",),
    evidence={
        "_protection_share": "protection_leg / notional",
        "_par_gap": """
            abs((CASE direction WHEN 'buy' THEN 1 ELSE -1 END) * clean_value - payment_due
                - notional * risky_annuity * coalesce(par_spread_bp - spread_bp, 0) / 1e4)
            / notional""",
    },
)

JUMPS_TO_DEFAULT = Table(
    "jumps_to_default",
    "One row for each name in each credit derivative and valued bond. Sum by obligor_id for what "
    "a name's default would cost on them all.",
    (
        Column("obligor_id", Kind.TEXT, "The name."),
        Column("product", Kind.KEYWORD, "The trade's product, bond or contingent_convertible."),
        Column("instrument_id", Kind.TEXT, "The trade_id, or a bond's exposure_id."),
        Column("curve_source", Kind.KEYWORD, f"Behind the name's curve: {_CURVE_SOURCES}."),
        Column("recovery", Kind.FRACTION, "The share of notional or face that default leaves."),
        Column(
            "jump_to_default",
            Kind.AMOUNT,
            "The value lost, net of payments, if this name alone defaults now, in base currency. "
            "Negative is a gain, which needs the seller of protection to pay.",
        ),
    ),
    key=("obligor_id", "product", "instrument_id"),
)

BASE_CORRELATIONS = Table(
    "base_correlations",
    "One row for each tranche quote: the correlation at its detachment that reprices it.",
    (
        Column("basket_id", Kind.TEXT, "The basket."),
        Column("maturity_years", Kind.NUMBER, "Years until protection ends."),
        Column("attachment", Kind.FRACTION, "The basket's loss at which the tranche begins."),
        Column("detachment", Kind.FRACTION, "That at which it ends."),
        Column("spread_bp", Kind.BASIS_POINTS, "The quoted yearly premium."),
        Column("upfront", Kind.FRACTION, "The quoted payment, as a share of the tranche."),
        Column("correlation", Kind.FRACTION, "Null if there is a problem.", optional=True),
        Column(
            "error_bp",
            Kind.BASIS_POINTS,
            "The model's upfront less the quote's, at the correlation that comes nearest.",
            optional=True,
        ),
        Column(
            "expected_loss",
            Kind.FRACTION,
            "The share of the tranche lost by maturity, at that correlation.",
            optional=True,
        ),
        Column(
            "problem",
            Kind.KEYWORD,
            "too_high or too_low for any correlation; no_base, if none is known at its attachment; "
            "or insensitive, if that at its detachment cannot matter.",
            optional=True,
        ),
        _ARBITRAGE,
    ),
    key=("basket_id", "maturity_years", "detachment"),
    evidence={"_miss_bp": "CASE WHEN problem IS NULL THEN abs(error_bp) END"},
)


def _of_convertibles(name: str, kind: Kind, about: str) -> Column:
    return Column(name, kind, f"For a contingent convertible: {about}", optional=True)


BOND_VALUES = Table(
    "bond_values",
    "One row for each bond that could be valued. Amounts are in base currency.",
    (
        Column("exposure_id", Kind.TEXT, "The bond."),
        Column("obligor_id", Kind.TEXT, "Its issuer."),
        Column("product", Kind.KEYWORD, "bond or contingent_convertible."),
        Column("currency", Kind.CURRENCY, "The currency in which it pays."),
        Column("curve_source", Kind.KEYWORD, f"Behind the issuer's curve: {_CURVE_SOURCES}."),
        Column("face", Kind.AMOUNT, "Its face value."),
        Column("maturity_years", Kind.NUMBER, "Years until it is taken to be repaid."),
        Column("recovery", Kind.FRACTION, "The share of face that default leaves."),
        Column("dirty_value", Kind.AMOUNT, "Its value with accrued interest."),
        Column("clean_value", Kind.AMOUNT, "The same without."),
        Column("clean_price", Kind.NUMBER, "That for 100 of face value."),
        Column(
            "yield_to_maturity",
            Kind.FRACTION,
            "The continuously compounded rate that discounts its promised payments to dirty_value. "
            "Null in default, as are the spreads.",
            optional=True,
        ),
        Column(
            "yield_spread_bp",
            Kind.BASIS_POINTS,
            "That less the yield of the same bond with no credit risk.",
            optional=True,
        ),
        Column(
            "par_spread_bp",
            Kind.BASIS_POINTS,
            "The coupon at which its clean price would be 100, less the same with no credit risk.",
            optional=True,
        ),
        Column(
            "risky_annuity",
            Kind.NUMBER,
            "What a coupon of one a year adds to the clean value of a unit of face.",
        ),
        Column(
            "spread_sensitivity",
            Kind.AMOUNT,
            "The gain in value if the issuer's par CDS spreads all rise by 1 bp; for a contingent "
            "convertible, if its own spread does.",
        ),
        Column("jump_to_default", Kind.AMOUNT, "The loss if the issuer defaults now."),
        _of_convertibles("trigger_source", Kind.KEYWORD, "intensity, price, spread or barrier."),
        _of_convertibles("trigger_intensity", Kind.NUMBER, "triggers a year, from that source."),
        _of_convertibles(
            "trigger_raised",
            Kind.BOOLEAN,
            "whether the trigger was made likelier than that, to be no less likely than default.",
        ),
        _of_convertibles("trigger_probability", Kind.FRACTION, "that of a trigger by maturity."),
        _of_convertibles("trigger_recovery", Kind.FRACTION, "the share of face that it leaves."),
        _of_convertibles("jump_to_trigger", Kind.AMOUNT, "the loss if it comes now."),
        Column(
            "price", Kind.NUMBER, "The price in bonds, to set beside clean_price.", optional=True
        ),
    ),
    key=("exposure_id",),
    evidence={
        "_price_miss": """
            CASE WHEN trigger_source = 'price' AND NOT trigger_raised
            THEN abs(clean_price - price) END""",
        "_face_ratio": """
            (SELECT round(face / nullif(drawn, 0), 4) FROM exposure_risk AS book
            WHERE book.exposure_id = bond_values.exposure_id LIMIT 1)""",
    },
)
