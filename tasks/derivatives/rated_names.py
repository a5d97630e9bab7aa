"""What the capital rules ask about the names in derivatives."""

import pandas as pd

from ..capital.parties import described_parties
from ..stage import Inputs

NAME_FEEDS = ("obligors", "ratings")


def rated_names(ids: pd.Series, inputs: Inputs) -> pd.DataFrame:
    """`described_parties` by obligor_id. A name in a basket may be rated and yet be no obligor."""
    distinct = pd.Index(ids.dropna().unique(), name="obligor_id", dtype="str").sort_values()
    rows = inputs["obligors"].set_index("obligor_id").reindex(distinct).reset_index()
    frames = {"obligors": rows, "obligor_risk": rows.iloc[:0], "ratings": inputs["ratings"]}
    return described_parties(Inputs(inputs.as_of, inputs.settings, frames)).set_index("obligor_id")
