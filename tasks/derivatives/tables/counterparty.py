"""Simulated exposure to counterparties, and the price of their default."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table

_SET = Column("netting_set_id", Kind.TEXT, "The netting set.")


def _simulated(name: str, about: str, *, optional: bool = False) -> tuple[Column, Column]:
    return (
        Column(name, Kind.AMOUNT, about, optional),
        Column(f"{name}_std_error", Kind.AMOUNT, f"The standard error of {name}.", optional),
    )


EXPOSURE_PROFILES = Table(
    "exposure_profiles",
    "One row for each simulated netting set and each date before its last payment. Amounts are in "
    "base currency, after netting and collateral, under risk-neutral probabilities.",
    (
        _SET,
        Column("horizon_years", Kind.NUMBER, "When the trades are closed out. 0 is today."),
        *_simulated("expected_exposure", "The mean of what the counterparty would owe."),
        *_simulated("discounted_exposure", "The same, discounted to today along each path."),
        *_simulated("negative_exposure", "The mean of what the bank would owe, as 0 or more."),
        *_simulated("effective_exposure", "The largest expected_exposure up to this date."),
        *_simulated("peak_exposure", "The quantile of exposure at counterparty.peak_confidence."),
    ),
    key=("netting_set_id", "horizon_years"),
)

SIMULATED_EXPOSURES = Table(
    "simulated_exposures",
    "One row for each netting set whose trades can all be simulated. Amounts are in base currency.",
    (
        _SET,
        Column("obligor_id", Kind.TEXT, "The counterparty."),
        Column("value", Kind.AMOUNT, "The model's value of its trades today."),
        Column("current_exposure", Kind.AMOUNT, "That value less collateral, if it is positive."),
        Column(
            "margin_period_days",
            Kind.INTEGER,
            "The margin period of risk, in business days. Missing if it is not margined.",
            optional=True,
        ),
        *_simulated(
            "epe", "Expected exposure, averaged over a year or to the last payment if sooner."
        ),
        *_simulated("effective_epe", "The same average of effective_exposure."),
        *_simulated("peak_exposure", "The largest peak_exposure of its profile."),
        Column(
            "credit_curve",
            Kind.KEYWORD,
            "Its default curve: cds, bond, bond_price, market_proxy, historical or defaulted.",
        ),
        Column("lgd", Kind.FRACTION, "One less the recovery of that curve."),
        Column(
            "wrong_way",
            Kind.NUMBER,
            "By how many standard deviations the set's value is higher at the counterparty's "
            "default.",
        ),
        *_simulated("cva", "Today's value of the loss at the counterparty's default."),
        *_simulated("independent_cva", "What cva would be with a wrong_way of 0."),
        *_simulated(
            "cva_spread_sensitivity", "The rise in cva if the counterparty's spreads rise by 1 bp."
        ),
        *_simulated(
            "dva",
            "Today's value of the counterparty's loss at the bank's default, as 0 or more. Missing "
            "unless the settings name the bank's own curve.",
            optional=True,
        ),
        *_simulated(
            "bilateral_cva",
            "cva less dva, where only the first of the two to default counts. Missing as dva is.",
            optional=True,
        ),
    ),
    key=("netting_set_id",),
    evidence={
        "_epe_above_effective": "(epe - effective_epe) / greatest(epe, 1)",
        "_value_gap": """(
            SELECT abs(sum(v.value) - simulated_exposures.value) / greatest(sum(abs(v.value)), 1e4)
            FROM trade_values AS v
            WHERE v.netting_set_id = simulated_exposures.netting_set_id)""",
        "_share_gap": """(
            SELECT greatest(
                abs(sum(t.epe) - simulated_exposures.epe) / greatest(sum(abs(t.epe)), 1),
                abs(sum(t.cva) - simulated_exposures.cva) / greatest(sum(abs(t.cva)), 1))
            FROM trade_exposures AS t
            WHERE t.netting_set_id = simulated_exposures.netting_set_id)""",
    },
)

TRADE_EXPOSURES = Table(
    "trade_exposures",
    "One row for each trade of a simulated netting set: its Euler shares, which add up to the "
    "set's figures. A trade that offsets the others has a negative share.",
    (
        Column("trade_id", Kind.TEXT, "The trade."),
        _SET,
        *_simulated("epe", "Its share of the set's epe, in base currency."),
        *_simulated("cva", "Its share of the set's cva, in base currency."),
    ),
    key=("trade_id",),
)

SWAPTION_FITS = Table(
    "swaption_fits",
    "One row for each swaption quote: its price beside that of its currency's fitted model.",
    (
        Column("currency", Kind.CURRENCY, "The swap's currency."),
        Column("expiry_years", Kind.NUMBER, "Years to exercise."),
        Column("tenor_years", Kind.NUMBER, "The years for which the swap then runs."),
        Column("strike", Kind.FRACTION, "The forward swap rate."),
        Column("price", Kind.NUMBER, "What the quote makes it worth, for a notional of 1."),
        Column("model_price", Kind.NUMBER, "The same under Hull-White."),
        Column("mean_reversion", Kind.NUMBER, "The currency's, from the settings."),
        Column("rate_volatility", Kind.FRACTION, "The one that best fits all of its prices."),
    ),
    key=("currency", "expiry_years", "tenor_years"),
    evidence={"_miss": "abs(model_price / price - 1)"},
)

VALUE_DIFFERENCES = Table(
    "value_differences",
    "One row for each trade that has both a model's value and a delivered one.",
    (
        Column("trade_id", Kind.TEXT, "The trade."),
        Column("product", Kind.KEYWORD, "Its product."),
        Column("difference", Kind.AMOUNT, "value less market_value, in base currency."),
        Column("share_of_notional", Kind.FRACTION, "That over its notional in base currency."),
        Column("within_tolerance", Kind.BOOLEAN, "Whether within counterparty.value_tolerance."),
    ),
    key=("trade_id",),
)
