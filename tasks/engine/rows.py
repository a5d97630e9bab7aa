"""Building a stage's tables a few rows at a time."""

from collections.abc import Iterable, Iterator

import pandas as pd

from ...core.errors import ModelError
from ...core.frames import Frames
from .stage import fallbacks

Rows = Iterator[tuple[str, pd.DataFrame]]
"""Pairs of a table's name and some of its rows."""


def gathered(rows: Iterable[tuple[str, pd.DataFrame]]) -> Frames:
    parts: dict[str, list[pd.DataFrame]] = {}
    for name, part in rows:
        if not part.empty:
            parts.setdefault(name, []).append(part)
    return {name: pd.concat(part, ignore_index=True) for name, part in parts.items()}


def left_out(
    setting: str, failures: Iterable[tuple[str, ModelError]], *, warn: bool = False
) -> pd.DataFrame:
    """Rows of `fallbacks` for subjects that a model refused, each with its reasons once."""
    reasons = sorted({(str(subject), f"Left out. {error}") for subject, error in failures})
    subjects = [subject for subject, _ in reasons]
    return fallbacks(setting, subjects, [why for _, why in reasons], warn=warn)
