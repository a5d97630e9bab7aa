"""The US Treasury's daily par yield curve."""

import numpy as np
import pandas as pd

from ..context import Context
from ..tenors import parse_tenors
from .doubts import SLIPPED, doubt, readable

_MONTHS = (1, 1.5, 2, 3, 4, 6, 12, 24, 36, 60, 84, 120, 240, 360)
_NOT_PUBLISHED = {
    1: ("1900-01-01", "2001-07-30"),
    1.5: ("1900-01-01", "2025-02-17"),
    2: ("1900-01-01", "2018-10-15"),
    4: ("1900-01-01", "2022-10-18"),
    240: ("1987-01-01", "1993-09-30"),
    360: ("2002-02-19", "2006-02-08"),
}
"""By months to maturity: the first and the last day without a yield."""
_YIELDS = -0.01, 0.18
_LOWEST_LONG_YIELD = 0.003
"""From seven years on. The record is 0.36%, in August 2020."""
_LARGEST_KINK = 0.0075
"""How far a yield may lie beyond both of its neighbours."""


def check_treasury(text: pd.DataFrame, rows: pd.DataFrame, context: Context) -> None:
    rows = readable(rows.assign(months=(12 * rows["tenor"]).round(1)))
    unissued = ~rows["months"].isin(_MONTHS) | _not_published(rows["months"], rows["date"])
    doubt(
        rows[unissued],
        lambda row: (
            f"there is a {_named(row.months)} yield for {row.date:%Y-%m-%d}, when the "
            f"Treasury published none. {SLIPPED}"
        ),
        context,
    )
    longest = 12 * parse_tenors(pd.Series(text.columns, dtype="str")).max()
    ends = rows.sort_values("months", kind="stable").drop_duplicates("date", keep="last")
    expected = ~_not_published(pd.Series(longest, ends.index), ends["date"])
    doubt(
        ends[expected & (ends["months"] < longest) & (longest >= 120)].sort_values("_line"),
        lambda row: (
            f"the curve of {row.date:%Y-%m-%d} ends at the {_named(row.months)} yield, though the "
            f"Treasury published a {_named(longest)} one. {SLIPPED}"
        ),
        context,
    )
    check_yields(rows, context)
    curves = rows.sort_values(["date", "tenor"])
    rates = curves.groupby("date")["rate"]
    before, after = rates.shift(1), rates.shift(-1)
    kink = np.maximum(
        curves["rate"] - np.maximum(before, after), np.minimum(before, after) - curves["rate"]
    )
    doubt(
        curves[kink > _LARGEST_KINK],
        lambda row: (
            f"the {_named(row.months)} yield of {row.date:%Y-%m-%d} is {row.rate:.2%}, far from "
            "those on both sides of it. Check that each column is under its own header."
        ),
        context,
    )


def check_yields(rows: pd.DataFrame, context: Context) -> None:
    """Of readable rows with constant maturity yields, whoever passes them on."""
    too_low = (rows["tenor"] >= 7) & (rows["rate"] < _LOWEST_LONG_YIELD)
    doubt(
        rows[too_low | ~rows["rate"].between(*_YIELDS)],
        lambda row: (
            f"the {_named(12 * row.tenor)} yield of {row.date:%Y-%m-%d} is read as "
            f"{100 * row.rate:.4g}%, which no such Treasury yield has been. If the file is not in "
            f"percent, {context.setting('units.rate')}; or else check its columns."
        ),
        context,
    )


def _not_published(months: pd.Series, dates: pd.Series) -> pd.Series:
    gaps = [(months == n) & dates.between(*days) for n, days in _NOT_PUBLISHED.items()]
    return pd.Series(np.any(gaps, axis=0), months.index)


def _named(months: float) -> str:
    return f"{months:g}-month" if months < 12 else f"{months / 12:g}-year"
