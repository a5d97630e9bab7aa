"""Reads tenors such as 6M, 5Y and 3 Mo as years."""

import pandas as pd

from ...core.day_count import DAYS_A_YEAR

_PER_YEAR = {
    **dict.fromkeys(("", "y", "yr", "year"), 1.0),
    **dict.fromkeys(("m", "mo", "mth", "month"), 12.0),
    **dict.fromkeys(("w", "wk", "week"), DAYS_A_YEAR / 7),
    **dict.fromkeys(("d", "day"), DAYS_A_YEAR),
}
_TENOR = r"^(\d+[.,]?\d*(?:e[-+]?\d+)?|\.\d+)[ -]?([a-z]*?)s?\.?$"


def parse_tenors(text: pd.Series) -> pd.Series:
    """Years, or NaN for what is no tenor."""
    spelt = text.str.lower().replace({"on": "1d", "o/n": "1d", "overnight": "1d"})
    parts = spelt.str.extract(_TENOR)
    count = pd.to_numeric(parts[0].str.replace(",", "."), errors="coerce")
    return (count / parts[1].map(_PER_YEAR).astype(float)).astype(float)
