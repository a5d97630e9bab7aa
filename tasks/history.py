"""The recent part of a feed that holds a history."""

from datetime import date

import pandas as pd


def last_years(rows: pd.DataFrame, as_of: date, years: int) -> pd.DataFrame:
    """The rows dated in so many years that end on `as_of`."""
    end = pd.Timestamp(as_of)
    return rows[rows["date"].between(end - pd.DateOffset(years=years), end, inclusive="right")]
