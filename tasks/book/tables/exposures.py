"""The book as it is measured."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table
from ..feeds.exposures import EXPOSURES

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
"""Those of its columns that `exposure_risk` publishes."""


_DECIDED = (
    *MEASURED,
    Column("annual_sales", Kind.AMOUNT, "The obligor's.", optional=True),
    Column("currency_assumed", Kind.BOOLEAN, "Whether the exposure gives no currency."),
    Column("days_to_maturity", Kind.NUMBER, "Negative once it has passed.", optional=True),
    Column("standard_ccf", Kind.FRACTION, "The conversion factor of the standardised approach."),
    Column("supervisory_lgd", Kind.FRACTION, "The foundation LGD of an unsecured claim."),
    Column("capital_lgd", Kind.FRACTION, "The LGD for capital: a downturn's, if one is estimated."),
    Column("unbiased_lgd", Kind.FRACTION, "The LGD for provisions, which is never a downturn's."),
    Column("unbiased_lgd_source", Kind.KEYWORD, "Where that comes from."),
)

BOOK = Table(
    "book",
    "One row for each exposure, in base currency, with its class, default, PD, LGD and EAD.",
    (*_DECIDED, *(c for c in EXPOSURES.columns if all(c.name != d.name for d in _DECIDED))),
    key=("exposure_id",),
    working=True,
)

OFFERED_LGDS = Table(
    "offered_lgds",
    "One row for each LGD that a plug-in's source gives.",
    (
        Column("source", Kind.KEYWORD, "Its name in exposures.lgd_sources."),
        Column("exposure_id", Kind.TEXT, "The exposure."),
        Column("lgd", Kind.FRACTION, "Loss given default."),
    ),
    key=("source", "exposure_id"),
    working=True,
)
