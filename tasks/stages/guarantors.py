"""The PD of each guarantor, whether or not the bank lends to it."""

from dataclasses import replace

import pandas as pd

from ...core.frames import Frames, is_among
from ..stage import Inputs, stage
from . import obligors


@stage(
    needs=("guarantees", *obligors.obligor_risk.needs),
    uses=obligors.obligor_risk.uses,
    writes=("guarantor_risk",),
)
def guarantor_risk(inputs: Inputs) -> Frames:
    """Choose each guarantor's PD as if it were an obligor."""
    names, loans = inputs["guarantees"]["guarantor_id"].drop_duplicates(), inputs["exposures"]
    # Its own loans stay in, since arrears on them put it in default.
    claims = [loans[is_among(loans["obligor_id"], names)], names.to_frame("obligor_id")]
    frames = {
        **inputs.frames,
        "exposures": pd.concat(claims, ignore_index=True),
        "trades": inputs["trades"].iloc[:0],
    }
    written = obligors.obligor_risk.function(replace(inputs, frames=frames))
    return {"guarantor_risk": written["obligor_risk"]}
