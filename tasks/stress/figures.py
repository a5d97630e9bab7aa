"""The bank's totals, as rows of `stress_results`."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ...core.frames import total
from ..engine.stage import Inputs, fallbacks

_CAPITAL = [
    *("provisions", "sa_rwa", "irb_rwa", "rwa", "shortfall", "cet1", "total_capital"),
    *("cet1_ratio", "tier1_ratio", "total_ratio", "surplus"),
]


def bank_totals(loans: pd.DataFrame, capital: Mapping[Any, Any]) -> dict[str, float]:
    """From each loan's stage and ead, and a row of `capital_summary`.

    With no own funds, capital and its ratios are left out.
    """
    by_stage = {f"stage_{n}_ead": total(loans["ead"][loans["stage"] == n]) for n in (1, 2, 3)}
    return by_stage | {n: float(capital[n]) for n in _CAPITAL if pd.notna(capital.get(n))}


def totals_of(inputs: Inputs) -> dict[str, float]:
    return bank_totals(inputs["ecl"], inputs["capital_summary"].iloc[0].to_dict())


def unstressed(setting: str, inputs: Inputs, *, weighed_again: bool) -> pd.DataFrame:
    """Rows of `fallbacks` for the RWA that a scenario does not move, or moves only in part."""
    capital = inputs["capital_summary"].iloc[0]
    derivatives = capital[
        "derivative_irb_rwa" if capital["approach"] == "irb" else "derivative_sa_rwa"
    ]
    kept = "They keep today's RWA, and lose nothing."
    cases = (
        ("derivatives", "No trade is revalued." if weighed_again else kept, derivatives),
        ("securitisations and CVA", kept, capital["securitisation_rwa"] + capital["cva_rwa"]),
    )
    return pd.concat(
        fallbacks(setting, [who] if rwa else [], f"{what} The effect is today's RWA.", rwa)
        for who, what, rwa in cases
    )


def measure_rows(measures: dict[str, float]) -> pd.DataFrame:
    return pd.DataFrame({"measure": list(measures), "value": list(measures.values())})


def against(rows: pd.DataFrame, base: pd.DataFrame) -> pd.DataFrame:
    """The rows, with today's value of each measure beside them."""
    key = [name for name in ("measure", "model", "confidence") if name in base and name in rows]
    rows = rows.merge(base[[*key, "value"]].rename(columns={"value": "base_value"}), "left", key)
    return rows.assign(change=rows["value"] - rows["base_value"])
