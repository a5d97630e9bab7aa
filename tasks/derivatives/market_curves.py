"""The default curve on which each name's credit is priced."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.choices.pd_sources import QUOTED, PdSource
from ...core.errors import ModelError
from ...core.frames import is_among
from ...models.arrays import Floats
from ...models.curves import SurvivalCurves
from ...models.scoring import nearest_grade
from ..engine.stage import Inputs, fallbacks
from ..shared.market_curves import survival_curves
from ..shared.obligor_curves import obligor_curves, one_year_pds

MARKET_CURVE_USES = (
    "hazard_curves",
    "proxy_curves",
    "obligor_ratings",
    "obligor_risk",
    "pd_curves",
)
DEFAULTED, HISTORICAL = "defaulted", "historical"


@dataclass(frozen=True)
class MarketCurves:
    """One row for each name that was asked for."""

    curves: SurvivalCurves
    recovery: Floats
    source: np.ndarray
    """cds, bond, bond_price, market_proxy, historical, or defaulted with an infinite hazard."""
    notes: pd.DataFrame
    """Rows of `fallbacks`."""


def market_curves(names: pd.Series, inputs: Inputs) -> MarketCurves:
    """A name's own quotes come first, then its grade's proxy, then its historical PDs."""
    position, distinct = pd.factorize(names, sort=True)
    ids = pd.Series(distinct, dtype="str")
    row, source = np.full(len(ids), -1), np.full(len(ids), "", object)
    recovery, batches = np.full(len(ids), inputs.settings.market.recovery), []

    def offer(label: str, at: np.ndarray, curves: SurvivalCurves) -> np.ndarray:
        taken = (row < 0) & (at >= 0)
        row[taken], source[taken] = sum(map(len, batches)) + at[taken], label
        batches.append(curves)
        return taken

    risks = inputs["obligor_risk"][is_among(inputs["obligor_risk"]["obligor_id"], ids)]
    rated = inputs["obligor_ratings"].set_index("obligor_id").reindex(ids)
    in_book = risks.set_index("obligor_id").reindex(ids)
    failed = in_book["defaulted"].fillna(rated["defaulted"]).eq(True).to_numpy()
    offer(DEFAULTED, np.where(failed, 0, -1), SurvivalCurves.from_hazards([np.inf]))
    hazards = inputs["hazard_curves"][is_among(inputs["hazard_curves"]["obligor_id"], ids)]
    for quoted in QUOTED:
        if len(pieces := hazards[hazards["source"] == quoted]):
            subjects, curves = survival_curves(pieces, "obligor_id")
            taken = offer(quoted.value, subjects.get_indexer(pd.Index(ids)), curves)
            recovery[taken] = ids[taken].map(pieces.groupby("obligor_id")["recovery"].mean())
    if len(inputs["proxy_curves"]):
        grades, curves = survival_curves(inputs["proxy_curves"], "rating")
        rating = rated["rating"].fillna(_nearest_ratings(in_book["pd"], inputs))
        offer(PdSource.MARKET_PROXY.value, grades.get_indexer(pd.Index(rating)), curves)
    if len(risks):
        at = pd.Index(risks["obligor_id"]).get_indexer(pd.Index(ids))
        offer(HISTORICAL, at, obligor_curves(risks, inputs["pd_curves"]))
    if (row < 0).any():
        raise ModelError(
            f"{ids[row < 0].iloc[0]} has no credit curve, so nothing on it can be priced. Deliver "
            "its spreads, or its rating and spreads for that rating."
        )
    treatment = "Neither it nor its grade is quoted, so its historical PDs price, with no premium."
    unquoted = ids[source == PdSource.MARKET_PROXY]
    by_grade = "It has no quote, so its grade's curve prices. The effect is the recovery it takes."
    notes = pd.concat(
        [
            fallbacks("feeds.spreads", ids[source == HISTORICAL], treatment),
            fallbacks("market.recovery", unquoted, by_grade, inputs.settings.market.recovery),
        ]
    )
    curves = SurvivalCurves.stack(batches).take(row[position])
    return MarketCurves(curves, recovery[position], source[position], notes)


def _nearest_ratings(pds: pd.Series, inputs: Inputs) -> pd.Series:
    """The grade whose historical PD is nearest to each."""
    grades = pd.Index(inputs.settings.ratings.scale[:-1])
    of_grades = one_year_pds(inputs["pd_curves"], PdSource.RATING).reindex(grades)
    if of_grades.isna().any():
        return pd.Series(None, pds.index, dtype="str")
    nearest = nearest_grade(pds.fillna(1).to_numpy(), of_grades.to_numpy())
    return pd.Series(grades.take(nearest), pds.index).where(pds.notna())
