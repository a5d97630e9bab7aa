"""Derivatives: their values, and what they add to each obligor's loans."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table
from ...capital.tables.exposures import EXPOSURE_RISK

TRADE_VALUES = Table(
    "trade_values",
    "One row for each trade that a model prices: its value beside the one that was delivered.",
    (
        Column("trade_id", Kind.TEXT, "The trade."),
        Column("netting_set_id", Kind.TEXT, "Its netting set."),
        Column("product", Kind.KEYWORD, "Its product."),
        Column(
            "value",
            Kind.AMOUNT,
            "Its value to the bank with accrued interest, in base currency, if the counterparty "
            "cannot default.",
        ),
        Column("market_value", Kind.AMOUNT, "The value in trades.", optional=True),
    ),
    key=("trade_id",),
)


def _simulated(name: str, about: str) -> tuple[Column, Column]:
    return (
        Column(name, Kind.AMOUNT, about, optional=True),
        Column(f"{name}_std_error", Kind.AMOUNT, "Its standard error.", optional=True),
    )


COUNTERPARTY_RISK = Table(
    "counterparty_risk",
    "One row for each netting set with trades, in base currency. The simulated figures are null if "
    "it holds a product that is not simulated.",
    (
        Column("netting_set_id", Kind.TEXT, "The netting set."),
        Column("obligor_id", Kind.TEXT, "The counterparty."),
        Column("margined", Kind.BOOLEAN, "Whether it must post variation margin."),
        Column("trades", Kind.INTEGER, "How many trades net."),
        Column("maturity_years", Kind.NUMBER, "Their years to run, weighted by notional."),
        Column("market_value", Kind.AMOUNT, "Their value to the bank."),
        Column("collateral", Kind.AMOUNT, "What the bank holds, less what it has posted."),
        Column("replacement_cost", Kind.AMOUNT, "SA-CCR's replacement cost."),
        Column("pfe_addon", Kind.AMOUNT, "SA-CCR's future exposure, after the multiplier."),
        Column("sa_ccr_ead", Kind.AMOUNT, "SA-CCR's exposure at default; see sa_ccr."),
        *_simulated("epe", "Expected positive exposure; see simulated_exposures."),
        *_simulated("effective_epe", "The same of an exposure that is not allowed to fall."),
        *_simulated("cva", "The value of what the counterparty's default would cost."),
        *_simulated("dva", "The same of the bank's own default, if it has a curve."),
    ),
    key=("netting_set_id",),
)

_AS_FOR_LOANS = (
    *("exposure_class", "sector", "country", "seniority", "currency", "rating", "defaulted"),
    *("pd", "pd_source", "lgd", "irb_pd", "irb_lgd", "irb_ead", "irb_maturity_years"),
    *("irb_risk_weight", "irb_expected_loss", "lgd_source"),
)

DERIVATIVE_EXPOSURES = Table(
    "derivative_exposures",
    "One row for each netting set, and for each name on which a trade sells protection. With "
    "exposure_risk, it is all that the obligors could cost.",
    (
        Column("exposure_id", Kind.TEXT, "netting_set:<id>, or sold:<trade_id>:<obligor_id>."),
        Column("obligor_id", Kind.TEXT, "The counterparty, or the name."),
        Column("product", Kind.KEYWORD, "netting_set or sold_protection."),
        Column("netting_set_id", Kind.TEXT, "The netting set."),
        Column("trade_id", Kind.TEXT, "The trade that sells protection.", optional=True),
        Column("ead", Kind.AMOUNT, "The exposure in the portfolio models, in base currency."),
        Column("ead_source", Kind.KEYWORD, "sa_ccr, effective_epe or notional."),
        Column("maturity_years", Kind.NUMBER, "Its trades' years to run, weighted by notional."),
        Column("expected_loss", Kind.AMOUNT, "pd * lgd * ead, in base currency."),
        *(column for column in EXPOSURE_RISK.columns if column.name in _AS_FOR_LOANS),
        Column("irb_rwa", Kind.AMOUNT, "IRB RWA, in base currency."),
        Column("sa_rule", Kind.KEYWORD, "The standardised rule that gives its weight."),
        Column("sa_risk_weight", Kind.FRACTION, "That weight."),
        Column("sa_rwa", Kind.AMOUNT, "sa_risk_weight * irb_ead, in base currency."),
    ),
    key=("exposure_id",),
    evidence={
        "_gap": """
            abs(sum(irb_ead) FILTER (trade_id IS NULL) OVER () - (SELECT sum(ead) FROM sa_ccr))
            / greatest(sum(irb_ead) OVER (), 1)"""
    },
)
