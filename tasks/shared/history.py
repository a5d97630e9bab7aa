"""The recent part of a feed that holds a history."""

from datetime import date

import pandas as pd

_LONGEST_WAIT = pd.Timedelta(days=183)


def last_years(rows: pd.DataFrame, as_of: date, years: int) -> pd.DataFrame:
    """The rows dated in so many years that end with the latest row up to `as_of`.

    So an old period leaves when a new one arrives. The window waits half a year for one at most.
    """
    today = pd.Timestamp(as_of)
    end = max(today - _LONGEST_WAIT, rows["date"][rows["date"] <= today].max())
    # Counted from the day after, so that a month's end stays a month's end.
    start = end + pd.Timedelta(days=1) - pd.DateOffset(years=years)
    return rows[rows["date"].between(start, end)]
