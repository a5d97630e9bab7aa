"""What the trigger of a contingent convertible leaves, and how often it comes."""

import numpy as np
import pandas as pd

from ...models.curves import DiscountCurve
from ...models.instruments import barrier_intensities, price_intensities
from ..shared.market_curves import BASIS_POINT, FACE
from .bond_terms import as_bonds

_SOURCES = {"intensity": "trigger_intensity", "price": "price", "spread": "spread_bp"}
_SHARE_TERMS = ["share_price", "trigger_share_price", "share_volatility", "dividend_yield"]


def with_triggers(rows: pd.DataFrame, discount: DiscountCurve) -> pd.DataFrame:
    """Convertibles in one currency. The intensity is NaN where none gives the price."""
    converted = rows["trigger_share_price"] / rows["conversion_price"]
    left = converted.where(
        rows["loss_absorption"] == "conversion", 1 - rows["write_down"].fillna(1)
    )
    given = [rows[column].notna() for column in _SOURCES.values()]
    source = np.select(given, list(_SOURCES), "barrier")
    intensity = rows["trigger_intensity"].fillna(rows["spread_bp"] * BASIS_POINT / (1 - left))
    if (priced := source == "price").any():
        bonds = as_bonds(rows[priced], left[priced], discount)
        intensity[priced] = price_intensities(bonds, rows["price"][priced].to_numpy() / FACE)
    if (modelled := source == "barrier").any():
        bonds = as_bonds(rows[modelled], left[modelled], discount)
        shares = rows[modelled].fillna({"dividend_yield": 0})[_SHARE_TERMS].to_numpy().T
        intensity[modelled] = barrier_intensities(bonds, *shares)
    return rows.assign(trigger_source=source, trigger_intensity=intensity, trigger_recovery=left)
