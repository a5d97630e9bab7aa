"""A plug-in's own source of PDs or of LGDs."""

from collections.abc import Callable
from functools import wraps

import numpy as np
import pandas as pd

from ...core.errors import DefinitionError, ModelError
from ...core.frames import Frames
from ...core.plugins.plugin import EstimateSource
from ...core.settings import Settings
from ...models.curves import SurvivalCurves
from ..engine.stage import Inputs, stage
from ..shared.pd_curves import curve_rows

_Estimates = Callable[[Inputs], pd.Series | pd.DataFrame]
_Names = tuple[str, ...]


def pd_source(
    *, needs: _Names = (), uses: _Names = (), settings: _Names = (), dated: bool = False
) -> Callable[[_Estimates], EstimateSource]:
    """Declare a source for `obligors.pd_sources`, named after its function. See `stage`.

    The function returns PDs as fractions, indexed by obligor_id: a Series of one-year PDs, which
    take a constant hazard, or a DataFrame of cumulative PDs with a column for each horizon in
    years, 1 among them. An obligor that is left out, or has only NaN, takes the next source.
    """

    def declare(function: _Estimates) -> EstimateSource:
        @wraps(function)
        def curves(inputs: Inputs) -> Frames:
            pds = _fractions(function, inputs, "obligor_id", "PD")
            horizons = pd.to_numeric(pds.columns.to_series(), errors="coerce")
            if not (horizons.gt(0).all() and horizons.is_unique and horizons.eq(1).any()):
                raise DefinitionError(
                    f"The source {function.__name__} returns the columns {list(pds.columns)}. "
                    "Name each after its horizon in years, and have one for 1 year."
                )
            years = horizons.to_numpy(float)
            years, pds = np.sort(years), pds.iloc[:, np.argsort(years)]
            if len(falling := pds.index[pds.diff(axis="columns").lt(0).any(axis="columns")]):
                raise ModelError(
                    f"The source {function.__name__} gives {falling[0]} a PD that falls with the "
                    "horizon. Give cumulative PDs."
                )
            survival = SurvivalCurves.from_cumulative_pds(years, pds.to_numpy())
            return {"pd_curves": curve_rows(function.__name__, pds.index.tolist(), survival, years)}

        declared = stage(
            needs=needs, uses=uses, writes=("pd_curves",), settings=settings, dated=dated
        )
        return EstimateSource(function.__name__, "pd", declared(curves))

    return declare


def lgd_source(
    *, needs: _Names = (), uses: _Names = (), settings: _Names = (), dated: bool = False
) -> Callable[[_Estimates], EstimateSource]:
    """Declare a source for `exposures.lgd_sources`, named after its function. See `stage`.

    The function returns a Series of LGDs as fractions, indexed by exposure_id. Each is the bank's
    own estimate, net of collateral. One that is left out, or is NaN, gives way to the next source.
    """

    def declare(function: _Estimates) -> EstimateSource:
        name = function.__name__

        @wraps(function)
        def offers(inputs: Inputs) -> Frames:
            lgds = _fractions(function, inputs, "exposure_id", "LGD")
            if lgds.shape[1] > 1:
                raise DefinitionError(
                    f"The source {name} returns several columns. Return a Series."
                )
            rows = {"source": name, "exposure_id": lgds.index, "lgd": lgds.iloc[:, 0].to_numpy()}
            return {"offered_lgds": pd.DataFrame(rows)}

        def unless(chosen: Settings) -> str | None:
            is_chosen = name in chosen.exposures.lgd_sources
            return None if is_chosen else f"exposures.lgd_sources leaves out {name}"

        declared = stage(
            needs=needs,
            uses=uses,
            writes=("offered_lgds",),
            settings=settings,
            dated=dated,
            unless=unless,
        )
        return EstimateSource(name, "lgd", declared(offers))

    return declare


def _fractions(function: _Estimates, inputs: Inputs, key: str, term: str) -> pd.DataFrame:
    """What the function returns, without its empty rows. A Series is the column 1."""
    name, given = function.__name__, function(inputs)
    rows = given.to_frame(1) if isinstance(given, pd.Series) else given
    if not isinstance(rows, pd.DataFrame) or (len(rows) and rows.index.inferred_type != "string"):
        raise DefinitionError(
            f"The source {name} must return pandas values indexed by {key}, as "
            f'.set_index("{key}") gives them.'
        )
    rows = rows.astype(float).dropna(how="all")
    if len(partial := rows.index[rows.isna().any(axis="columns")]):
        raise ModelError(
            f"The source {name} gives {partial[0]} a {term} in only some columns. Fill them all, "
            "or leave it out."
        )
    if len(twice := rows.index[rows.index.duplicated()]):
        raise ModelError(f"The source {name} gives {twice[0]} more than one {term}. Give one.")
    outside = rows.lt(0) | rows.gt(1)
    if len(wrong := rows.where(outside).max(axis="columns").dropna()):
        raise ModelError(
            f"The source {name} gives {wrong.index[0]} the {term} {wrong.iloc[0]:g}. Give a "
            "fraction from 0 to 1."
        )
    return rows
