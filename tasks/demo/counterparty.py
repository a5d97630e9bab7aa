"""How the demo's rates move, the bank's own grade, and a little wrong-way risk."""

import numpy as np
import pandas as pd

from .bank import Bank, Subject
from .rates import long_table, walk


def _files(_: Bank, random: np.random.Generator) -> dict[str, pd.DataFrame]:
    levels = np.array([95, 76])[:, None] * np.exp(walk(random, 2, 0.005))[:, :, None]
    quotes = levels * np.array([0.95, 0.93, 0.9]) / 1e4
    rows = long_table(
        quotes.round(6), "volatility", currency=["USD", "EUR"], expiry=["1Y", "3Y", "5Y"]
    )
    return {"swaption_volatilities.csv": rows.assign(tenor="5Y", kind="normal")}


COUNTERPARTY = Subject(
    "counterparty",
    _files,
    """
[counterparty]
paths = 1000
dates_in_first_year = 20
own_rating = "A"
wrong_way = 0.2

[counterparty.currencies]
USD = { mean_reversion = 0.03 }
EUR = { mean_reversion = 0.03, fx_volatility = 0.08 }
GBP = { mean_reversion = 0.04, rate_volatility = 0.01, fx_volatility = 0.09 }

[counterparty.correlations]
USD_rate = { EUR_rate = 0.6, GBP_rate = 0.65, EUR_fx = -0.2, GBP_fx = -0.2 }
EUR_rate = { GBP_rate = 0.7, EUR_fx = 0.1, GBP_fx = 0.0 }
GBP_rate = { EUR_fx = 0.0, GBP_fx = 0.1 }
EUR_fx = { GBP_fx = 0.7 }
""",
)
