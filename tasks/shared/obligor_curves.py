"""Survival curves read back from `pd_curves`."""

import numpy as np
import pandas as pd

from ...core.choices.pd_sources import is_by_rating
from ...core.frames import is_among
from ...models.arrays import Floats
from ...models.curves import SurvivalCurves


def one_year_pds(pd_curves: pd.DataFrame, source: str) -> pd.Series:
    """By subject."""
    points = pd_curves[(pd_curves["source"] == source) & (pd_curves["horizon_years"] == 1)]
    return points.set_index("subject")["cumulative_pd"]


def published_curves(pd_curves: pd.DataFrame, source: str, subjects: pd.Series) -> SurvivalCurves:
    """One source's curve for each of the subjects, which may repeat."""
    rows = pd_curves[(pd_curves["source"] == source) & is_among(pd_curves["subject"], subjects)]
    square = rows.pivot(index="subject", columns="horizon_years", values="cumulative_pd")
    curves = SurvivalCurves.from_cumulative_pds(square.columns.to_numpy(), square.to_numpy())
    return curves.take(square.index.get_indexer(pd.Index(subjects)))


def obligor_curves(obligors: pd.DataFrame, pd_curves: pd.DataFrame) -> SurvivalCurves:
    """For rows of `obligor_risk`: the curve that each PD was read from, else a constant hazard."""
    batches = [SurvivalCurves.from_one_year_pds(obligors["pd"])]
    row = np.arange(len(obligors))
    for source in sorted(set(obligors["pd_source"].unique()) & set(pd_curves["source"].unique())):
        taken = ((obligors["pd_source"] == source) & ~obligors["defaulted"]).to_numpy()
        if taken.any():
            subjects = obligors["rating" if is_by_rating(source) else "obligor_id"][taken]
            row[taken] = sum(map(len, batches)) + np.arange(len(subjects))
            curves = published_curves(pd_curves, source, subjects)
            batches.append(_through(obligors["pd"].to_numpy()[taken], curves))
    return SurvivalCurves.stack(batches).take(row)


def _through(pds: Floats, curves: SurvivalCurves) -> SurvivalCurves:
    """Where a PD was held to a limit, its hazard serves for the first year and for certainty."""
    held = ~np.isclose(curves.cumulative_pd(1), pds, rtol=1e-9, atol=0)
    replaced = held[:, None] & ((curves.end_years <= 1) | np.isinf(curves.hazards))
    hazards = np.where(replaced, -np.log1p(-pds)[:, None], curves.hazards)
    return SurvivalCurves(curves.end_years, hazards)
