"""The correlation matrix of the systematic factors."""

import numpy as np
import pandas as pd

from ....core.errors import ModelError
from ....core.frames import Frames
from ....models.arrays import Floats
from ....models.correlations import ReturnCorrelations, nearest_correlation, return_correlations
from ...engine.stage import Inputs, Skip, fallbacks, stage
from ...shared.history import last_years
from ...shared.thin_data import too_few


@stage(
    uses=("factor_returns", "factor_correlations"),
    writes=("factor_matrix", "factor_matrix_fit", "fallbacks"),
    settings=("factors", "portfolio.factor_correlation"),
    dated=True,
    calibrates=True,
)
def factor_matrix(inputs: Inputs) -> Frames:
    """Make one valid matrix from supplied correlations and those of the factors' returns."""
    settings, given = inputs.settings.factors, inputs["factor_correlations"]
    named = [inputs["factor_returns"]["factor"], given["factor_a"], given["factor_b"]]
    names = pd.Index(pd.concat(named).unique()).sort_values()
    if names.empty:
        raise Skip("there are no factor_returns and no factor_correlations")

    supplied, estimates = _supplied(given, names), _estimates(inputs, names)
    weight = estimates.best_shrinkage if settings.shrinkage is None else settings.shrinkage
    cases = [np.eye(len(names), dtype=bool), np.isfinite(supplied), np.isfinite(estimates.sample)]
    fallback = inputs.settings.portfolio.factor_correlation
    source = np.select(cases, ["diagonal", "supplied", "returns"], "fallback")
    shrunk = np.select(cases, [1, supplied, estimates.shrunk(weight)], fallback)
    repair = nearest_correlation(shrunk)
    invalid = f"The factor correlations have an eigenvalue of {repair.smallest_eigenvalue:.4g}"
    if repair.distance and settings.invalid_matrix == "refuse":
        raise ModelError(f'{invalid}. Correct them, or set factors.invalid_matrix = "nearest".')

    estimated, assumed = source == "returns", np.sum(source == "fallback", axis=1)
    squares = {
        "correlation": repair.matrix,
        "raw_correlation": np.where(estimated, estimates.sample, shrunk),
        "source": source,
        "observations": np.where(estimated, estimates.observations, np.nan),
        "lower": np.where(estimated, estimates.lower, np.nan),
        "upper": np.where(estimated, estimates.upper, np.nan),
    }
    pairs = pd.MultiIndex.from_product([names, names], names=["factor_a", "factor_b"])
    fit = {
        "factors": len(names),
        "shrinkage": weight if estimated.any() else None,
        "shrinkage_target": estimates.target if estimated.any() else None,
        "smallest_eigenvalue": repair.smallest_eigenvalue,
        "repair_distance": repair.distance,
        "largest_repair": np.abs(repair.matrix - shrunk).max(),
    }
    delivered = names.isin(inputs["factor_returns"]["factor"].unique())
    notes = [
        fallbacks(
            "portfolio.factor_correlation",
            names[assumed > 0],
            f"Its correlation with this many factors is taken as {fallback:g}: none is supplied, "
            f"and they share fewer than {settings.minimum_returns} varying returns of one "
            "frequency.",
            assumed[assumed > 0],
        ),
        too_few(
            "factors.minimum_returns",
            pd.Series(np.diag(estimates.observations), names)[delivered & (assumed > 0)],
            "return",
            inputs.settings,
            "Its returns are not used.",
            warn=False,
        )[1],
        fallbacks(
            "factors.invalid_matrix",
            ["factor_matrix"] if repair.distance else [],
            f"{invalid}, so the nearest valid matrix is used. The effect is the distance to it.",
            repair.distance,
        ),
    ]
    cells = {name: square.ravel() for name, square in squares.items()}
    return {
        "factor_matrix": pairs.to_frame(index=False).assign(**cells),
        "factor_matrix_fit": pd.DataFrame([fit]),
        "fallbacks": pd.concat(notes),
    }


def _supplied(given: pd.DataFrame, names: pd.Index) -> Floats:
    square = np.full((len(names), len(names)), np.nan)
    rows, columns = (names.get_indexer(pd.Index(given[side])) for side in ("factor_a", "factor_b"))
    square[rows, columns] = given["correlation"]
    return np.fmax(square, square.T)


def _estimates(inputs: Inputs, names: pd.Index) -> ReturnCorrelations:
    settings = inputs.settings.factors
    recent = last_years(inputs["factor_returns"], inputs.as_of, settings.history_years)
    table = recent.pivot(index="date", columns="factor", values="return").reindex(columns=names)
    days = table.index.to_numpy("datetime64[D]").astype(np.int64)
    return return_correlations(table.to_numpy(float), days, settings.minimum_returns)
