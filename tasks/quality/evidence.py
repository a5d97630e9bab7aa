"""Columns that a feed's suite needs, and that depend on the settings or on other feeds."""

import math
from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from ...core.columns import Kind
from ...core.definitions import definitions_of
from ...core.feeds.definition import Feed
from ...core.frames import Frames, is_among, total
from ...core.settings import Settings
from ...core.wording import few
from ...store.inputs.selection import Selection
from ..shared.rating_scale import known_symbols
from .balances import floored, reversed_sign
from .causes import why_no_rate, why_unknown

_NEEDS_A_RATE = {"_has_fx_rate": "currency", "_has_other_currency_rate": "other_currency"}


def with_evidence(
    selection: Selection,
    accepted: Frames,
    rejected: Sequence[pd.DataFrame],
    as_of: date,
    settings: Settings,
) -> pd.DataFrame:
    """`accepted` and `rejected` hold the feeds that this one refers to, as they left the gate."""
    feed, rows = selection.feed, floored(selection.rows, selection.feed, settings)
    more: dict[str, Any] = {}
    for name, other in feed.references.items():
        # Without the other feed every row would fail, and bury the one message that matters.
        if other in accepted:
            known = accepted[other][definitions_of(settings).feeds[other].key[0]]
            more[f"_known_{name}"] = found = rows[name].isna() | is_among(rows[name], known)
            if not found.all():
                unknown = rows[name][~found]
                more[f"_cause_{name}"] = why_unknown(unknown, feed.name, known, other, rejected)
    for name in (column.name for column in feed.columns if column.kind is Kind.RATING):
        more[f"_known_{name}"] = rows[name].isna() | known_symbols(rows[name].fillna(""), settings)
    if feed.amounts:
        more["_has_fx_rate"] = _fx_rates(rows, accepted, settings).notna()
        more["_amount"] = amounts(rows, feed, accepted, settings)
    if "other_currency" in feed.names:
        other, own = rows["other_currency"], rows["currency"].fillna(settings.base_currency)
        rates = _fx_rates(rows.assign(currency=other), accepted, settings)
        more |= {"_has_other_currency_rate": rates.notna(), "_other_currency_differs": other != own}
        ratio = rows["notional"] * _fx_rates(rows, accepted, settings)
        ratio = (ratio / (rows["other_notional"] * rates)).where(other.notna() & (ratio > 0))
        more["_leg_ratio"] = np.maximum(ratio, 1 / ratio).round(2)
    for flag, name in _NEEDS_A_RATE.items():
        if flag in more and not more[flag].all():
            more[f"_cause_{name}"] = why_no_rate(rows[name][~more[flag]], rejected)
    if feed.name == "fx_rates":
        more["_base_is_one"] = (rows["currency"] != settings.base_currency) | (rows["rate"] == 1)
    if (max_age := settings.max_age_days(feed)) is not None and feed.series is not None:
        age = (pd.Timestamp(as_of) - rows[feed.date]).dt.days
        more["_days_carried"] = age.where(age <= max_age)
        if feed.series:
            more["_age_days"] = age
    return rows.assign(**more)


def amounts(rows: pd.DataFrame, feed: Feed, accepted: Frames, settings: Settings) -> pd.Series:
    """In base currency. An amount with no exchange rate counts at face value."""
    own = rows[list(feed.amounts)].sum(axis="columns", min_count=1)
    return own * _fx_rates(rows, accepted, settings).fillna(1)


def _fx_rates(rows: pd.DataFrame, accepted: Frames, settings: Settings) -> pd.Series:
    quotes = accepted.get("fx_rates", pd.DataFrame({"currency": [], "rate": []}))
    rates = dict(zip(quotes["currency"], quotes["rate"], strict=True)) | {settings.base_currency: 1}
    codes, currencies = pd.factorize(rows["currency"].fillna(settings.base_currency))
    return pd.Series(currencies.map(rates).to_numpy(dtype=float)[codes], rows.index)


def feed_totals(
    selection: Selection, rows: pd.DataFrame, accepted: Frames, as_of: date, settings: Settings
) -> pd.DataFrame:
    """The one row that the checks with `scope: feed` look at."""
    feed, set_aside = selection.feed, selection.set_aside
    latest = rows[feed.date].max()
    superseded = set_aside["_delivery"][set_aside["_fate"] == "superseded"]
    warnings = [f"{h.delivery.file}: {w}" for h in selection.current for w in h.delivery.warnings]
    warnings += [
        f"{name} was delivered before, but no path under [feeds.{feed.name}] takes it now, so its "
        "rows are not used."
        for name in selection.unmatched_files
    ]
    facts: dict[str, Any] = {
        "latest_date": latest,
        "age_days": None if pd.isna(latest) else (as_of - latest.date()).days,
        "superseded_rows": len(superseded),
        "superseded_files": ", ".join(
            sorted({selection.held[number].delivery.file for number in superseded.unique()})
        ),
        "later_files": _later_files(selection, superseded),
        "file_warnings": " ".join(warnings) or None,
    }
    if feed.name == "exposures":
        facts["reversed_sign"] = reversed_sign(rows)
    if (previous := selection.previous) is not None:
        own = rows[list(feed.amounts)].sum(axis="columns")
        now = {"rows": len(rows), "amount": total(rows["_amount"])}
        now["median_amount"] = own[own > 0].median()
        before = {
            "rows": previous["rows"].sum(),
            "amount": total(previous["amount"] * _fx_rates(previous, accepted, settings).fillna(1)),
            "median_amount": previous["median_amount"].max(),
        }
        ratio = {name: now[name] / before[name] if before[name] else math.nan for name in now}
        facts |= {name: round(value, 2) for name, value in now.items()}
        facts |= {f"previous_{name}": round(value, 2) for name, value in before.items()}
        facts |= {
            "previous_date": selection.previous_date,
            "row_count_change": abs(ratio["rows"] - 1),
            "amount_change": abs(ratio["amount"] - 1),
            "typical_amount_ratio": max(ratio["median_amount"], 1 / ratio["median_amount"]),
        }
    return pd.DataFrame([facts])


def _later_files(selection: Selection, superseded: pd.Series) -> str:
    """Those that may have taken the place of the superseded rows."""
    later = (number for number in selection.contributions if number > superseded.min())
    return ", ".join(few(sorted({selection.held[n].delivery.file for n in later}), 3))
