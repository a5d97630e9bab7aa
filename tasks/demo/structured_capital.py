"""The demo's positions in securitisations, and Basel's sectors for its counterparties."""

import pandas as pd

from .bank import Subject

_SETTINGS = """
[cva_capital.sectors]
Energy = "basic_materials"
Industrials = "basic_materials"
"Retail trade" = "consumer"
Transport = "consumer"
Technology = "technology"
"Health care" = "health_and_utilities"
Utilities = "health_and_utilities"
"Real estate" = "other"
"""

_HOMES, _LOANS, _CARS, _LEASES = (f"Synthetic {n}" for n in ("homes", "loans", "cars", "leases"))
_POOLS = [
    {"pool_id": _HOMES, "k_irb": 0.018, "lgd": 0.15, "retail": "yes", "k_sa": 0.028}
    | {"delinquent_share": 0.005, "stc": "yes", "look_through": "yes"},
    {"pool_id": _LOANS, "k_irb": 0.105, "lgd": 0.4, "effective_number": 85, "k_sa": 0.095}
    | {"irb_share": 0.97, "non_irb_k_sa": 0.08, "delinquent_share": 0.015},
    {"pool_id": _CARS, "k_sa": 0.06, "delinquent_share": 0.012},
    {"pool_id": _LEASES, "k_sa": 0.075, "delinquent_share": 0.03, "unknown_share": 0.01},
]
_TERMS = ["pool_id", "amount", "currency", "attachment", "detachment", "maturity_date", "rating"]
_TRANCHES = [
    (_HOMES, 6e7, "EUR", 0.08, 1, "2055-03-20", "AAA (sf)"),
    (_HOMES, 4e6, "EUR", 0.03, 0.08, "2055-03-20", "A (sf)"),
    (_LOANS, 4e7, "USD", 0.36, 1, "2036-07-15", "Aaa (sf)"),
    (_LOANS, 3e6, "USD", 0.13, 0.19, "2036-07-15", "Baa3 (sf)"),
    (_LOANS, 5e5, "USD", 0, 0.09, "2036-07-15", None),
    (_CARS, 2.5e7, "USD", 0.2, 1, "2029-01-15", "AAAsf"),
    (_CARS, 3e6, "USD", 0.12, 0.2, "2030-01-15", "AA-sf"),
    (_LEASES, 1.5e7, "GBP", 0.22, 1, "2031-10-27", None),
]


def _files(*_: object) -> dict[str, pd.DataFrame]:
    tranches = pd.DataFrame(_TRANCHES, columns=_TERMS)
    tranches.insert(0, "position_id", "P" + (tranches.index + 1).astype("str"))
    return {"tranches.csv": tranches, "pools.csv": pd.DataFrame(_POOLS)}


STRUCTURED_CAPITAL = Subject("structured_capital", _files, _SETTINGS)
