"""Each obligor's systematic factor, from its sector and country."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...core.choices.portfolio import Copula
from ...core.errors import ModelError
from ...models.arrays import Floats
from ...models.correlations import nearest_correlation
from ...models.portfolio import FactorModel
from ..engine.stage import Inputs, fallbacks
from .holdings import UNLABELLED, Holdings, summary

# The models hold several copies of the weights.
_BYTES_A_WEIGHT = 40


@dataclass(frozen=True)
class Factors:
    """The sectors and countries in use, and `weights` on them: a row for each distinct mix."""

    names: pd.Index
    weights: Floats

    def with_common(self, share: float) -> "Factors":
        """With one more factor, which takes this share of every mix."""
        if share == 0:
            return self
        weights = np.column_stack([(1 - share) * self.weights, np.full(len(self.weights), share)])
        return Factors(pd.Index([*self.names, "(common)"]), weights)

    def in_places_of(self, earlier: pd.Index) -> "Factors":
        """Each keeps its place among `earlier`, or takes that of one that has gone, if all can."""
        new, gone = self.names.difference(earlier), earlier.difference(self.names)
        if len(new) > len(gone):
            return self
        names = pd.Index(earlier.to_series().replace(dict(zip(gone, new, strict=False))))
        weights = pd.DataFrame(self.weights, columns=self.names).reindex(columns=names)
        return Factors(names, weights.fillna(0).to_numpy())


def on_factors(holdings: Holdings, inputs: Inputs) -> tuple[Holdings, Factors]:
    """The holdings with a mix of factors for each obligor. It reads `factor_matrix`."""
    rows, share = holdings.obligor_rows, inputs.settings.portfolio.country_weight
    has_country = rows["country"].notna()
    if share is None:
        has_country, share = rows["country"].isin(inputs["factor_matrix"]["factor_a"].unique()), 0.5
    share = np.where(has_country & (share > 0), np.where(rows["sector"].isna(), 1, share), 0)
    sector = rows["sector"].fillna(UNLABELLED)
    sides = sector.mask(share == 1, rows["country"]), rows["country"].mask(share == 0, sector)

    codes, names = pd.factorize(pd.concat(sides), sort=True)
    sector_code, country_code = codes.reshape(2, -1)
    _, first, mix = np.unique(
        sector_code * len(names) + country_code, return_index=True, return_inverse=True
    )
    inputs.settings.limits.require_memory(
        _BYTES_A_WEIGHT * len(first) * len(names),
        f"obligors: {len(first):,} pairs of sector and country, on {len(names):,} factors,",
        "Give each obligor a broader sector",
    )
    weights, row = np.zeros((len(first), len(names))), np.arange(len(first))
    weights[row, sector_code[first]] += 1 - share[first]
    weights[row, country_code[first]] += share[first]

    unplaced = rows["sector"].isna().to_numpy() & (share == 0)
    note = summary(
        "factor_correlation", "obligors with no sector", unplaced, holdings.ead, "share one factor"
    )
    obligors = replace(holdings.obligors, factor=mix)
    placed = replace(holdings, obligors=obligors, notes=(*holdings.notes, note))
    return placed, Factors(pd.Index(names), weights)


def factor_model(factors: Factors, inputs: Inputs) -> tuple[FactorModel, pd.DataFrame]:
    """The factors with their correlations and the copula, and rows of `fallbacks`."""
    settings, names = inputs.settings.portfolio, factors.names
    given = inputs["factor_matrix"].pivot(
        index="factor_a", columns="factor_b", values="correlation"
    )
    square = given.reindex(index=names, columns=names).to_numpy(float, copy=True)
    np.fill_diagonal(square, 1)
    repair = nearest_correlation(np.nan_to_num(square, nan=settings.factor_correlation))
    lacking = names[~names.isin(given.index)] if len(names) > 1 else names[:0]
    invalid = f"That gives the factors an eigenvalue of {repair.smallest_eigenvalue:.4g}"
    if repair.distance and inputs.settings.factors.invalid_matrix == "refuse":
        raise ModelError(
            f"No feed gives the correlations of {', '.join(lacking)}, so they are "
            f"{settings.factor_correlation:g}. {invalid}. Supply them, lower "
            'portfolio.factor_correlation, or set factors.invalid_matrix = "nearest".'
        )
    notes = [
        fallbacks(
            "portfolio.factor_correlation",
            lacking,
            "No feed names this factor. The effect is its correlation with each of the others.",
            settings.factor_correlation,
        ),
        fallbacks(
            "factors.invalid_matrix",
            ["the book's factors"] if repair.distance else [],
            f"Some correlations are assumed. {invalid}, so the nearest valid matrix is used. "
            "The effect is the distance to it.",
            repair.distance,
        ),
    ]
    freedom = settings.degrees_of_freedom if settings.copula is Copula.T else None
    return FactorModel(repair.matrix, factors.weights, freedom), pd.concat(notes)
