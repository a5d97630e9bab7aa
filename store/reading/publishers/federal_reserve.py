"""The domestic tables of the Federal Reserve's stress tests."""

import pandas as pd

from ..context import Context
from .doubts import SLIPPED, doubt, readable

_RANGES = {
    r"(real|nominal) (gdp|disposable income) growth": (-70, 90),
    r"unemployment rate": (2, 30),
    r"cpi inflation rate": (-15, 25),
    r"\d+-(month|year) treasury (rate|yield)": (-2, 20),
    r"bbb corporate yield|mortgage rate|prime rate": (1, 25),
    r"dow jones total stock market index.*": (1_000, 1_000_000),
    r"(house|commercial real estate) price index.*": (15, 2_000),
    r"market volatility index.*": (8, 150),
}
_GAPS = {
    ("prime rate", "3-month treasury rate"): (0.5, 8),
    ("bbb corporate yield", "10-year treasury yield"): (0, 12),
    ("mortgage rate", "10-year treasury yield"): (0, 8),
    ("nominal gdp growth", "real gdp growth"): (-5, 15),
}
"""How far the first lies above the second, in points."""


def check_fed_scenarios(_: pd.DataFrame, rows: pd.DataFrame, context: Context) -> None:
    if "value" in context.source.units:
        return
    rows = readable(rows)
    names = rows["variable"].str.lower()
    outside = pd.Series(False, rows.index)
    for pattern, span in _RANGES.items():
        outside |= names.str.fullmatch(pattern) & ~rows["value"].between(*span)
    doubt(
        rows[outside],
        lambda row: (
            f"{row.variable} is {row.value:,.15g}, which it cannot be in the Federal Reserve's "
            f"tables. {SLIPPED}"
        ),
        context,
    )
    for pair, span in _GAPS.items() if not outside.any() else ():
        upper, lower = (rows[(names == name) & (rows["_line"] > 0)] for name in pair)
        both = upper.merge(lower, on="_line")
        doubt(
            both[~(both["value_x"] - both["value_y"]).between(*span)],
            lambda row: (
                f"{row.variable_x} is {row.value_x:g} beside a {row.variable_y} of "
                f"{row.value_y:g}, which cannot both be right. {SLIPPED}"
            ),
            context,
        )
