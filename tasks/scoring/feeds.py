"""Obligors' accounts, characteristics and payment behaviour."""

from ...core.columns import Column, Kind
from ...core.feeds.definition import Feed

FINANCIALS = Feed(
    "financials",
    "One row for each set of yearly accounts, in any one unit. A run takes each firm's latest.",
    (
        Column("date", Kind.DATE, "When the accounts were published, not when their year ended."),
        Column("obligor_id", Kind.TEXT, "The firm."),
        Column("total_assets", Kind.AMOUNT, "All its assets, at book value."),
        Column("total_liabilities", Kind.AMOUNT, "All its liabilities, without equity."),
        Column("working_capital", Kind.AMOUNT, "Current assets less current liabilities."),
        Column("retained_earnings", Kind.AMOUNT, "Profits kept over its whole life."),
        Column("ebit", Kind.AMOUNT, "The year's earnings before interest and tax."),
        Column("sales", Kind.AMOUNT, "The year's sales.", optional=True),
        Column("market_cap", Kind.AMOUNT, "The market value of its shares.", optional=True),
    ),
    date="date",
    key=("obligor_id",),
    series=("obligor_id",),
    evidence={
        "_least_total": "least(total_assets, total_liabilities)",
        "_working_share": "working_capital / nullif(total_assets, 0)",
    },
)

_CHARACTERISTICS = Column(
    "segments",
    Kind.SEGMENTS,
    "The file's other columns, each a characteristic. Choose them with the setting segments.",
    optional=True,
)
_DESCRIBED = {"_described": """coalesce(contains(segments, '":"'), false)"""}

SCORECARD_HISTORY = Feed(
    "scorecard_history",
    "One row for each past case: an obligor's characteristics, and how the next year ended.",
    (
        Column("date", Kind.DATE, "When the outcome was known. Missing is always.", optional=True),
        Column("obligor_id", Kind.TEXT, "The obligor, who need not be in the book."),
        Column("defaulted", Kind.BOOLEAN, "Whether it defaulted within the year."),
        _CHARACTERISTICS,
    ),
    date="date",
    key=("obligor_id",),
    series=None,
    numeric_segments=True,
    evidence=_DESCRIBED,
)

SCORECARD_INPUTS = Feed(
    "scorecard_inputs",
    "One row for each obligor to score. A run takes each one's latest row.",
    (
        Column("date", Kind.DATE, "From when the row holds. Missing is always.", optional=True),
        Column("obligor_id", Kind.TEXT, "The obligor."),
        _CHARACTERISTICS,
    ),
    date="date",
    key=("obligor_id",),
    series=("obligor_id",),
    numeric_segments=True,
    evidence=_DESCRIBED,
)

DELINQUENCIES = Feed(
    "delinquencies",
    "One row for each account at each month's end.",
    (
        Column("date", Kind.DATE, "The month's last business day, or any fixed day of it."),
        Column("exposure_id", Kind.TEXT, "The account, which need not be in the book."),
        Column("days_past_due", Kind.INTEGER, "Days since a payment was missed; 0 if none was."),
        Column("product", Kind.TEXT, "Spelled as in exposures.", optional=True),
        Column(
            "defaulted",
            Kind.BOOLEAN,
            "True if it is in default whatever its days past due, as when written off.",
            optional=True,
        ),
    ),
    date="date",
    key=("exposure_id",),
    series=None,
)
