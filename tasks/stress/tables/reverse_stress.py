"""The likeliest causes of given losses."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table

_LOSS = Column("loss", Kind.AMOUNT, "The loss whose cause is sought, in base currency.")

REVERSE_STRESS = Table(
    "reverse_stress",
    "One row for each loss in [stress.reverse]: how far the factors must move to cause it.",
    (
        _LOSS,
        Column("capital_share", Kind.FRACTION, "The loss over CET1 capital.", optional=True),
        Column(
            "status",
            Kind.KEYWORD,
            "found; no_move if the mean loss is as large with every factor at 0; out_of_reach if "
            "no move of up to 10 standard deviations is enough.",
        ),
        Column(
            "distance",
            Kind.NUMBER,
            "The length of the move, in standard deviations, allowing for correlation.",
            optional=True,
        ),
        Column("mean_loss", Kind.AMOUNT, "The book's mean loss given the move.", optional=True),
        Column(
            "factor_probability",
            Kind.FRACTION,
            "N(-distance): to first order, the chance of such a loss from the factors alone.",
            optional=True,
        ),
        Column(
            "probability",
            Kind.FRACTION,
            "The simulated chance of such a loss from any cause, large names included; null if "
            "fewer than ten scenarios reach it.",
            optional=True,
        ),
        Column("std_error", Kind.FRACTION, "The standard error of probability.", optional=True),
        Column(
            "fewest_defaults",
            Kind.INTEGER,
            "How many of the largest names would cause it alone; null if all of them would not.",
            optional=True,
        ),
    ),
    key=("loss",),
    evidence={
        "_parts_gap": """
            coalesce(abs(mean_loss - (
                SELECT coalesce(sum(part.stressed_loss), 0) FROM reverse_stress_exposures AS part
                WHERE part.loss = reverse_stress.loss
            )) / mean_loss, 0)"""
    },
)

REVERSE_STRESS_FACTORS = Table(
    "reverse_stress_factors",
    "One row for each loss and factor: its likeliest move, and what its obligors lose.",
    (
        _LOSS,
        Column("factor", Kind.TEXT, "A sector or country, or the scale of a t copula."),
        Column("move", Kind.NUMBER, "In standard deviations; negative is a downturn."),
        Column("stressed_loss", Kind.AMOUNT, "Its obligors' mean loss, by their weight on it."),
    ),
    key=("loss", "factor"),
)

EXPOSURE = (
    Column(
        "exposure_id",
        Kind.TEXT,
        "The exposure; null for the sum of those beyond stress.exposure_rows.",
        optional=True,
    ),
    Column("obligor_id", Kind.TEXT, "Who owes it.", optional=True),
    Column("exposures", Kind.INTEGER, "How many exposures the row stands for."),
)

REVERSE_STRESS_EXPOSURES = Table(
    "reverse_stress_exposures",
    "One row for each loss and performing exposure: what it loses on average, given the move.",
    (
        _LOSS,
        *EXPOSURE,
        Column("ead", Kind.AMOUNT, "Exposure at default, in base currency."),
        Column("pd", Kind.FRACTION, "Its PD over the horizon.", optional=True),
        Column("asset_correlation", Kind.FRACTION, "Its own, or its group's.", optional=True),
        Column("move", Kind.NUMBER, "The move of its mix of factors.", optional=True),
        Column("stressed_pd", Kind.FRACTION, "Its PD given the move.", optional=True),
        Column(
            "stressed_lgd",
            Kind.FRACTION,
            "Its mean LGD given the move, less what bought protection pays on average.",
            optional=True,
        ),
        Column("stressed_loss", Kind.AMOUNT, "stressed_pd * stressed_lgd * ead."),
    ),
    key=("loss", "exposure_id"),
)
