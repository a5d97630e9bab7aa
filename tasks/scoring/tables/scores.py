"""Scores from accounts, characteristics and payment behaviour."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table

_INTERVAL = (
    Column("lower", Kind.NUMBER, "The foot of its 95% interval."),
    Column("upper", Kind.NUMBER, "The top of its 95% interval."),
)

Z_SCORES = Table(
    "z_scores",
    "One row for each firm with recent accounts: Altman's score.",
    (
        Column("obligor_id", Kind.TEXT, "The firm."),
        Column("accounts_date", Kind.DATE, "When its accounts were published."),
        Column("model", Kind.KEYWORD, "listed, private or non_manufacturer."),
        Column("liquidity", Kind.NUMBER, "Working capital over assets."),
        Column("retention", Kind.NUMBER, "Retained earnings over assets."),
        Column("profitability", Kind.NUMBER, "EBIT over assets."),
        Column("solvency", Kind.NUMBER, "Equity over liabilities; at market value if listed."),
        Column("turnover", Kind.NUMBER, "Sales over assets, if the model uses it.", optional=True),
        Column("z_score", Kind.NUMBER, "The weighted sum. Higher is safer."),
        Column("zone", Kind.KEYWORD, "safe, grey or distress, by the model's own cut-offs."),
    ),
    key=("obligor_id",),
)

SCORECARD_BINS = Table(
    "scorecard_bins",
    "One row for each bin of each characteristic: the scorecard itself.",
    (
        Column("characteristic", Kind.TEXT, "A column of scorecard_history."),
        Column("position", Kind.INTEGER, "The bin's place in the characteristic, from 1."),
        Column("bin", Kind.TEXT, "A range of numbers, a text or code, (missing) or (other)."),
        Column("cases", Kind.INTEGER, "Past cases in it."),
        Column("defaults", Kind.INTEGER, "How many of them defaulted."),
        Column("points", Kind.NUMBER, "What it adds to the score."),
        Column("effect", Kind.NUMBER, "What it adds to the log odds, against the average case."),
        *_INTERVAL,
    ),
    key=("characteristic", "position"),
)

SCORECARD_CHARACTERISTICS = Table(
    "scorecard_characteristics",
    "One row for each characteristic: whether today's obligors are like the past cases in it.",
    (
        Column("characteristic", Kind.TEXT, "A column of scorecard_history."),
        Column("scored", Kind.INTEGER, "How many obligors were scored."),
        Column(
            "stability",
            Kind.NUMBER,
            "The population stability index of their bins; null if it scored nobody.",
            optional=True,
        ),
        Column("unread_numbers", Kind.INTEGER, "Values like 0,45 or 5%, which count as texts."),
        Column("unread_example", Kind.TEXT, "One of them.", optional=True),
    ),
    key=("characteristic",),
    # Among a few obligors the index is mostly noise.
    evidence={"_shift": "CASE WHEN scored >= 100 THEN stability END"},
)

SCORECARD_FIT = Table(
    "scorecard_fit",
    "One row: how well the scorecard tells defaults from survivors.",
    (
        Column("cases", Kind.INTEGER, "Past cases fitted."),
        Column("defaults", Kind.INTEGER, "How many of them defaulted."),
        Column("default_rate", Kind.FRACTION, "The rate to which the PDs are calibrated."),
        Column("base_points", Kind.NUMBER, "The score before any bin's points."),
        Column("fitted_auc", Kind.FRACTION, "The area under the ROC curve, on the cases fitted."),
        Column("auc", Kind.FRACTION, "The same on cases held out, in five folds."),
        Column("auc_lower", Kind.FRACTION, "The foot of its 95% interval.", optional=True),
        Column("auc_upper", Kind.FRACTION, "The top of its 95% interval.", optional=True),
    ),
    key=("cases",),
)

SCORECARD_PDS = Table(
    "scorecard_pds",
    "One row for each obligor scored.",
    (
        Column("obligor_id", Kind.TEXT, "The obligor."),
        Column("score", Kind.NUMBER, "600 is odds of 50 to 1 on survival; 20 more doubles them."),
        Column("pd", Kind.FRACTION, "The one-year PD."),
        Column("rating", Kind.RATING, "The grade with the nearest PD, if known.", optional=True),
    ),
    key=("obligor_id",),
)

_PRODUCT = Column("segment", Kind.TEXT, "The product.")
_FROM = Column("from_bucket", Kind.TEXT, "Days past due: 0, or a range such as 1-30.")

ROLL_RATES = Table(
    "roll_rates",
    "One row for each product and each move between buckets of days past due in a month.",
    (
        _PRODUCT,
        _FROM,
        Column("to_bucket", Kind.TEXT, "The bucket a month later, or default."),
        Column("accounts", Kind.INTEGER, "How many times an account made that move."),
        Column("probability", Kind.FRACTION, "Its share of the moves from that bucket or pool."),
        *_INTERVAL,
        Column(
            "pooled_with",
            Kind.TEXT,
            "The later buckets whose moves count too, if it has under roll_rates.minimum_moves.",
            optional=True,
        ),
    ),
    key=("segment", "from_bucket", "to_bucket"),
)

ROLL_RATE_PDS = Table(
    "roll_rate_pds",
    "One row for each product that has seen a default, and each bucket of days past due.",
    (
        _PRODUCT,
        _FROM,
        Column("pd", Kind.FRACTION, "raw_pd, made to rise with arrears and held to the maximum."),
        Column("raw_pd", Kind.FRACTION, "The probability of rolling into default in a year."),
        *_INTERVAL,
    ),
    key=("segment", "from_bucket"),
)
