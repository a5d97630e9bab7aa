"""Four quoted names, as the stages that price credit instruments find them."""

from datetime import date

import numpy as np

from lossbook.tasks.market.stages.spreads import spread_curves
from support.stages import call

TODAY = date(2024, 5, 15)
SPREADS_BP = {
    "A": {1: 60, 3: 90, 5: 120},
    "B": {5: 45},
    "C": {1: 200, 5: 180, 10: 170},
    "D": {3: 70, 7: 110},
}
NAMES = list(SPREADS_BP)
_DISCOUNT = {"currency": "USD", "tenor_years": 1, "zero_rate": 0.04, "forward_rate": 0.04}


def market(settings=None, *, shift_bp=0, defaulted=()):
    """Tables by name. Every quote recovers 40%, and dollars earn 4%."""
    quotes = [
        {"date": TODAY, "obligor_id": name, "tenor": tenor, "spread_bp": spread + shift_bp}
        | {"recovery": 0.4}
        for name, curve in SPREADS_BP.items()
        for tenor, spread in curve.items()
    ]
    rates = {"discount_curves": [_DISCOUNT | {"discount_factor": np.exp(-0.04)}]}
    curves = call(spread_curves, as_of=TODAY, settings=settings, spreads=quotes, **rates)
    risk = {"exposure_class": "corporate", "defaulted": True, "pd": 1, "pd_source": "obligor"}
    risk |= {"asset_correlation": 0.2, "correlation_source": "basel"}
    return rates | {
        "hazard_curves": curves["hazard_curves"],
        "pd_curves": curves["pd_curves"],
        "obligor_risk": [risk | {"obligor_id": name} for name in defaulted],
    }
