"""How the demo's rates move, the bank's own grade, and a little wrong-way risk."""

from .bank import Subject

COUNTERPARTY = Subject(
    "counterparty",
    lambda bank, random: {},
    """
[counterparty]
paths = 1000
dates_in_first_year = 20
own_rating = "A"
wrong_way = 0.2

[counterparty.currencies]
USD = { mean_reversion = 0.03, rate_volatility = 0.01 }
EUR = { mean_reversion = 0.03, rate_volatility = 0.008, fx_volatility = 0.08 }
GBP = { mean_reversion = 0.04, rate_volatility = 0.01, fx_volatility = 0.09 }

[counterparty.correlations]
USD_rate = { EUR_rate = 0.6, GBP_rate = 0.65, EUR_fx = -0.2, GBP_fx = -0.2 }
EUR_rate = { GBP_rate = 0.7, EUR_fx = 0.1, GBP_fx = 0.0 }
GBP_rate = { EUR_fx = 0.0, GBP_fx = 0.1 }
EUR_fx = { GBP_fx = 0.7 }
""",
)
