"""Past cohorts of obligors, with the correlations that the loss model gives their like."""

import numpy as np
import pandas as pd

from ...core.choices.portfolio import PortfolioModel
from ...core.frames import is_among
from ...models.capital import asset_correlation
from ..engine.stage import Inputs, fallbacks
from ..portfolio.factors import factor_model, on_factors
from ..portfolio.holdings import BOOK_NEEDS, BOOK_USES, performing

COHORT_USES = ("pd_outcomes", *BOOK_NEEDS, *BOOK_USES, "factor_matrix")

_SIMULATIONS = {PortfolioModel.SIMULATION_DEFAULT, PortfolioModel.SIMULATION_MIGRATION}


def past_cohorts(source: str, inputs: Inputs) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A source's rows of `pd_outcomes` with a `correlation` each, and rows of `fallbacks`."""
    rows, obligors = inputs["pd_outcomes"], inputs["obligor_risk"]
    rows, obligors = rows[rows["source"] == source], obligors[~obligors["defaulted"].eq(True)]
    if rows.empty:
        return rows, fallbacks("", [], "")
    names = list(rows["segment"].unique())
    segment = pd.Series(None, obligors.index, dtype="str")
    for column in ("rating", "exposure_class", "sector"):
        segment = segment.fillna(obligors[column].where(obligors[column].isin(names)))
    of_book = rows["segment"].map(obligors["asset_correlation"].groupby(segment).mean())
    basel = pd.Series(asset_correlation(rows["pd"]), rows.index)
    alike = obligors[segment.notna()] if segment.notna().any() else obligors
    correlation = of_book.astype(float).fillna(basel) * _shared(alike, inputs)

    hindsight = (~alike["correlation_source"].isin(["basel", "obligor"])).any()
    notes = fallbacks(
        "loss_backtests.cohorts",
        f"{source}: " + rows["segment"][of_book.isna()].drop_duplicates(),
        "No obligor in the book has this rating, class or sector, so it is tested with Basel's "
        "correlation for a corporate.",
    )
    out_of_time = rows["out_of_time"] & (not hindsight)
    return rows.assign(correlation=correlation, out_of_time=out_of_time), notes


def _shared(obligors: pd.DataFrame, inputs: Inputs) -> float:
    """The mean correlation between the factors of two of these obligors.

    To test one factor at the full correlation would credit a simulation with a longer tail than
    it has.
    """
    if obligors.empty or not _SIMULATIONS & {*inputs.settings.portfolio.models}:
        return 1.0
    holdings, factors = on_factors(performing(inputs), inputs)
    model, _ = factor_model(factors, inputs)
    chosen = is_among(holdings.obligor_rows["obligor_id"], obligors["obligor_id"]).to_numpy()
    counts = np.bincount(holdings.obligors.factors[chosen], minlength=len(model.mixes))
    mean = counts / counts.sum() @ model.mixes
    return float(np.clip(mean @ model.correlation @ mean, 0, 1))
