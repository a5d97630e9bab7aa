"""Warns of figures that exceed what can be lost. They are published as the model gives them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...core.frames import Frames
from ...models.arrays import Floats
from ...models.portfolio import Exposures
from ..engine.stage import fallbacks
from .holdings import Holdings

# The simulation's kernels work in single precision.
_ROUNDING = 1e-6
# A loss that is rounded up to a grid by less than this share is no excess worth a warning.
_FINE_GRID = 1e-3
_MEASURES = {"var": "VaR", "es": "ES", "std_dev": "The standard deviation"}


def most_lost(exposures: Exposures, *, random_lgd: bool) -> Floats:
    """By each, in its worst state and with its protection lost too."""
    worst = np.maximum(exposures.default_loss, exposures.amount if random_lgd else 0)
    if exposures.grade_loss is None:
        return worst
    return np.maximum(worst, exposures.grade_loss.max(axis=1))


def beyond_the_worst(
    tables: Frames, holdings: Holdings, most: Floats, cause: str, loss_unit: float = 0
) -> pd.DataFrame:
    """A row of `fallbacks` if a model's tables hold any. `most` is by exposure."""
    by_obligor = np.bincount(holdings.exposures.obligor, most, len(holdings.obligor_rows))
    whole, parts = float(most.sum()), tables["risk_contributions"]
    quantiles = tables["loss_distribution"].assign(
        measure="var", confidence=pd.col("cumulative_probability"), value=pd.col("loss")
    )
    cases = {
        "portfolio_risk": tables["portfolio_risk"].assign(most=whole, who="the book"),
        "segment_risk": tables.get("segment_risk", pd.DataFrame()),
        "risk_contributions": parts.assign(
            most=np.resize(by_obligor, len(parts)), who=parts["obligor_id"]
        ),
        "loss_distribution": quantiles.assign(most=whole, who="the book"),
    }
    if not (segments := cases["segment_risk"]).empty:
        cases["segment_risk"] = segments.assign(value=pd.col("standalone"), who=pd.col("member"))
    return _warning("portfolio.models", cases, cause, loss_unit)


def cross_check_beyond_the_worst(
    setting: str, table: str, figures: pd.DataFrame, most: Floats, cause: str
) -> pd.DataFrame:
    """The same for a table of the whole book's figures that has a cause of its own."""
    return _warning(setting, {table: figures.assign(most=most.sum(), who="the book")}, cause)


def of_the_whole_book(notes: pd.DataFrame) -> pd.DataFrame:
    """Those rows of `fallbacks` that still apply where only `portfolio_risk` is shown."""
    return notes[notes["warning"].eq(True) & (notes["subject"] == "portfolio_risk")]


def _warning(setting: str, cases: Frames, cause: str, loss_unit: float = 0) -> pd.DataFrame:
    """Its subject is the first table with an excess, and it gives the largest one there."""
    found = dict(_excesses(cases, loss_unit))
    if not found:
        return fallbacks(setting, [], "")
    table, rows = next(iter(found.items()))
    worst = rows.iloc[int(np.argmax(rows["value"] - rows["most"]))]
    measure = _MEASURES.get(worst["measure"], worst["measure"].replace("_", " ").capitalize())
    level = "" if pd.isna(worst["confidence"]) else f" at {100 * worst['confidence']:.12g}%"
    digits = 0 if worst["value"] - worst["most"] >= 1 else 4
    treatment = (
        f"{measure}{level} is {worst['value']:,.{digits}f}, but {worst['who']} can "
        f"lose at most {worst['most']:,.{digits}f}. "
    )
    if (count := sum(map(len, found.values()))) > 1:
        treatment += f"There are {count:,} such figures, in {', '.join(found)}. "
    return fallbacks(setting, [table], treatment + cause, warn=True)


def _excesses(cases: Frames, loss_unit: float) -> Iterator[tuple[str, pd.DataFrame]]:
    for table, rows in cases.items():
        if rows.empty:
            continue
        most = rows["most"]
        noise = _ROUNDING * (most + _ROUNDING * most.max()) + np.minimum(
            loss_unit, _FINE_GRID * most
        )
        if (over := rows["value"] > most + noise).any():
            yield table, rows[over]
