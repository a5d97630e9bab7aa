"""Risk for each exposure."""

from ..columns import Column, Kind
from ..feeds.book import SEGMENTS
from .definition import Table

MEASURED = (
    Column("exposure_id", Kind.TEXT, "The exposure."),
    Column("obligor_id", Kind.TEXT, "Who owes it."),
    Column("exposure_class", Kind.KEYWORD, "The obligor's Basel class."),
    Column("sector", Kind.TEXT, "The obligor's sector.", optional=True),
    Column("country", Kind.TEXT, "The obligor's country.", optional=True),
    Column("product", Kind.TEXT, "The bank's own name for the product.", optional=True),
    Column("seniority", Kind.KEYWORD, "Its rank among the obligor's debts."),
    Column("currency", Kind.CURRENCY, "The currency in which it is owed."),
    Column("fx_rate", Kind.NUMBER, "Base currency for one unit of that currency."),
    Column("rating", Kind.RATING, "The obligor's grade on the scale.", optional=True),
    Column("defaulted", Kind.BOOLEAN, "Whether the obligor is already in default."),
    Column("pd", Kind.FRACTION, "One-year probability of default, with no regulatory floor."),
    Column("pd_source", Kind.KEYWORD, "Where the PD comes from; see obligor_risk."),
    Column("lgd", Kind.FRACTION, "Loss given default, as a share of EAD."),
    Column(
        "lgd_source",
        Kind.KEYWORD,
        "exposure, calibrated, downturn, supervisory, or with collateral supervisory_secured.",
    ),
    Column("drawn", Kind.AMOUNT, "The balance owed, in base currency."),
    Column("undrawn", Kind.AMOUNT, "Committed but not drawn, in base currency."),
    Column("ccf", Kind.FRACTION, "The share of undrawn that counts in EAD."),
    Column(
        "ccf_source",
        Kind.KEYWORD,
        "exposure, calibrated or supervisory; null if nothing is undrawn.",
        optional=True,
    ),
    Column("ead", Kind.AMOUNT, "Exposure at default, in base currency: drawn + ccf * undrawn."),
    Column("maturity_years", Kind.NUMBER, "Years to the last payment; 0 if that has passed."),
    Column("coupon", Kind.FRACTION, "The yearly interest rate.", optional=True),
    Column("amortisation", Kind.KEYWORD, "How the principal is repaid."),
    Column(
        "expected_loss",
        Kind.AMOUNT,
        "pd * lgd * ead, in base currency. In default: the best estimate of loss * ead.",
    ),
)
"""The columns that it takes from the book."""

EXPOSURE_RISK = Table(
    "exposure_risk",
    "One row for each exposure: what is at risk, its expected loss and its capital.",
    (
        *MEASURED,
        Column("irb_pd", Kind.FRACTION, "The PD in the IRB formula, after its floor."),
        Column("irb_lgd", Kind.FRACTION, "The LGD in the IRB formula; see irb_exposures."),
        Column("irb_ead", Kind.AMOUNT, "The EAD in the IRB formula, in base currency."),
        Column("irb_maturity_years", Kind.NUMBER, "The maturity in the IRB formula."),
        Column("irb_correlation", Kind.FRACTION, "The asset correlation in the IRB formula."),
        Column("irb_maturity_adjustment", Kind.NUMBER, "The formula's factor for maturity."),
        Column("irb_risk_weight", Kind.FRACTION, "irb_rwa / irb_ead."),
        Column("irb_rwa", Kind.AMOUNT, "IRB RWA after mitigation, in base currency."),
        Column("irb_capital", Kind.AMOUNT, "8% of irb_rwa, in base currency."),
        Column("irb_expected_loss", Kind.AMOUNT, "Regulatory expected loss, in base currency."),
        Column("sa_rwa", Kind.AMOUNT, "Standardised RWA after mitigation; see sa_exposures."),
        SEGMENTS,
    ),
    key=("exposure_id",),
    large=True,
    evidence={
        "_loss_above_exposure": "expected_loss - ead",
        "_ead_gap": "abs(ead - drawn - ccf * undrawn) / greatest(ead, 1e-300)",
        "_rwa_gap": """
            (SELECT abs(irb_rwa - steps.guaranteed_rwa
                - steps.risk_weight * (irb_ead - steps.guaranteed)) / greatest(irb_ead, 1)
            FROM irb_exposures AS steps WHERE steps.exposure_id = exposure_risk.exposure_id
            LIMIT 1)""",
    },
)
