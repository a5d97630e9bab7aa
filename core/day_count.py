"""The one year fraction: actual days over 365, whatever the instrument."""

from datetime import date

import pandas as pd

DAYS_A_YEAR = 365


def years_between(start: pd.Series | date, end: pd.Series | date) -> pd.Series:
    """One of the two is a column of dates. NaN where a date is missing."""
    first, last = (pd.Timestamp(day) if isinstance(day, date) else day for day in (start, end))
    return pd.Series(last - first).dt.days / DAYS_A_YEAR
