"""The market's view of how far interest rates move."""

from ....core.columns import Column, Kind
from ....core.feeds.definition import Feed

SWAPTION_VOLATILITIES = Feed(
    "swaption_volatilities",
    "One row for each at-the-money European swaption of each currency on each date.",
    (
        Column("date", Kind.DATE, "The date of the quote."),
        Column("currency", Kind.CURRENCY, "The swap's currency."),
        Column("expiry", Kind.TENOR, "Time to exercise."),
        Column("tenor", Kind.TENOR, "The time for which the swap then runs."),
        Column("volatility", Kind.FRACTION, "A year's. A normal one of 90 bp is 0.009."),
        Column("kind", Kind.KEYWORD, "normal (Bachelier's) or lognormal (Black's)."),
        Column("frequency", Kind.INTEGER, "Fixed payments a year. Missing is 1.", optional=True),
    ),
    date="date",
    key=("currency", "expiry", "tenor"),
    series=("currency",),
    max_age_days=7,
    evidence={
        "_times_fit": "least(expiry, tenor) > 0 AND expiry + tenor <= 100",
        "_size_fits": """
            CASE kind WHEN 'normal' THEN volatility BETWEEN 0.0002 AND 0.06
            WHEN 'lognormal' THEN volatility BETWEEN 0.03 AND 3 ELSE true END""",
    },
)
