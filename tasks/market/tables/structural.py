"""Default probabilities implied by share prices."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table

_ESTIMATED = "of its 95% interval, if the volatility is estimated."

STRUCTURAL_PDS = Table(
    "structural_pds",
    "One row for each listed obligor: what its equity implies, over structural.horizon_years.",
    (
        Column("obligor_id", Kind.TEXT, "The firm."),
        Column("method", Kind.KEYWORD, "two_equation or iterative."),
        Column("market_cap", Kind.AMOUNT, "The value of its equity, in the feed's unit."),
        Column("equity_volatility", Kind.FRACTION, "As given, or else from its history."),
        Column("default_point", Kind.AMOUNT, "Short-term debt and a share of the long-term."),
        Column("asset_value", Kind.AMOUNT, "The market value of its assets, in the feed's unit."),
        Column("asset_volatility", Kind.FRACTION, "Their yearly volatility."),
        Column("asset_volatility_lower", Kind.FRACTION, f"The foot {_ESTIMATED}", optional=True),
        Column("asset_volatility_upper", Kind.FRACTION, f"The top {_ESTIMATED}", optional=True),
        Column("asset_drift", Kind.FRACTION, "Their assumed yearly growth."),
        Column(
            "distance_to_default",
            Kind.NUMBER,
            "Standard deviations from the default point; null if there is no debt.",
            optional=True,
        ),
        Column("pd", Kind.FRACTION, "Merton's: that assets end below the default point."),
        Column("pd_lower", Kind.FRACTION, f"The foot {_ESTIMATED}", optional=True),
        Column("pd_upper", Kind.FRACTION, f"The top {_ESTIMATED}", optional=True),
        Column("spread_bp", Kind.BASIS_POINTS, "The credit spread of Merton's debt."),
        Column("first_passage_pd", Kind.FRACTION, "That assets touch the default point by then."),
        Column("creditgrades_pd", Kind.FRACTION, "That they touch an uncertain barrier by then."),
        Column("fit_error", Kind.FRACTION, "The model's equity over market_cap, less one."),
    ),
    key=("obligor_id",),
)
