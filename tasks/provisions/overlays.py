"""Management's overlays, shared out among the exposures that they cover."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...core.errors import DataError, ModelError, suggestion
from ...core.frames import is_among
from ...models.arrays import Floats, Ints
from ...models.provisions.allocation import spread_within
from ..engine.stage import Inputs
from ..shared.currencies import base_rates
from ..shared.segment_labels import segment_labels

_NARROWEST_FIRST = {"exposure": 0, "obligor": 1, "segment": 2, "book": 3}
_OF_THE_BOOK = ("country", "currency", "exposure_class", "product", "rating", "sector", "seniority")


def apply_overlays(book: pd.DataFrame, inputs: Inputs) -> tuple[Floats, dict[str, pd.DataFrame]]:
    """What each exposure takes, and the tables that account for it.

    Each overlay is sized and shared out on the model's loss, so none is charged on another.
    """
    overlays, model = inputs["overlays"], book["model_ecl"].to_numpy()
    if overlays.empty:
        return np.zeros(len(book)), {}
    ended = overlays["end_date"] < pd.Timestamp(inputs.as_of)
    ceiling, provision = (book["drawn"] + book["undrawn"]).to_numpy(), model.copy()
    results, allocations = [], []
    rate = base_rates(overlays["currency"].fillna(inputs.settings.base_currency), inputs)
    in_base = overlays.assign(amount=overlays["amount"] * rate)
    for overlay, rows in _covered(in_base[~ended], book):
        base = model[rows].sum()
        amount = overlay.share * base if pd.isna(overlay.amount) else overlay.amount
        room = ceiling[rows] - provision[rows] if amount > 0 else provision[rows]
        if not len(rows) and (overlay.amount != 0 and overlay.share != 0):
            _unmatched(overlay, inputs)
            results.append((overlay.overlay_id, "unmatched", 0, 0.0, 0.0))
            continue
        parts = np.sign(amount) * _spread(overlay, abs(amount), model[rows], room.clip(0))
        provision[rows] += parts
        results.append((overlay.overlay_id, "applied", len(rows), base, amount))
        allocations.append((overlay.overlay_id, rows[parts != 0], parts[parts != 0]))

    totals = pd.DataFrame(results, columns=["id", "status", "exposures", "model_ecl", "applied"])
    table = overlays.join(totals.set_index("id"), on="overlay_id")
    table = table.fillna({"status": "ended", "exposures": 0, "model_ecl": 0.0, "applied": 0.0})
    tables = {"overlay_results": table}
    if allocations:
        ids, rows, parts = zip(*allocations, strict=True)
        tables["overlay_allocations"] = pd.DataFrame(
            {
                "overlay_id": pd.array(ids, dtype="str").repeat([len(part) for part in parts]),
                "exposure_id": book["exposure_id"].array.take(np.concatenate(rows)),
                "amount": np.concatenate(parts),
            }
        )
    return provision - model, tables


def _covered(overlays: pd.DataFrame, book: pd.DataFrame) -> Iterator[tuple[Any, Ints]]:
    """Each overlay with its exposures. Additions come first, so that releases can draw on them."""
    overlays = overlays.assign(
        column=overlays["segment"].fillna(overlays["scope"] + "_id"),
        releases=overlays["amount"].fillna(overlays["share"]) < 0,
        breadth=overlays["scope"].map(_NARROWEST_FIRST),
    ).sort_values(["releases", "breadth", "overlay_id"])
    members: dict[tuple[Any, Any], Ints] = {}
    for column, some in overlays[overlays["scope"] != "book"].groupby("column"):
        labels = _labels(book, str(column), some["overlay_id"].iloc[0])
        named = np.flatnonzero(is_among(labels, some["target"]))
        groups = labels.iloc[named].groupby(labels.array[named]).indices
        members |= {(column, target): named[rows] for target, rows in groups.items()}
    stage, nobody = book["stage"].to_numpy(), np.empty(0, np.int64)
    records: Iterator[Any] = overlays.itertuples()
    for overlay in records:
        whole = overlay.scope == "book"
        rows = (
            np.arange(len(book)) if whole else members.get((overlay.column, overlay.target), nobody)
        )
        yield overlay, rows if pd.isna(overlay.stage) else rows[stage[rows] == overlay.stage]


def _labels(book: pd.DataFrame, column: str, overlay_id: str) -> pd.Series:
    if column in (*_OF_THE_BOOK, "exposure_id", "obligor_id"):
        return book[column]

    def unknown(segments: list[str]) -> DataError:
        return DataError(
            f"overlays: the segment of {overlay_id} is {column}, which is no column of the book. "
            + suggestion(column, [*_OF_THE_BOOK, *segments])
        )

    return segment_labels(book, column, unknown)


def _unmatched(overlay: Any, inputs: Inputs) -> None:
    if inputs.settings.provisions.unmatched_overlays == "refuse":
        what = "" if overlay.scope == "book" else f" with {overlay.column} {overlay.target}"
        where = "" if pd.isna(overlay.stage) else f" in stage {overlay.stage:g}"
        raise DataError(
            f"overlays: {overlay.overlay_id} of {overlay.author} finds no exposure{what}{where}. "
            "Correct its target, give it an end_date, or set unmatched_overlays = "
            '"release" under [provisions].'
        )


def _spread(overlay: Any, size: float, weights: Floats, room: Floats) -> Floats:
    try:
        return spread_within(size, weights, room)
    except ModelError as error:
        limit = "below zero" if overlay.releases else "above what is drawn and undrawn"
        raise DataError(
            f"overlays: {overlay.overlay_id} of {overlay.author} would take the provision {limit}: "
            f"{error} Deliver a version with a smaller size."
        ) from None
