"""The bank's past forecasts of its own losses."""

from ...core.columns import Column, Kind
from ...core.feeds.definition import Feed

LOSS_HISTORY = Feed(
    "loss_history",
    "One row for each past VaR of the book, with the loss that followed it.",
    (
        Column("date", Kind.DATE, "The last day of the forecast's horizon."),
        Column("forecast_date", Kind.DATE, "The date of the book that was measured."),
        Column("model", Kind.KEYWORD, "What made the forecast.", optional=True, default="bank"),
        Column("confidence", Kind.FRACTION, "The level of the VaR."),
        Column("var", Kind.AMOUNT, "The VaR, in base currency, with the expected loss in it."),
        Column("expected_loss", Kind.AMOUNT, "The forecast's mean.", optional=True),
        Column("realised_loss", Kind.AMOUNT, "What that book lost over the horizon."),
    ),
    date="date",
    key=("model", "confidence"),
    series=None,
    evidence={
        "_horizon_days": "date - forecast_date",
        "_overlap_days": """
            lag(date) OVER (PARTITION BY model, confidence ORDER BY date) - forecast_date""",
        "_only_gains": "realised_loss < 0 AND max(realised_loss) OVER (PARTITION BY model) <= 0",
    },
)
