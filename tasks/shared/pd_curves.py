"""Survival curves as rows of `pd_curves`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...models.arrays import Floats
from ...models.curves import SurvivalCurves

HORIZONS = np.append([0.25, 0.5], np.arange(1.0, 31))


def curve_rows(
    source: str, subjects: Sequence[str], curves: SurvivalCurves, horizons: Floats = HORIZONS
) -> pd.DataFrame:
    """One row for each subject and horizon, a subject at a time."""
    hazard = curves.hazard(horizons).ravel()
    return pd.DataFrame(
        {
            "source": str(source),
            "subject": np.repeat(subjects, len(horizons)),
            "horizon_years": np.tile(horizons, len(subjects)),
            "cumulative_pd": curves.cumulative_pd(horizons).ravel(),
            "marginal_pd": curves.marginal_pd(horizons).ravel(),
            "hazard": np.where(np.isfinite(hazard), hazard, np.nan),
        }
    )
