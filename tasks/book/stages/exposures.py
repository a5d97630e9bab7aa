"""The book, as everything else measures it."""

from ....core.frames import Frames
from ...engine.stage import Inputs, stage
from ...shared.capital_rules import RULE_SETTINGS
from ..measurement import measured_loans


@stage(
    needs=("exposures", "obligor_risk"),
    uses=("fx_rates", "lgd_estimates", "ccf_estimates", "offered_lgds", "obligors", "collateral"),
    writes=("book",),
    settings=("exposures", "severity.lgd_by", *RULE_SETTINGS),
    dated=True,
)
def book(inputs: Inputs) -> Frames:
    """Put each exposure in base currency, and decide its LGD, EAD and expected loss."""
    return {"book": measured_loans(inputs)}
