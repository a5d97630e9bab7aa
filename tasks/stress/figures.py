"""The bank's totals, as rows of `stress_results`."""

import math

import pandas as pd

from ..stage import Inputs, fallbacks
from ..stages.capital import capital_summary
from .replay import replay, with_frames

_CAPITAL = [
    *("provisions", "sa_rwa", "irb_rwa", "rwa", "shortfall", "cet1", "total_capital"),
    *("cet1_ratio", "tier1_ratio", "total_ratio", "surplus"),
]


def capital_after(inputs: Inputs, cost: float) -> pd.DataFrame:
    """`capital_summary`, once this much has been taken from CET1."""
    funds = inputs["own_funds"]
    poorer = with_frames(inputs, own_funds=funds.assign(cet1=funds["cet1"] - cost))
    return replay(capital_summary, poorer)["capital_summary"]


def bank_totals(inputs: Inputs) -> dict[str, float]:
    """From `ecl` and `capital_summary`. With no own funds, capital and its ratios are left out."""
    ecl, capital = inputs["ecl"], inputs["capital_summary"][_CAPITAL].iloc[0]
    by_stage = {f"stage_{n}_ead": total(ecl["ead"][ecl["stage"] == n]) for n in (1, 2, 3)}
    return by_stage | {str(name): float(value) for name, value in capital.dropna().items()}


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


def total(amounts: pd.Series) -> float:
    return math.fsum(amounts.to_numpy())


def measure_rows(measures: dict[str, float]) -> pd.DataFrame:
    return pd.DataFrame({"measure": list(measures), "value": list(measures.values())})


def against(rows: pd.DataFrame, base: pd.DataFrame) -> pd.DataFrame:
    """The rows, with today's value of each measure beside them."""
    key = [name for name in ("measure", "model", "confidence") if name in base and name in rows]
    rows = rows.merge(base[[*key, "value"]].rename(columns={"value": "base_value"}), "left", key)
    return rows.assign(change=rows["value"] - rows["base_value"])
