"""What the capital rules ask about the names in derivatives."""

import pandas as pd

from ..book.parties import described_parties
from ..engine.stage import Inputs


def rated_names(ids: pd.Series, inputs: Inputs) -> pd.DataFrame:
    """`described_parties` by obligor_id. A name in a basket may be rated and yet be no obligor."""
    distinct = pd.Index(ids.dropna().unique(), name="obligor_id", dtype="str").sort_values()
    rows = inputs["obligors"].set_index("obligor_id").reindex(distinct).reset_index()
    return described_parties(rows, inputs).set_index("obligor_id")
