"""Why a row finds nothing in the feed that it refers to. The words end a check's message."""

from collections.abc import Sequence

import pandas as pd

from ...core.frames import rows_for
from ...core.spelling import near_spellings
from .places import places


def why_unknown(
    names: pd.Series, feed: str, known: pd.Series, other: str, rejected: Sequence[pd.DataFrame]
) -> pd.Series:
    """`names` is a column of `feed`, and `known` has the accepted keys of `other`."""
    near = near_spellings(names, known)
    misspelt = (
        ', which has "' + near + '". If they are one, spell them alike, or set '
        f"aliases.{names.name} under [feeds.{feed}]."
    )
    absent = ": none is delivered with that id and dated up to the run. Add one, or correct the id."
    return _why_rejected(names, other, rejected).fillna(misspelt).fillna(absent)


def why_no_rate(currencies: pd.Series, rejected: Sequence[pd.DataFrame]) -> pd.Series:
    absent = ": no recent one is delivered. Add the rate, or correct the code."
    return _why_rejected(currencies, "fx_rates", rejected).fillna(absent)


def _why_rejected(keys: pd.Series, feed: str, rejected: Sequence[pd.DataFrame]) -> pd.Series:
    for rows in rejected:
        if rows["feed"].iloc[0] == feed:
            cause = ", since " + places(rows["file"], rows["line"]) + " is rejected: "
            causes = rows.assign(cause=cause + rows["reason"])[["row_key", "cause"]].dropna()
            return rows_for(keys, causes, "row_key")["cause"].astype("str")
    return pd.Series(None, keys.index, dtype="str")
