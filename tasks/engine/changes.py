"""A change is data: a shock, a proposed deal and a step of `explain` are all one of these."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from ...core.frames import Frames


@dataclass(frozen=True)
class Changes:
    frames: Frames = field(default_factory=dict)
    """Feeds and tables, each replaced whole. A table that is replaced is no longer computed."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    """By path, such as "portfolio.seed", or "portfolio" for a whole section."""
    as_of: date | None = None
    held: Collection[str] = ()
    """Stages that keep their results, whatever reaches them."""
