"""Reads the tables of tail risk at the model and the level whose capital is allocated."""

import pandas as pd

from ...core.settings import Settings, capital_basis


def of_the_basis(rows: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    model, level = capital_basis(settings)
    return rows[(rows["model"] == model) & (rows["confidence"] == level)]


def tail_figure(risk: pd.DataFrame, measure: str, settings: Settings) -> tuple[float, float]:
    """A value of `portfolio_risk`, or zero if it has none, and its standard error, or NaN."""
    rows = of_the_basis(risk[risk["measure"] == measure], settings)
    return float(rows["value"].sum()), float(rows["std_error"].sum(min_count=1))
