"""Recognised protection, as the portfolio models take it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.frames import is_among
from ...models.portfolio import Protection
from ..engine.stage import Inputs
from .holdings import Holdings


def with_protection(holdings: Holdings, inputs: Inputs) -> Holdings:
    """The holdings with their hedges. It reads `bought_protection`."""
    rows, ids = inputs["bought_protection"], holdings.obligor_rows["obligor_id"]
    performs = is_among(rows["obligor_id"], ids) & is_among(rows["seller_id"], ids)
    rows = rows[performs & (rows["recognised"] > 0)]
    if rows.empty:
        return holdings
    pays = rows.groupby(["obligor_id", "seller_id"], as_index=False)["recognised"].sum()
    ids, amount = pd.Index(ids), pays["recognised"].to_numpy()
    obligor, seller = (ids.get_indexer(pd.Index(pays[c])) for c in ("obligor_id", "seller_id"))
    # Migration measures the loss from a loan's value, which can be less than the table's cap.
    loss = np.bincount(holdings.exposures.obligor, holdings.exposures.default_loss)
    share = amount / np.maximum(loss, np.bincount(obligor, amount, len(loss)))[obligor]
    obligors = replace(holdings.obligors, protection=Protection(obligor, seller, share))
    return replace(holdings, obligors=obligors)
