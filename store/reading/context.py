"""What every step of reading one file shares."""

from dataclasses import dataclass, field
from datetime import date

from ...core.errors import DataError
from ...core.feeds.definition import Feed
from ...core.settings.sources import Limits, Source

EXCERPT_LENGTH = 60


class Unreadable(DataError):
    """No row of a file can be trusted. `dates` is the range that it is about, if that is known."""

    dates: tuple[date, date] | None = None


@dataclass(frozen=True)
class Caption:
    """Text about the table, outside it."""

    kind: str
    text: str
    line: int | None


@dataclass
class Context:
    """The file's name and settings, and a record of what was found out on the way."""

    feed: Feed
    source: Source
    name: str
    limits: Limits
    base_currency: str
    sql: str | None = None

    notes: list[str] = field(default_factory=list)
    """What was detected, and which lines were left out."""
    warnings: list[str] = field(default_factory=list)
    """What may be wrong, though the file could be read."""
    captions: list[Caption] = field(default_factory=list)
    separator: str | None = None
    exact_columns: set[str] = field(default_factory=set)
    """Columns that the format stores as numbers, so that their decimal mark is a point."""
    dates: tuple[date, date] | None = None

    def setting(self, text: str) -> str:
        return f"set {text} under [feeds.{self.feed.name}]"

    def unreadable(self, message: str, line: int | None = None) -> Unreadable:
        error = Unreadable(f"{self.name}{'' if line is None else f' line {line}'}: {message}")
        error.dates = self.dates
        return error

    def incomplete(self, message: str, line: int) -> None:
        """Refuse a file that lacks some of its rows, unless the settings allow that."""
        if not self.source.allow_truncated:
            remedy = self.setting("allow_truncated = true")
            raise self.unreadable(f"{message} Deliver it again whole, or {remedy}.", line)
        self.warnings.append(f"line {line}: {message}")


def excerpt(text: str) -> str:
    """A user's text in quotes, on one line and short enough for a message."""
    flat = " ".join(text.split())
    return f'"{flat if len(flat) <= EXCERPT_LENGTH else flat[:EXCERPT_LENGTH] + "..."}"'
