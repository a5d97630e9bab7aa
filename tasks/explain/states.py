"""Banks between two runs: some of their inputs are the first run's, and the rest the second's."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

import pandas as pd

from ...core.choices.explain import Part
from ...core.choices.pd_sources import PdSource
from ...core.frames import Frames, is_among
from ...core.settings import Settings

_PARTS = list(Part)
_OF_EXISTING_DEALS = _PARTS[_PARTS.index(Part.REPAID) + 1 : _PARTS.index(Part.NEW_BUSINESS)]

_IDENTITY = {
    "exposures": ["exposure_id", "obligor_id", "currency"],
    "trades": ["trade_id", "netting_set_id", "product", "currency", "reference_id", "basket_id"],
    "tranches": ["position_id", "pool_id", "currency"],
}
"""A deal in which one of these changes has been repaid, and made anew."""

_NAMES = {
    "obligors": "obligor_id",
    "netting_sets": "netting_set_id",
    "pools": "pool_id",
    "fx_rates": "currency",
}
"""Lists that deals refer to. A row that only one run has is there throughout."""

_COLUMNS: Mapping[str, Mapping[Part, Sequence[str]]] = {
    "exposures": {
        Part.BALANCES: ["drawn", "undrawn"],
        Part.MIGRATION: ["days_past_due", "watch_list"],
        Part.TIME: ["as_of"],
    },
    "trades": {
        Part.BALANCES: ["notional", "other_notional"],
        Part.MIGRATION: ["reference_rating"],
        Part.MARKET_DATA: ["market_value", "last_fixing", "other_last_fixing", "underlying_price"],
    },
    "tranches": {Part.BALANCES: ["amount"], Part.MIGRATION: ["rating", "short_term_rating"]},
    "pools": {Part.MIGRATION: ["k_irb", "k_sa", "non_irb_k_sa", "delinquent_share"]},
    "obligors": {
        Part.MIGRATION: ["pd", "pd_volatility", "external_rating", "bank_grade"],
        Part.RECALIBRATION: ["asset_correlation"],
    },
    "netting_sets": {
        Part.BALANCES: ["variation_margin", "initial_margin", "initial_margin_posted"]
    },
    "fx_rates": {Part.FX: ["rate"]},
}
"""Their other columns are terms."""

_WHOLE = {
    **dict.fromkeys(("collateral", "guarantees", "baskets"), Part.TERMS),
    **dict.fromkeys(("ratings", "obligor_ratings"), Part.MIGRATION),
    **dict.fromkeys(
        ("discount_curves", "hazard_curves", "proxy_curves", "spreads", "tranche_quotes"),
        Part.MARKET_DATA,
    ),
    **dict.fromkeys(("scenarios", "scenario_weights"), Part.MARKET_DATA),
    "own_funds": Part.BALANCES,
    "overlays": Part.OVERLAYS,
}
"""Whatever else the book's stages read is recalibration."""

_CURVES = {
    Part.MIGRATION: (PdSource.Z_SCORE, PdSource.SCORECARD, PdSource.ROLL_RATES),
    Part.MARKET_DATA: (
        *(PdSource.CDS, PdSource.BOND, PdSource.BOND_PRICE, PdSource.MARKET_PROXY),
        *(PdSource.MERTON, PdSource.FIRST_PASSAGE, PdSource.CREDITGRADES),
        PdSource.DISTANCE_TO_DEFAULT,
    ),
}
_LISTS = (*_IDENTITY, *_NAMES, "collateral", "guarantees", "baskets")
_DATES = ("as_of", "date")


@dataclass(frozen=True)
class State:
    """`frames` has every feed and calibrated table that the book's stages read, if only empty."""

    as_of: date
    settings: Settings
    frames: Frames

    def differences(self, other: "State") -> list[str]:
        """The frames that differ in more than the date of a list."""
        return [
            name
            for name, ours in self.frames.items()
            if ours is not (theirs := other.frames[name])
            and not _undated(name, ours).equals(_undated(name, theirs))
        ]


def _undated(name: str, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.drop(columns=list(_DATES), errors="ignore") if name in _LISTS else rows


def states_between(first: State, last: State) -> Iterator[tuple[Part, State]]:
    """The bank after each part, from repayments to new business. Both have the same settings."""
    old = {name: _matched(name, first.frames[name], last.frames[name]) for name in _COLUMNS}
    new = {name: _matched(name, last.frames[name], first.frames[name]) for name in _COLUMNS}
    state = replace(first, frames={**first.frames, **old})
    yield Part.REPAID, state
    for part in _OF_EXISTING_DEALS:
        frames = dict(state.frames)
        for name, rows in last.frames.items():
            if name in _COLUMNS:
                columns = _columns_of(name, part, rows.columns)
                frames[name] = frames[name].assign(**{c: new[name][c] for c in columns})
            elif name == "pd_curves":
                frames[name] = _with_curves(frames[name], rows, part)
            elif _WHOLE.get(name, Part.RECALIBRATION) is part:
                frames[name] = rows
        state = replace(
            state, frames=frames, as_of=last.as_of if part is Part.TIME else state.as_of
        )
        yield part, state
    yield Part.NEW_BUSINESS, last


def _matched(name: str, ours: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
    """Our rows, in an order and a number that are the same from either side."""
    if name in _NAMES:
        key = _NAMES[name]
        rows = pd.concat([ours, theirs[~is_among(theirs[key], ours[key])]])
        return rows.sort_values(key, ignore_index=True)
    identity = _IDENTITY[name]
    return ours.merge(theirs[identity], on=identity).sort_values(identity[0], ignore_index=True)


def _columns_of(name: str, part: Part, columns: pd.Index) -> Sequence[str]:
    assigned = _COLUMNS[name]
    if part is not Part.TERMS:
        return assigned.get(part, [])
    return list(columns.drop([column for some in assigned.values() for column in some]))


def _with_curves(ours: pd.DataFrame, theirs: pd.DataFrame, part: Part) -> pd.DataFrame:
    others = set(PdSource).difference(*_CURVES.values())
    sources = others if part is Part.RECALIBRATION else _CURVES.get(part)
    if not sources:
        return ours
    rows = [ours[~ours["source"].isin(sources)], theirs[theirs["source"].isin(sources)]]
    return pd.concat(rows).sort_values("source", kind="stable", ignore_index=True)
