"""Risk of the whole book."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table

MODEL = Column("model", Kind.KEYWORD, "The portfolio model.")
MEASURE = Column("measure", Kind.KEYWORD, "expected_loss, std_dev, var, es or economic_capital.")
CONFIDENCE = Column("confidence", Kind.FRACTION, "The level; null for a moment.", optional=True)
LEVEL = Column("confidence", Kind.FRACTION, "The confidence level.")
VALUE = Column("value", Kind.AMOUNT, "In base currency; a loss is positive.")
_VAR_OR_ES = Column("measure", Kind.KEYWORD, "var or es.")


def error_of(what: str, name: str = "std_error") -> Column:
    return Column(
        name, Kind.AMOUNT, f"The standard error of {what}; null for a closed form.", optional=True
    )


PORTFOLIO_RISK = Table(
    "portfolio_risk",
    "One row for each model, measure and confidence level: the risk of the performing book.",
    (
        MODEL,
        MEASURE,
        CONFIDENCE,
        VALUE,
        error_of("value"),
        Column("horizon_years", Kind.NUMBER, "The time over which the loss is measured."),
    ),
    key=("model", "measure", "confidence"),
    evidence={
        # Migration, another horizon and an LGD tied to the factor each change the expected loss.
        # Two defaults come together with a chance between 0 and the lower of their PDs.
        "_expected_loss_gap": """
            CASE WHEN measure = 'expected_loss' AND model <> 'simulation_migration'
                AND horizon_years = 1 AND coalesce(std_error, 0) = 0
            THEN (
                SELECT greatest(owed - most_paid - value, value - owed + least_paid)
                    / greatest(owed, 1e-300)
                FROM (
                    SELECT coalesce(sum(expected_loss), 0) AS owed FROM (
                        SELECT expected_loss, defaulted FROM exposure_risk
                        UNION ALL SELECT expected_loss, defaulted FROM derivative_exposures
                    ) WHERE NOT defaulted
                ), (
                    SELECT coalesce(sum(recognised * covered.pd), 0) AS most_paid,
                        coalesce(sum(recognised * greatest(covered.pd - seller.pd, 0)), 0)
                            AS least_paid
                    FROM bought_protection AS hedge
                    JOIN obligor_risk AS covered ON covered.obligor_id = hedge.obligor_id
                    JOIN obligor_risk AS seller ON seller.obligor_id = hedge.seller_id
                )
            ) ELSE 0 END""",
        "_es_below_var": """
            coalesce(max(value) FILTER (measure = 'var') OVER (PARTITION BY model, confidence)
                - max(value) FILTER (measure = 'es') OVER (PARTITION BY model, confidence), 0)
            / greatest(max(abs(value)) OVER (PARTITION BY model), 1e-300)""",
        "_obligor_gap": """
            abs(value - (
                SELECT coalesce(sum(part.value), 0) FROM risk_contributions AS part
                WHERE part.model = portfolio_risk.model AND part.measure = portfolio_risk.measure
                    AND part.confidence IS NOT DISTINCT FROM portfolio_risk.confidence
            )) / greatest(max(abs(value)) OVER (PARTITION BY model), 1e-300)""",
        "_exposure_gap": """
            CASE WHEN measure = 'es' THEN abs(value - (
                SELECT coalesce(sum(part.es), 0) FROM exposure_contributions AS part
                WHERE part.model = portfolio_risk.model
                    AND part.confidence = portfolio_risk.confidence
            )) / greatest(max(abs(value)) OVER (PARTITION BY model), 1e-300) ELSE 0 END""",
    },
)

LOSS_DISTRIBUTION = Table(
    "loss_distribution",
    "One row for each model and probability: the quantiles of the book's loss.",
    (
        MODEL,
        Column("cumulative_probability", Kind.FRACTION, "The chance of this loss or less."),
        Column("loss", Kind.AMOUNT, "The smallest loss that reaches it, in base currency."),
        error_of("loss"),
    ),
    key=("model", "cumulative_probability"),
)

PERIOD_RISK = Table(
    "period_risk",
    "One row for each simulation, period, measure and level: the risk of that period's own loss.",
    (
        MODEL,
        Column("period", Kind.INTEGER, "Counted from 1. Migration counts in the last."),
        Column("end_years", Kind.NUMBER, "When the period ends."),
        MEASURE,
        CONFIDENCE,
        VALUE,
        error_of("value"),
    ),
    key=("model", "period", "measure", "confidence"),
)

SIMULATIONS = Table(
    "simulations",
    "One row for each simulation: how much was drawn, and how much of it reached the tail.",
    (
        MODEL,
        Column("scenarios", Kind.INTEGER, "Scenarios drawn, in whole blocks."),
        Column("tail_scenarios", Kind.INTEGER, "Those that make up ES at the highest level."),
        Column("contribution_scenarios", Kind.INTEGER, "Those used for the contributions."),
        Column("sampling_laws", Kind.INTEGER, "Laws in the mixture; 1 is plain Monte Carlo."),
        Column("names", Kind.INTEGER, "Obligors, groups and pools with an asset return each."),
        Column("factors", Kind.INTEGER, "Systematic factors."),
    ),
    key=("model",),
)

TAIL_FACTORS = Table(
    "tail_factors",
    "One row for each simulation, level and factor: its mean in the scenarios that make up ES.",
    (
        MODEL,
        LEVEL,
        Column("factor", Kind.TEXT, "A sector or country, or the t copula's shared scale."),
        Column(
            "mean",
            Kind.NUMBER,
            "In standard deviations; below 0 is a downturn. The scale is near 1, and low is bad.",
        ),
        Column("std_error", Kind.NUMBER, "The standard error of mean."),
    ),
    key=("model", "confidence", "factor"),
)

PARETO_TAILS = Table(
    "pareto_tails",
    "One row for each simulation, measure and level: the figure from a generalised Pareto tail.",
    (
        MODEL,
        _VAR_OR_ES,
        LEVEL,
        VALUE,
        error_of("value"),
        Column("simulated", Kind.AMOUNT, "The same figure in portfolio_risk, to compare."),
        Column("threshold", Kind.AMOUNT, "The loss above which the law is fitted."),
        Column("shape", Kind.NUMBER, "Above 0 the tail is heavier than an exponential one."),
        Column("scale", Kind.AMOUNT, "The law's scale, in base currency."),
    ),
    key=("model", "measure", "confidence"),
)

GRANULARITY_ADJUSTMENTS = Table(
    "granularity_adjustments",
    "One row for each measure and level: what single names add to Vasicek's figure.",
    (
        _VAR_OR_ES,
        LEVEL,
        Column("vasicek", Kind.AMOUNT, "The fine-grained figure, in base currency."),
        Column("adjustment", Kind.AMOUNT, "The second-order term, in base currency."),
        Column(
            "adjusted",
            Kind.AMOUNT,
            "Their sum; null if the book is so lumpy that no loss could be that.",
            optional=True,
        ),
    ),
    key=("measure", "confidence"),
)

CREDITRISK_SECTORS = Table(
    "creditrisk_sectors",
    "One row for each of the independent gamma sectors of CreditRisk+.",
    (
        Column("factor", Kind.TEXT, "A sector, a country or (common)."),
        Column("volatility", Kind.NUMBER, "The standard deviation of its PDs over their mean."),
    ),
    key=("factor",),
)

CONCENTRATIONS = Table(
    "concentrations",
    "One row for each of name, sector and country: how unevenly performing EAD is spread.",
    (
        Column("dimension", Kind.KEYWORD, "name (a group counts as one), sector or country."),
        Column("members", Kind.INTEGER, "How many have EAD. The unlabelled count as one."),
        Column("herfindahl", Kind.FRACTION, "The sum of squared shares."),
        Column("effective_members", Kind.NUMBER, "How many equal ones would be as concentrated."),
        Column("gini", Kind.FRACTION, "0 if all are equal; near 1 if one has nearly all."),
        Column("largest", Kind.TEXT, "The largest member."),
        Column("largest_share", Kind.FRACTION, "Its share."),
        Column("top_ten_share", Kind.FRACTION, "The share of the ten largest."),
    ),
    key=("dimension",),
)
