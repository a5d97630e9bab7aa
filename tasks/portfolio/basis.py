"""Reads the tables of tail risk at the model and the level whose capital is allocated."""

import numpy as np
import pandas as pd

from ...core.settings import Settings, capital_basis


def of_the_basis(rows: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    model, level = capital_basis(settings)
    return rows[(rows["model"] == model) & (rows["confidence"] == level)]


def tail_figure(risk: pd.DataFrame, measure: str, settings: Settings) -> tuple[float, float]:
    """A value of `portfolio_risk`, or zero if it has none, and its standard error, or NaN."""
    rows = of_the_basis(risk[risk["measure"] == measure], settings)
    return float(rows["value"].sum()), float(rows["std_error"].sum(min_count=1))


def allocated_capital(parts: pd.DataFrame, risk: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Contributions with a column for each measure, their capital shared as `[returns]` says."""
    if settings.returns.allocation == "var":
        return parts
    whole, error = tail_figure(risk, "economic_capital", settings)
    beyond = parts["es"] - parts["expected_loss"]
    total = beyond.sum() or np.inf  # A book with no risk has no capital to share.
    return parts.assign(
        economic_capital=whole * beyond / total,
        economic_capital_std_error=np.hypot(
            whole * parts["es_std_error"] / total, error * beyond / total
        ),
    )
