"""The demo runs every portfolio model, on few scenarios so that it stays quick."""

from .bank import Subject

_SETTINGS = """
[portfolio]
models = ["vasicek", "simulation_default", "simulation_migration", "creditrisk_plus"]
scenarios = 20_000
periods = 2
segments = ["desk"]
lgd_volatility = 0.2
creditrisk_plus.common_share = 0.8
# At the default of 1, CCC names would default more than once in the tail, and the run would warn.
creditrisk_plus.volatility_ratio = 0.5

# A challenger: lossbook run --profile fat_tails
[profiles.fat_tails.portfolio]
copula = "t"
lgd_correlation = 0.2
country_weight = 0.3
"""

PORTFOLIO = Subject("portfolio", lambda *_: {}, _SETTINGS)
