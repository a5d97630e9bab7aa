"""Accounts in credit and lines past their limit, where the settings take the negative part as 0."""

import pandas as pd

from ...core.feeds.definition import Feed
from ...core.settings import Settings

_BALANCES = {"exposures": ("drawn", "undrawn"), "defaults": ("drawn_before", "undrawn_before")}
_FEWEST_TO_TELL = 3


def floored(rows: pd.DataFrame, feed: Feed, settings: Settings) -> pd.DataFrame:
    """With what the file gave in `_given_drawn` and the like."""
    policies = settings.exposures.credit_balances, settings.exposures.over_limit
    for name, policy in zip(_BALANCES.get(feed.name, ()), policies, strict=False):
        if policy != "reject":
            rows = rows.assign(**{name: rows[name].clip(lower=0), f"_given_{name}": rows[name]})
    if feed.name == "defaults":
        rows = rows.assign(_least_before=rows[list(_BALANCES["defaults"])].min(axis="columns"))
    return rows


def reversed_sign(rows: pd.DataFrame) -> str | None:
    """The column, if any, that is floored though it is negative in most rows and in total."""
    for name in _BALANCES["exposures"]:
        if (given := rows.get(f"_given_{name}")) is not None:
            negative = int((given < 0).sum())
            if negative >= max(_FEWEST_TO_TELL, (given > 0).sum()) and given.sum() < 0:
                return name
    return None
