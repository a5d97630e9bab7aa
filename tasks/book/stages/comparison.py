"""The sources of PD side by side, and where the market disagrees with the rating."""

import numpy as np
import pandas as pd

from ....core.choices.pd_sources import QUOTED, PdSource
from ....core.frames import Frames
from ....models.scoring import nearest_grade
from ....models.scoring.master_scale import market_scale
from ...engine.stage import Inputs, Skip, fallbacks, stage

# The tenor at which credit trades most.
_YEARS = 5


@stage(
    needs=("obligor_risk",),
    uses=("obligors", "pd_curves", "z_scores"),
    writes=("pd_comparison", "fallbacks"),
    settings=("market", "ratings.scale"),
)
def pd_comparison(inputs: Inputs) -> Frames:
    """Set each obligor's PDs side by side, and grade it as the market does."""
    book = inputs["obligor_risk"].set_index("obligor_id")
    book = book[~book["defaulted"]][["rating", "pd", "pd_source"]]
    accounts = inputs["z_scores"].set_index("obligor_id")
    one_year = _pds_by_source(inputs, 1)
    if accounts.empty and not one_year:
        raise Skip("there are no pd_curves or z_scores to compare")

    def offered(source: PdSource) -> pd.Series:
        subjects = book["rating"] if source.by_rating else book.index.to_series()
        return subjects.map(one_year[source]).astype(float)

    table = book.assign(
        obligor_pd=inputs["obligors"].set_index("obligor_id")["pd"].reindex(book.index),
        z_score=accounts["z_score"].reindex(book.index),
        z_zone=accounts["zone"].reindex(book.index),
        **{f"{source}_pd": offered(source) for source in PdSource if source in one_year},
    )
    view, notes = _market_view(book["rating"], inputs)
    return {"pd_comparison": table.join(view).reset_index(), "fallbacks": notes}


def _pds_by_source(inputs: Inputs, years: float) -> dict[str, pd.Series]:
    curves = inputs["pd_curves"]
    points = curves[curves["horizon_years"] == years].set_index("subject")
    return {str(source): rows["cumulative_pd"] for source, rows in points.groupby("source")}


def _market_view(ratings: pd.Series, inputs: Inputs) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Risk-neutral PDs dwarf real ones, so they are compared with those of whole grades."""
    settings, grades = inputs.settings.market, pd.Index(inputs.settings.ratings.scale[:-1])
    curves, nothing = _pds_by_source(inputs, _YEARS), pd.Series(dtype=float)
    quoted, real = (
        curves.get(source, nothing).reindex(grades).to_numpy()
        for source in (PdSource.MARKET_PROXY, PdSource.RATING)
    )
    scale = market_scale(quoted, real, settings.risk_premium, _YEARS)
    sources = (*QUOTED, PdSource.CREDITGRADES)
    offers = pd.DataFrame({s.value: curves.get(s, nothing).reindex(ratings.index) for s in sources})
    offers = offers.dropna(how="all")
    if offers.empty or np.isfinite(scale).sum() < 2:
        return offers[[]], pd.DataFrame()

    implied = nearest_grade(offers.bfill(axis=1).iloc[:, 0].to_numpy(), scale)
    own = grades.get_indexer(pd.Index(ratings[offers.index]))
    placed = (own >= 0) & np.isfinite(scale[own])
    implied = np.where(placed & (scale[implied] == scale[own]), own, implied)
    gap = pd.Series(implied - own, offers.index).where(placed)
    far = settings.disagreement_grades
    verdict = np.select([gap >= far, gap <= -far], ["worse", "better"], "agrees")
    view = {
        "market_source": offers.notna().idxmax(axis=1),
        "market_rating": grades[implied],
        "grades_worse": gap,
        "market_view": pd.Series(verdict, offers.index).where(placed),
    }
    notes = fallbacks(
        "market.risk_premium",
        ["market_rating"] if np.isnan(quoted).all() else [],
        "No grade has a market curve, so each one's is its real PD raised by this Sharpe ratio.",
        settings.risk_premium,
    )
    return pd.DataFrame(view, offers.index), notes
