"""Concentration by name, sector and country."""

import pandas as pd

from ....core.frames import Frames
from ....models.portfolio import concentration
from ...book.claims import all_claims
from ...engine.stage import Inputs, Skip, stage
from ..holdings import UNLABELLED


@stage(
    needs=("obligor_risk", "book"),
    uses=("derivative_exposures",),
    writes=("concentrations",),
)
def concentrations(inputs: Inputs) -> Frames:
    """Measure how unevenly performing EAD is spread over names, sectors and countries."""
    exposures = all_claims(inputs, "obligor_id", "defaulted", "ead")
    obligors = inputs["obligor_risk"].set_index("obligor_id")
    ead = exposures["ead"].mask(exposures["defaulted"], 0).groupby(exposures["obligor_id"]).sum()
    if not ead.any():
        raise Skip("no performing exposure has any EAD")
    obligors = obligors.reindex(ead.index)
    members = {
        "name": ("group " + obligors["group_id"]).fillna(ead.index.to_series()),
        "sector": obligors["sector"],
        "country": obligors["country"],
    }
    rows = []
    for dimension, member in members.items():
        amounts = ead.groupby(member.fillna(UNLABELLED)).sum()
        measures = vars(concentration(amounts.to_numpy()))
        rows.append({"dimension": dimension, "largest": amounts.idxmax(), **measures})
    return {"concentrations": pd.DataFrame(rows)}
