"""The book, as everything else measures it."""

from ....core.frames import Frames, is_among
from ...engine.stage import Inputs, fallbacks, stage
from ...shared.capital_rules import RULE_SETTINGS
from ..measurement import measured_loans


@stage(
    needs=("exposures", "obligor_risk"),
    uses=("fx_rates", "lgd_estimates", "ccf_estimates", "offered_lgds", "obligors", "collateral"),
    writes=("book", "fallbacks"),
    settings=("exposures", "severity.lgd_by", *RULE_SETTINGS),
    dated=True,
)
def book(inputs: Inputs) -> Frames:
    """Put each exposure in base currency, and decide its LGD, EAD and expected loss."""
    offered = inputs["offered_lgds"]
    serves = is_among(offered["exposure_id"], inputs["exposures"]["exposure_id"])
    idle = sorted({*offered["source"].unique()} - {*offered["source"][serves].unique()})
    treatment = "None of the ids to which it gives an LGD is the exposure_id of a loan in the book."
    notes = fallbacks("exposures.lgd_sources", idle, treatment, warn=True)
    return {"book": measured_loans(inputs), "fallbacks": notes}
