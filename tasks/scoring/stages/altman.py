"""Altman's Z-scores."""

import numpy as np
import pandas as pd

from ....core.frames import Frames
from ....models.scoring import z_ratios, z_score, z_zone
from ...engine.rows import Rows, gathered
from ...engine.stage import Inputs, fallbacks, stage

_RATIOS = ["liquidity", "retention", "profitability", "solvency", "turnover"]


@stage(needs=("financials",), writes=("z_scores", "fallbacks"), settings=("altman",), dated=True)
def z_scores(inputs: Inputs) -> Frames:
    """Score each firm's latest accounts."""
    return gathered(_tables(inputs))


def _tables(inputs: Inputs) -> Rows:
    settings, firms = inputs.settings.altman, inputs["financials"].set_index("obligor_id")
    age = (pd.Timestamp(inputs.as_of) - firms["date"]).dt.days
    stale = age[age > settings.max_age_days]
    treatment = "Its last accounts are this many days old, so it has no Z-score."
    yield "fallbacks", fallbacks("altman.max_age_days", stale.index, treatment, stale)
    firms = firms.drop(stale.index)
    for model in settings.models:
        figures = {
            str(name): column.to_numpy() for name, column in firms.drop(columns="date").items()
        }
        ratios = z_ratios(model, **figures)
        complete = np.isfinite(ratios.sum(axis=1))
        scores = z_score(model, ratios[complete])
        rows = pd.DataFrame(ratios[complete], firms.index[complete], _RATIOS[: ratios.shape[1]])
        rows = rows.assign(
            accounts_date=firms["date"][complete],
            model=model.value,
            z_score=scores,
            zone=z_zone(model, scores),
        )
        yield "z_scores", rows.reset_index()
        firms = firms[~complete]
    treatment = "It lacks the sales or market_cap that the models need, so it has no Z-score."
    yield "fallbacks", fallbacks("altman.models", firms.index, treatment)
