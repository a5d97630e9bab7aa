"""Risk for each exposure."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table
from ...book.feeds.exposures import SEGMENTS
from ...book.tables.exposures import MEASURED

EXPOSURE_RISK = Table(
    "exposure_risk",
    "One row for each exposure: what is at risk, its expected loss and its capital.",
    (
        *MEASURED,
        Column("irb_pd", Kind.FRACTION, "The PD in the IRB formula, after its floor."),
        Column("irb_lgd", Kind.FRACTION, "The LGD in the IRB formula; see irb_exposures."),
        Column("irb_ead", Kind.AMOUNT, "The EAD in the IRB formula, in base currency."),
        Column("irb_maturity_years", Kind.NUMBER, "The maturity in the IRB formula."),
        Column("irb_correlation", Kind.FRACTION, "The asset correlation in the IRB formula."),
        Column("irb_maturity_adjustment", Kind.NUMBER, "The formula's factor for maturity."),
        Column("irb_risk_weight", Kind.FRACTION, "irb_rwa / irb_ead."),
        Column("irb_rwa", Kind.AMOUNT, "IRB RWA after mitigation, in base currency."),
        Column("irb_capital", Kind.AMOUNT, "8% of irb_rwa, in base currency."),
        Column("irb_expected_loss", Kind.AMOUNT, "Regulatory expected loss, in base currency."),
        Column("sa_rwa", Kind.AMOUNT, "Standardised RWA after mitigation; see sa_exposures."),
        SEGMENTS,
    ),
    key=("exposure_id",),
    evidence={
        "_loss_above_exposure": "expected_loss - ead",
        "_ead_gap": "abs(ead - drawn - ccf * undrawn) / greatest(ead, 1e-300)",
        "_rwa_gap": """
            (SELECT abs(irb_rwa - steps.guaranteed_rwa
                - steps.risk_weight * (irb_ead - steps.guaranteed)) / greatest(irb_ead, 1)
            FROM irb_exposures AS steps WHERE steps.exposure_id = exposure_risk.exposure_id
            LIMIT 1)""",
    },
)
