"""What the checks of all publishers share."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ....core.wording import with_count
from ..context import Context

KNOWN_UNTIL = pd.Timestamp("2026-03-12")
"""The ranges of past values reach up to this day."""
SLIPPED = "The columns may have slipped, or be in another unit. Download the file again."


def doubt(rows: pd.DataFrame, say: Callable[[Any], str], context: Context) -> None:
    """One warning, about the first of the rows. It counts the lines of the others."""
    if len(rows):
        first = rows.iloc[0]
        place = f"line {first['_line']}: " if first["_line"] else ""
        context.warnings.append(with_count(place + say(first), rows["_line"].nunique()))


def readable(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["_problem"].isna()]
