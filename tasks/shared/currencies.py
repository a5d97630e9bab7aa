"""Exchange rates for a stage that uses `fx_rates`."""

import pandas as pd

from ...core.frames import rows_for
from ..engine.stage import Inputs


def base_rates(currency: pd.Series, inputs: Inputs) -> pd.Series:
    """Base currency for one unit of each."""
    rates = rows_for(currency, inputs["fx_rates"][["currency", "rate"]], "currency")["rate"]
    return rates.astype(float).mask(currency == inputs.settings.base_currency, 1.0)
