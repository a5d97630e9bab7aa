"""The loss model set against the losses that followed."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table

_SERIES = (
    Column(
        "source",
        Kind.KEYWORD,
        "The feed: loss_history, in base currency; or ratings or default_counts, in defaults.",
    ),
    Column("model", Kind.KEYWORD, "The model named in loss_history, or else one_factor."),
    Column("confidence", Kind.FRACTION, "The level of the VaR."),
)
_OUT_OF_TIME = Column(
    "out_of_time",
    Kind.BOOLEAN,
    "False if the forecast drew on a later matrix, or on correlations estimated up to today.",
)

LOSS_OUTCOMES = Table(
    "loss_outcomes",
    "One row for each past forecast and level: the VaR, and the loss that followed.",
    (
        *_SERIES,
        Column("period_end", Kind.DATE, "The last day of the forecast's horizon."),
        Column("obligors", Kind.INTEGER, "The size of the cohort.", optional=True),
        Column(
            "asset_correlation",
            Kind.FRACTION,
            "The cohort's mean correlation with its one factor.",
            optional=True,
        ),
        Column("expected_loss", Kind.NUMBER, "The forecast's mean.", optional=True),
        Column("var", Kind.NUMBER, "Its quantile."),
        Column("realised_loss", Kind.NUMBER, "What followed."),
        Column("exceeded", Kind.BOOLEAN, "Whether realised_loss is above var."),
        Column(
            "chance",
            Kind.FRACTION,
            "The model's probability of that: 1 - confidence, or less as defaults are whole.",
        ),
        Column(
            "p_value",
            Kind.FRACTION,
            "The model's probability of a loss as large as the one that followed.",
            optional=True,
        ),
        Column(
            "resampled_exceeded",
            Kind.FRACTION,
            "The share of the portfolios drawn from the cohort that passed their own VaR.",
            optional=True,
        ),
        Column("resampled_std_error", Kind.FRACTION, "Its standard error.", optional=True),
        _OUT_OF_TIME,
    ),
    key=("source", "model", "confidence", "period_end"),
)

LOSS_TESTS = Table(
    "loss_tests",
    "One row for each test of loss_outcomes, over all of its periods.",
    (
        *_SERIES[:2],
        Column("confidence", Kind.FRACTION, "The level; null for fisher.", optional=True),
        Column("test", Kind.KEYWORD, "kupiec, exact_kupiec, traffic_light, resampling or fisher."),
        Column("periods", Kind.INTEGER, "How many periods there are: the real size of the sample."),
        Column("exceptions", Kind.INTEGER, "Those whose loss passed the VaR.", optional=True),
        Column(
            "value",
            Kind.NUMBER,
            "The statistic. For traffic_light and resampling, the rate of exceptions.",
        ),
        Column("expected", Kind.FRACTION, "That rate if the model is right.", optional=True),
        Column("p_value", Kind.FRACTION, "Small if the model is wrong."),
        Column("p_value_std_error", Kind.FRACTION, "If it is simulated.", optional=True),
        Column(
            "detectable_rate",
            Kind.FRACTION,
            "The true rate of exceptions that would leave the traffic light green half the time.",
            optional=True,
        ),
        Column("light", Kind.KEYWORD, "green, amber or red; null for kupiec.", optional=True),
        _OUT_OF_TIME,
    ),
    key=("source", "model", "confidence", "test"),
    evidence={"_understates": "test = 'traffic_light' AND light = 'red'"},
)
