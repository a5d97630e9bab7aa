"""A market curve for each grade, for the obligors that have no quote."""

import numpy as np
import pandas as pd

from ....core.choices.pd_sources import QUOTED, PdSource
from ....core.frames import Frames
from ....models.curves import rating_proxies
from ...engine.stage import Inputs, Skip, stage
from ...shared.market_curves import survival_curves
from ...shared.pd_curves import curve_rows
from ...shared.rating_scale import rating_scale
from ...shared.thin_data import too_few


@stage(
    needs=("hazard_curves",),
    uses=("obligor_ratings",),
    writes=("proxy_curves", "pd_curves", "fallbacks"),
    settings=("market", "ratings"),
)
def proxy_curves(inputs: Inputs) -> Frames:
    """Give each grade the curve quoted for it, or else the median of its obligors' curves."""
    pieces, names = _pieces_of_peers(inputs)
    if pieces.empty:
        raise Skip("no grade has a quote, or market.proxy_peers quoted obligors")
    names.index = np.array(inputs.settings.ratings.scale)[names.index]
    outcome = "Its obligors' curves give it no proxy."
    _, thin = too_few("market.proxy_peers", names, "curve", inputs.settings, outcome, warn=False)
    subjects, curves = survival_curves(pieces, "subject")
    peers = pieces.drop_duplicates("subject").set_index("subject").loc[subjects]
    proxies = rating_proxies(curves, peers["grade"].to_numpy())

    ratings = np.array(inputs.settings.ratings.scale)[proxies.grades]
    quoted = np.isin(proxies.grades, peers["grade"][peers["rating"].notna()])
    grades = {
        "rating": ratings,
        "basis": np.select([quoted, proxies.peers > 0], ["quoted", "peers"], "interpolated"),
        "peers": proxies.peers,
        "dispersion": np.where(proxies.peers > 1, proxies.dispersion, np.nan),
    }
    rows, end_years, hazards = proxies.curves.pieces()
    return {
        "proxy_curves": pd.DataFrame(grades).iloc[rows].assign(end_years=end_years, hazard=hazards),
        "pd_curves": curve_rows(PdSource.MARKET_PROXY, ratings.tolist(), proxies.curves),
        "fallbacks": thin,
    }


def _pieces_of_peers(inputs: Inputs) -> tuple[pd.DataFrame, pd.Series]:
    """The rows of `hazard_curves` that stand for a grade, with that grade's position.

    Then, by position, the number of quoted obligors in each grade that has no quote of its own.
    """
    scale, pieces = rating_scale(inputs.settings), inputs["hazard_curves"]
    held = inputs["obligor_ratings"].set_index("obligor_id")["rating"]
    symbols = pieces["rating"].fillna(pieces["obligor_id"].map(held).astype("str"))
    rank = pd.Index(QUOTED).get_indexer(pd.Index(pieces["source"]))
    pieces = pieces.assign(grade=scale.encode(symbols), rank=rank)
    pieces = pieces[pieces["grade"].between(0, scale.default - 1)]

    def best(rows: pd.DataFrame, of: str) -> pd.DataFrame:
        return rows[rows["rank"] == rows.groupby(of)["rank"].transform("min")]

    indexes = best(pieces[pieces["rating"].notna()], "grade")
    names = best(pieces[~pieces["grade"].isin(indexes["grade"])], "subject")
    peers = names.groupby("grade")["subject"].nunique()
    enough = names["grade"].map(peers) >= inputs.settings.market.proxy_peers
    # An obligor's id may be the same text as a rating.
    return pd.concat([indexes.assign(subject="rating:" + indexes["rating"]), names[enough]]), peers
