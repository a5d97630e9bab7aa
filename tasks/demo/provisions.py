"""The demo's macro scenarios, their weights, and management's overlays."""

import numpy as np
import pandas as pd

from .bank import Bank, Subject

_ISSUED = "2025-05-15"
# The weight, and the cycle's factor at the start, after one year, after two and at the end.
_SCENARIOS = {
    "upside": (0.2, [0.4, 1.0, 0.8, 0.4]),
    "baseline": (0.55, [0.2, 0.0, 0.0, 0.0]),
    "downside": (0.25, [-0.4, -1.6, -1.0, -0.3]),
    "severe": (None, [-1.0, -3.0, -2.2, -0.5]),
}


def _files(bank: Bank, _: np.random.Generator) -> dict[str, pd.DataFrame]:
    weights = [(_ISSUED, name, weight) for name, (weight, _) in _SCENARIOS.items() if weight]
    return {
        "scenarios.csv": pd.concat(_path(name, bank) for name in _SCENARIOS),
        "scenario_weights.csv": pd.DataFrame(weights, columns=["date", "scenario", "weight"]),
        "overlays.csv": _overlays(bank),
    }


def _path(name: str, bank: Bank) -> pd.DataFrame:
    """The variables answer to the factor as they do in the history."""
    quarters = pd.date_range("2025-03-31", "2028-06-30", freq="QE")
    factor = np.interp(np.arange(len(quarters)), [1, 5, 9, 13], _SCENARIOS[name][1])
    # The history's trend, without its noise.
    level = 100 * np.exp(0.02 * 22 + 0.015 * bank.cycle.iloc[:-1].sum())
    variables = {
        "real_gdp": (level * np.exp(np.cumsum(0.02 + 0.015 * factor) / 4)).round(2),
        "unemployment_rate": (6 - 1.2 * factor).round(1),
    }
    keys = {"date": _ISSUED, "scenario": name, "period": quarters}
    return pd.DataFrame(keys | variables).melt(list(keys))


def _overlays(bank: Bank) -> pd.DataFrame:
    weakest = bank.obligors["obligor_id"][bank.obligors["grade"] == 6].iloc[0]
    property_values = {
        "overlay_id": "offices",
        "scope": "segment",
        "segment": "sector",
        "target": "Real estate",
        "reason": "LGDs do not yet reflect the fall in office values",
    }
    rows = [
        property_values | {"date": "2025-03-31", "share": 0.1},
        property_values | {"date": "2025-06-16", "share": 0.15},
        {
            "date": "2025-03-31",
            "overlay_id": "model-risk",
            "scope": "book",
            "stage": 1,
            "amount": 2_000_000,
            "end_date": "2025-12-31",
            "reason": "The history holds only two downturns",
        },
        {
            "date": "2025-06-25",
            "overlay_id": "refinancing",
            "scope": "obligor",
            "target": weakest,
            "share": 0.25,
            "reason": "Talks on refinancing have stalled",
        },
    ]
    columns = ["date", "overlay_id", "scope", "segment", "target", "stage", "amount", "share"]
    overlays = pd.DataFrame(rows, columns=[*columns, "end_date", "reason"])
    return overlays.astype({"stage": "Int64"}).assign(author="Synthetic provisions committee")


PROVISIONS = Subject("provisions", _files)
