"""Exposure at default, expected loss and regulatory capital of each exposure."""

import pandas as pd

from ....core.frames import Frames
from ...book.assumptions import assumed_terms
from ...engine.stage import Inputs, stage
from ..assumptions import capital_assumptions
from ..irb import internal_ratings
from ..position import POSITION_SETTINGS, POSITION_USES, Position
from ..rules import rule_rows
from ..standardised import standardised


@stage(
    needs=("book", "obligor_risk"),
    uses=POSITION_USES,
    writes=(
        *("exposure_risk", "sa_exposures", "irb_exposures", "collateral_cover"),
        *("guarantee_cover", "capital_rules", "fallbacks"),
    ),
    settings=(*POSITION_SETTINGS, "exposures", "severity.lgd_by"),
    dated=True,
)
def exposure_risk(inputs: Inputs) -> Frames:
    """Weigh each exposure under the standardised and the IRB approach."""
    book, position = inputs["book"], Position.of(inputs)
    sa, irb = standardised(position), internal_ratings(position)
    notes = [*assumed_terms(book, inputs.settings), *capital_assumptions(position, sa, irb)]
    return {
        "exposure_risk": book.join(irb.figures).assign(sa_rwa=sa.exposures["rwa"]),
        "sa_exposures": sa.exposures,
        "irb_exposures": irb.exposures,
        "collateral_cover": position.pledges.assign(**sa.pledges),
        "guarantee_cover": position.guarantees.assign(**sa.guarantees, **irb.guarantees),
        "capital_rules": rule_rows(inputs.settings),
        "fallbacks": pd.concat(notes),
    }
