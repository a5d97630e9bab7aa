"""Matrices of grades as rows of the published tables, and back."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...models import ratings
from ...models.arrays import Dates, Floats
from ..engine.stage import Inputs, Skip

_WITHDRAWN = "NR"


def cells(rows: Sequence[str], columns: Sequence[str], **values: ArrayLike) -> pd.DataFrame:
    """One row for each cell. Values broadcast to (matrices, rows, columns)."""
    named = {"from_rating": np.array(rows)[:, None], "to_rating": np.array(columns), **values}
    spread = np.broadcast_arrays(*named.values())
    return pd.DataFrame({name: array.ravel() for name, array in zip(named, spread, strict=True)})


def read_yearly_counts(inputs: Inputs, year_ends: Dates) -> Floats:
    """`yearly_migrations` as (year, opening grade, closing grade), without the withdrawn."""
    rows, grades = inputs["yearly_migrations"], pd.Index(inputs.settings.ratings.scale)
    rows = rows[rows["to_rating"] != _WITHDRAWN]
    counts = np.zeros((len(year_ends), len(grades), len(grades)))
    year = np.searchsorted(year_ends, rows["year_end"].to_numpy("datetime64[D]"))
    opening, closing = (grades.get_indexer(pd.Index(rows[e])) for e in ("from_rating", "to_rating"))
    counts[year, opening, closing] = rows["obligors"]
    return counts


def adjusted_migration(inputs: Inputs) -> ratings.Migration:
    """The chain that the run uses, from `transition_matrices` and `transition_generators`."""
    grades, matrices = list(inputs.settings.ratings.scale), inputs["transition_matrices"]

    def square(rows: pd.DataFrame, column: str) -> Floats:
        rows = rows[rows["adjusted"]]
        if rows.empty:
            raise Skip("no transition matrix gives PDs")
        table = rows.pivot(index="from_rating", columns="to_rating", values=column)
        return table.loc[grades, grades].to_numpy()

    one_year = square(matrices[matrices["horizon_years"] == 1], "probability")
    return ratings.Migration(one_year, square(inputs["transition_generators"], "rate"))
