"""Banks between two runs: some of their inputs are the first run's, and the rest the second's."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

import pandas as pd

from ...core.choices.explain import Part
from ...core.choices.pd_sources import PdSource
from ...core.definitions import built_in
from ...core.frames import Frames, is_among

_PARTS = list(Part)
_OF_EXISTING_DEALS = _PARTS[_PARTS.index(Part.BALANCES) : _PARTS.index(Part.REJECTED_ROWS)]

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
    **dict.fromkeys(("collateral", "guarantees", "baskets", "offered_lgds"), Part.TERMS),
    **dict.fromkeys(("ratings", "obligor_ratings"), Part.MIGRATION),
    **dict.fromkeys(
        ("discount_curves", "hazard_curves", "proxy_curves", "spreads", "tranche_quotes"),
        Part.MARKET_DATA,
    ),
    **dict.fromkeys(("scenarios", "scenario_weights"), Part.MARKET_DATA),
    "own_funds": Part.BALANCES,
    "overlays": Part.OVERLAYS,
}
"""Whatever else the book's stages read is recalibration or, if it is a plug-in's, terms."""

SCORED = (PdSource.SCORECARD, PdSource.ROLL_RATES)
"""Their curves move with what is known of an obligor, and again when their model is refitted."""

_MARKET_CURVES = (
    *(PdSource.CDS, PdSource.BOND, PdSource.BOND_PRICE, PdSource.MARKET_PROXY),
    *(PdSource.MERTON, PdSource.FIRST_PASSAGE, PdSource.CREDITGRADES),
    PdSource.DISTANCE_TO_DEFAULT,
)
_CALIBRATED_CURVES = (
    *(source for source in PdSource if source.by_rating and source not in _MARKET_CURVES),
    *SCORED,
)
"""The curves of any other source are an obligor's own, and move with migration."""

_LISTS = (*_IDENTITY, *_NAMES, "collateral", "guarantees", "baskets")
_DATES = ("as_of", "date")


@dataclass(frozen=True)
class Bank:
    """`frames` has every feed and calibrated table that the book's stages read, if only empty."""

    as_of: date
    frames: Frames

    def with_frames(self, frames: Frames) -> "Bank":
        return replace(self, frames={**self.frames, **frames})

    def differences(self, other: "Bank") -> list[str]:
        """The frames that differ in more than the date of a list."""
        return [
            name
            for name, ours in self.frames.items()
            if ours is not (theirs := other.frames.get(name))
            and (theirs is None or not _undated(name, ours).equals(_undated(name, theirs)))
        ]


@dataclass(frozen=True)
class Evidence:
    """What two runs show besides their inputs. A pair has the first run's and the second's."""

    in_default: tuple[pd.Series, pd.Series]
    """Obligors."""
    rejected: tuple[pd.DataFrame, pd.DataFrame]
    """Rows of `rejected_rows`."""
    rescored: pd.DataFrame
    """The `SCORED` curves that the first run's models give the second run's obligors."""
    default_days_past_due: int


