"""Return on risk."""

from ...core.columns import Column, Kind
from ...core.tables.definition import Table
from ..portfolio.tables.risk import LEVEL, MODEL, error_of

RISK_ADJUSTED_RETURNS = Table(
    "risk_adjusted_returns",
    "One row for each performing exposure: its return over a year on the capital that it takes. "
    "A row of derivative_exposures has its capital, and no return.",
    (
        Column("exposure_id", Kind.TEXT, "The exposure."),
        Column("obligor_id", Kind.TEXT, "Who owes it."),
        MODEL,
        LEVEL,
        Column("drawn", Kind.AMOUNT, "The balance owed, in base currency."),
        Column("average_life_years", Kind.NUMBER, "The term for which it is funded."),
        Column(
            "funding_rate",
            Kind.FRACTION,
            "The riskless rate for that term, plus the funding spread.",
            optional=True,
        ),
        Column(
            "margin", Kind.FRACTION, "Its own, else the coupon less funding_rate.", optional=True
        ),
        Column("margin_source", Kind.KEYWORD, "exposure, coupon or unknown."),
        Column("fees", Kind.AMOUNT, "fee_rate * (drawn + undrawn)."),
        Column("costs", Kind.AMOUNT, "returns.cost_rate * ead."),
        Column("capital_income", Kind.AMOUNT, "returns.capital_rate * economic_capital."),
        Column("expected_loss", Kind.AMOUNT, "Its share of the model's expected loss."),
        Column("economic_capital", Kind.AMOUNT, "Its share of the model's economic capital."),
        error_of("economic_capital", "economic_capital_std_error"),
        Column(
            "net_income",
            Kind.AMOUNT,
            "margin * drawn + fees + capital_income - costs - expected_loss, after tax.",
            optional=True,
        ),
        Column(
            "raroc",
            Kind.FRACTION,
            "net_income / economic_capital; null unless that capital is positive.",
            optional=True,
        ),
        error_of("raroc", "raroc_std_error"),
        Column(
            "economic_value_added",
            Kind.AMOUNT,
            "net_income - returns.hurdle_rate * economic_capital.",
            optional=True,
        ),
        error_of("economic_value_added", "economic_value_added_std_error"),
        Column(
            "break_even_spread",
            Kind.FRACTION,
            "The margin at which RAROC is the hurdle rate; null if nothing is drawn.",
            optional=True,
        ),
        error_of("break_even_spread", "break_even_spread_std_error"),
    ),
    key=("exposure_id",),
    evidence={
        "_capital_gap": """
            abs(sum(economic_capital) OVER () - (
                SELECT value FROM portfolio_risk AS whole
                WHERE measure = 'economic_capital'
                    AND (whole.model, whole.confidence)
                        IN (SELECT DISTINCT model, confidence FROM risk_adjusted_returns)
            )) > 1e-9 * sum(abs(economic_capital) + expected_loss) OVER ()"""
    },
)
