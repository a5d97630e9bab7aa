"""The bank's own book: what is owed, and by whom."""

from ....core.columns import Column, Kind
from ....core.feeds.definition import Feed

SEGMENTS = Column(
    "segments",
    Kind.SEGMENTS,
    "The exposure file's other columns, to report by: segments['desk'].",
    optional=True,
)

EXPOSURES = Feed(
    "exposures",
    "One row for each loan, bond or commitment on each business date.",
    (
        Column("as_of", Kind.DATE, "The business date."),
        Column("exposure_id", Kind.TEXT, "Identifies the exposure from one date to the next."),
        Column("obligor_id", Kind.TEXT, "Who owes it; a row of obligors."),
        Column("drawn", Kind.AMOUNT, "The balance owed, in the exposure's currency."),
        Column("undrawn", Kind.AMOUNT, "Committed but not drawn. Missing is 0.", optional=True),
        Column("currency", Kind.CURRENCY, "Missing is the base currency.", optional=True),
        Column("product", Kind.TEXT, "The bank's own name for the product.", optional=True),
        Column(
            "seniority",
            Kind.KEYWORD,
            "senior (also senior_unsecured), senior_secured or subordinated.",
            optional=True,
            default="senior",
        ),
        Column("origination_date", Kind.DATE, "When it was granted.", optional=True),
        Column("maturity_date", Kind.DATE, "When the last payment is due.", optional=True),
        Column("coupon", Kind.FRACTION, "The yearly interest rate.", optional=True),
        Column(
            "amortisation",
            Kind.KEYWORD,
            "bullet, linear or annuity.",
            optional=True,
            default="bullet",
        ),
        Column("lgd", Kind.FRACTION, "Loss given default.", optional=True),
        Column(
            "ccf", Kind.FRACTION, "The share of undrawn that is drawn by default.", optional=True
        ),
        Column("days_past_due", Kind.INTEGER, "Days since a payment was missed.", optional=True),
        Column(
            "best_estimate_loss",
            Kind.FRACTION,
            "For a defaulted exposure: the best estimate of loss. Missing is the LGD.",
            optional=True,
        ),
        Column(
            "effective_rate",
            Kind.FRACTION,
            "The effective interest rate, for provisions. Missing is the coupon.",
            optional=True,
        ),
        Column(
            "prepayment_rate", Kind.FRACTION, "The share repaid early each year.", optional=True
        ),
        Column("origination_pd", Kind.FRACTION, "The one-year PD when granted.", optional=True),
        Column("origination_rating", Kind.RATING, "The rating when granted.", optional=True),
        Column("watch_list", Kind.BOOLEAN, "Whether it is on the watch list.", optional=True),
        Column(
            "margin",
            Kind.FRACTION,
            "The yearly rate earned on drawn, over its funding. Missing follows from the coupon.",
            optional=True,
        ),
        Column("fee_rate", Kind.FRACTION, "Yearly fees, on drawn and undrawn.", optional=True),
        Column(
            "commitment_type",
            Kind.KEYWORD,
            "What undrawn is: commitment, cancellable, trade_letter_of_credit, "
            "transaction_contingent, note_issuance or credit_substitute.",
            optional=True,
            default="commitment",
        ),
        Column(
            "revolving", Kind.BOOLEAN, "Whether what is repaid can be drawn again.", optional=True
        ),
        Column(
            "lending_type",
            Kind.KEYWORD,
            "general, income_producing (a property's rents repay it), land_development, "
            "project_construction, project_operation or object_or_commodity.",
            optional=True,
            default="general",
        ),
        Column(
            "transactor",
            Kind.BOOLEAN,
            "Whether a retail line was repaid in full at every date for a year.",
            optional=True,
        ),
        Column(
            "unhedged_currency",
            Kind.BOOLEAN,
            "Whether a retail borrower earns in another currency, with no hedge.",
            optional=True,
        ),
        SEGMENTS,
    ),
    date="as_of",
    key=("exposure_id",),
    max_age_days=0,
    required=True,
    amounts=("drawn", "undrawn"),
    references={"obligor_id": "obligors"},
    evidence={
        "_days_to_maturity": "maturity_date - _as_of",
        "_term_days": "maturity_date - origination_date",
    },
)

OBLIGORS = Feed(
    "obligors",
    "One row for each borrower. A run takes each one's latest row.",
    (
        Column("obligor_id", Kind.TEXT, "Identifies the obligor in every feed."),
        Column("as_of", Kind.DATE, "From when the row holds. Missing is always.", optional=True),
        Column("name", Kind.TEXT, "The name to show.", optional=True),
        Column("sector", Kind.TEXT, "Its sector, which is its systematic factor.", optional=True),
        Column("country", Kind.TEXT, "Its country, in any consistent spelling.", optional=True),
        Column("group_id", Kind.TEXT, "Shared by connected obligors.", optional=True),
        Column(
            "exposure_class",
            Kind.KEYWORD,
            "corporate, sovereign, bank, financial, retail_mortgage, retail_revolving or "
            "retail_other.",
            optional=True,
            default="corporate",
        ),
        Column("annual_sales", Kind.AMOUNT, "Yearly sales, in base currency.", optional=True),
        Column(
            "pd",
            Kind.FRACTION,
            "Its own one-year PD, which comes before its rating's. 1 is in default.",
            optional=True,
        ),
        Column("pd_volatility", Kind.FRACTION, "Standard deviation of that PD.", optional=True),
        Column("asset_correlation", Kind.FRACTION, "Its own asset correlation.", optional=True),
        Column(
            "external_rating",
            Kind.TEXT,
            "A recognised agency's rating, for standardised RWA. It comes before the ratings feed.",
            optional=True,
        ),
        Column("bank_grade", Kind.KEYWORD, "For an unrated bank: A, B or C.", optional=True),
        Column(
            "large_bank",
            Kind.BOOLEAN,
            "Whether a bank has assets of USD 100 billion or more.",
            optional=True,
        ),
        Column("g_sib", Kind.BOOLEAN, "Whether it is a globally systemic bank.", optional=True),
    ),
    date="as_of",
    key=("obligor_id",),
    series=("obligor_id",),
    required=True,
)