def _undated(name: str, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.drop(columns=list(_DATES), errors="ignore") if name in _LISTS else rows


def banks_between(first: Bank, last: Bank, evidence: Evidence) -> Iterator[tuple[Part, Bank]]:
    """The bank after each part, from repayments to new business."""
    # A deal whose row has gone bad is still there, so it stays as it was until that step.
    lost = {name: _rejected(name, first, last, evidence.rejected[1]) for name in _IDENTITY}
    then = last.with_frames({n: pd.concat([last.frames[n], rows]) for n, rows in lost.items()})
    old = {name: _matched(name, first.frames[name], then.frames[name]) for name in _COLUMNS}
    new = {name: _matched(name, then.frames[name], first.frames[name]) for name in _COLUMNS}

    loans, (was_in_default, is_in_default) = first.frames["exposures"], evidence.in_default
    later = last.frames["exposures"]
    gone = ~is_among(loans["exposure_id"], then.frames["exposures"]["exposure_id"])
    written_off = loans[gone & is_among(loans["obligor_id"], was_in_default)]
    bank = first.with_frames(old)
    yield Part.REPAID, _with_deals(bank, {"exposures": written_off})
    # The arrears behind a default may be those of a loan that has gone, or is yet to come.
    bank = _overdue(bank, written_off["obligor_id"], evidence)
    yield Part.WRITE_OFF, bank

    lent = later["obligor_id"][~is_among(later["exposure_id"], new["exposures"]["exposure_id"])]
    failing = lent[is_among(lent, is_in_default)]
    target = _with_curves(last.with_frames(new), evidence.rescored, SCORED)
    target = _overdue(target, failing, evidence)
    for part in _OF_EXISTING_DEALS:
        if part is Part.DEFAULT:
            names = is_in_default[~is_among(is_in_default, was_in_default)]
            bank = _overdue(_migrated(bank, target, names), names, evidence)
        elif part is Part.CURE:
            bank = _migrated(bank, target, was_in_default[~is_among(was_in_default, is_in_default)])
        elif part is Part.MIGRATION:
            bank = _after(part, bank, target)
        else:
            bank = _after(part, bank, last.with_frames(new))
        yield part, bank

    kept = {name: _matched(name, last.frames[name], first.frames[name]) for name in _IDENTITY}
    mended = {name: _rejected(name, last, first, evidence.rejected[0]) for name in _IDENTITY}
    bank = _overdue(bank.with_frames(kept), failing, evidence)
    yield Part.REJECTED_ROWS, _with_deals(bank, mended)
    yield Part.NEW_BUSINESS, last


def _after(part: Part, bank: Bank, target: Bank) -> Bank:
    frames = {}
    for name, rows in target.frames.items():
        if name in _COLUMNS:
            columns = _columns_of(name, part, rows.columns)
            frames[name] = bank.frames[name].assign(**{c: rows[c] for c in columns})
        elif name != "pd_curves" and _part_of(name) is part:
            frames[name] = rows
    if part is Part.TIME:
        # An overlay that ends in between is released with the other changes to overlays.
        overlays = bank.frames["overlays"]
        ends = overlays["end_date"]
        earlier, later = sorted(map(pd.Timestamp, (bank.as_of, target.as_of)))
        lapses = ends.between(earlier, later, "left")
        held = pd.Timestamp(target.as_of) - pd.Timedelta(days=int(target.as_of < bank.as_of))
        frames["overlays"] = overlays.assign(end_date=ends.mask(lapses, held))
        bank = replace(bank, as_of=target.as_of)
    curves = target.frames["pd_curves"]
    present = {*curves["source"].unique(), *bank.frames["pd_curves"]["source"].unique()}
    sources = {
        Part.MIGRATION: present.difference(_CALIBRATED_CURVES, _MARKET_CURVES).union(SCORED),
        Part.RECALIBRATION: _CALIBRATED_CURVES,
        Part.MARKET_DATA: _MARKET_CURVES,
    }
    return _with_curves(bank.with_frames(frames), curves, sources.get(part, ()))


def _part_of(name: str) -> Part:
    is_built_in = name in built_in().feeds or name in built_in().tables
    return _WHOLE.get(name, Part.RECALIBRATION if is_built_in else Part.TERMS)


def _migrated(bank: Bank, target: Bank, names: pd.Series) -> Bank:
    """With the arrears, ratings, own PDs and scores that these obligors have in `target`."""
    if names.empty:
        return bank
    frames = {}
    for name in ("exposures", "obligors"):
        ours, theirs = bank.frames[name], target.frames[name]
        chosen, columns = is_among(ours["obligor_id"], names), _COLUMNS[name][Part.MIGRATION]
        frames[name] = ours.assign(**{c: ours[c].mask(chosen, theirs[c]) for c in columns})
    for name in ("ratings", "obligor_ratings"):
        ours, theirs = bank.frames[name], target.frames[name]
        rows = (
            ours[~is_among(ours["obligor_id"], names)],
            theirs[is_among(theirs["obligor_id"], names)],
        )
        frames[name] = pd.concat(rows).sort_values("obligor_id", kind="stable", ignore_index=True)
    return _with_curves(bank.with_frames(frames), target.frames["pd_curves"], SCORED, names)


def _overdue(bank: Bank, names: pd.Series, evidence: Evidence) -> Bank:
    """They are in default, even if the cause is not in this bank: a maturity, or another loan."""
    loans, limit = bank.frames["exposures"], evidence.default_days_past_due
    days = loans["days_past_due"]
    days = days.mask(is_among(loans["obligor_id"], names) & ~(days > limit), limit + 1)
    return bank.with_frames({"exposures": loans.assign(days_past_due=days)}) if len(names) else bank


def _rejected(name: str, ours: Bank, theirs: Bank, rejected: pd.DataFrame) -> pd.DataFrame:
    """Our deals that the other run lacks because its quality gate rejected them."""
    rows, key = ours.frames[name], _IDENTITY[name][0]
    set_aside = is_among(rows[key], rejected["row_key"][rejected["feed"] == name].dropna())
    return rows[set_aside & ~is_among(rows[key], theirs.frames[name][key])]


def _with_deals(bank: Bank, more: Frames) -> Bank:
    return bank.with_frames(
        {
            name: pd.concat([bank.frames[name], rows]).sort_values(
                _IDENTITY[name][0], ignore_index=True
            )
            for name, rows in more.items()
            if len(rows)
        }
    )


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


def _with_curves(
    bank: Bank, curves: pd.DataFrame, sources: Collection[str], names: pd.Series | None = None
) -> Bank:
    """With the `curves` of these sources, for all their subjects or only for `names`."""
    if not sources:
        return bank

    def chosen(rows: pd.DataFrame) -> pd.Series:
        of_source = rows["source"].isin(list(sources))
        return of_source if names is None else of_source & is_among(rows["subject"], names)

    ours = bank.frames["pd_curves"]
    rows = pd.concat([ours[~chosen(ours)], curves[chosen(curves)]])
    rows = rows.sort_values(["source", "subject"], kind="stable", ignore_index=True)
    return bank.with_frames({"pd_curves": rows})
