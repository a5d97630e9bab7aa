"""Exchange rates and the economy."""

from ...core.columns import Column, Kind
from ...core.feeds.definition import Feed

FX_RATES = Feed(
    "fx_rates",
    "One row for each currency on each date.",
    (
        Column("date", Kind.DATE, "The date of the quote."),
        Column("currency", Kind.CURRENCY, "The foreign currency."),
        Column("rate", Kind.NUMBER, "Base currency for one unit of it."),
    ),
    date="date",
    key=("currency",),
    series=("currency",),
    max_age_days=7,
    quote="rate",
    wide=("currency", "rate"),
)

MACRO = Feed(
    "macro",
    "One row for each observation of each economic variable.",
    (
        Column("date", Kind.DATE, "The date observed. A month or quarter reads as its last day."),
        Column("variable", Kind.TEXT, "The variable's name."),
        Column("value", Kind.NUMBER, "Its value, in the variable's own unit."),
    ),
    date="date",
    key=("variable",),
    series=None,
    wide=("variable", "value"),
)

SCENARIOS = Feed(
    "scenarios",
    "One row for each variable in each period of each scenario. A run takes each one's last issue.",
    (
        Column("date", Kind.DATE, "When the scenario was issued."),
        Column("scenario", Kind.TEXT, "The scenario's name."),
        Column("period", Kind.DATE, "The last day of the period that is projected."),
        Column("variable", Kind.TEXT, "The variable, named as in macro."),
        Column("value", Kind.NUMBER, "Its projected value."),
    ),
    date="date",
    key=("scenario", "period", "variable"),
    series=("scenario",),
    wide=("variable", "value"),
)
