"""Capital for positions in securitisations."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table

_STEPS = (
    Column("approach", Kind.KEYWORD, "sec_irba, sec_erba, sec_sa, or none for 1250%."),
    Column("pool_capital", Kind.FRACTION, "K_IRB or K_A, if a formula applies.", optional=True),
    Column("p", Kind.NUMBER, "The supervisory parameter of that formula.", optional=True),
    Column("unbounded_risk_weight", Kind.FRACTION, "The approach's, before floors and the cap."),
    Column("risk_weight", Kind.FRACTION, "The weight after them."),
    Column("rwa", Kind.AMOUNT, "risk_weight * exposure, in base currency."),
)

SECURITISATION_RISK = Table(
    "securitisation_risk",
    "One row for each position in a securitisation: its risk weight and RWA.",
    (
        Column("position_id", Kind.TEXT, "The position."),
        Column("pool_id", Kind.TEXT, "Its pool."),
        Column("pool_known", Kind.BOOLEAN, "Whether that has a row in pools."),
        Column("exposure", Kind.AMOUNT, "Its amount, in base currency."),
        Column("attachment", Kind.FRACTION, "The pool's loss at which it begins to lose."),
        Column("detachment", Kind.FRACTION, "That at which it has lost all."),
        Column("senior", Kind.BOOLEAN, "Whether it counts as senior."),
        Column("stc", Kind.BOOLEAN, "Whether it counts as simple, transparent and comparable."),
        Column("maturity_years", Kind.NUMBER, "The tranche maturity, within its bounds."),
        *_STEPS,
        *(
            Column(f"sa_{step.name}", step.kind, f"{step.name} without SEC-IRBA.", step.optional)
            for step in _STEPS
        ),
    ),
    key=("position_id",),
    evidence={
        "_unsound": """
            greatest(greatest(risk_weight, sa_risk_weight) - 12.5,
                -least(risk_weight, sa_risk_weight),
                abs(rwa - risk_weight * exposure) / greatest(exposure, 1),
                abs(sa_rwa - sa_risk_weight * exposure) / greatest(exposure, 1))"""
    },
)
