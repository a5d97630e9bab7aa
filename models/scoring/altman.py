"""Altman's Z (1968), and his later Z' for private firms and Z'' for non-manufacturers."""

import numpy as np
from numpy.typing import NDArray

from ...core.choices.scoring import ZModel
from ..arrays import Floats
from ..checks import as_choice, require

_WEIGHTS = {
    ZModel.LISTED: (1.2, 1.4, 3.3, 0.6, 1.0),
    ZModel.PRIVATE: (0.717, 0.847, 3.107, 0.420, 0.998),
    ZModel.NON_MANUFACTURER: (6.56, 3.26, 6.72, 1.05),
}
_GREY_ZONES = {
    ZModel.LISTED: (1.81, 2.99),
    ZModel.PRIVATE: (1.23, 2.90),
    ZModel.NON_MANUFACTURER: (1.10, 2.60),
}


def z_ratios(
    model: ZModel | str,
    *,
    total_assets: Floats,
    total_liabilities: Floats,
    working_capital: Floats,
    retained_earnings: Floats,
    ebit: Floats,
    sales: Floats,
    market_cap: Floats,
) -> Floats:
    """(firms, ratios) in Altman's order. Equity is at market value for listed firms, else book."""
    model = as_choice(model, ZModel, "model")
    require(total_assets > 0, total_assets, "Total assets", "positive")
    require(total_liabilities > 0, total_liabilities, "Total liabilities", "positive")
    equity = market_cap if model == ZModel.LISTED else total_assets - total_liabilities
    earnings = np.column_stack([working_capital, retained_earnings, ebit]) / total_assets[:, None]
    ratios = np.column_stack([earnings, equity / total_liabilities, sales / total_assets])
    return ratios[:, : len(_WEIGHTS[model])]


def z_score(model: ZModel | str, ratios: Floats) -> Floats:
    model = as_choice(model, ZModel, "model")
    return np.sum(ratios * _WEIGHTS[model], axis=1)


def z_zone(model: ZModel | str, scores: Floats) -> NDArray[np.str_]:
    model = as_choice(model, ZModel, "model")
    require(np.isfinite(scores), scores, "A Z-score", "a number")
    low, high = _GREY_ZONES[model]
    return np.select([scores < low, scores > high], ["distress", "safe"], "grey")
