"""What a page is built of. Every string is plain text, which the templates escape."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from . import wording
from .charts import Bar, LineChart
from .source import Row


@dataclass(frozen=True)
class Cell:
    text: str
    style: str = ""
    """Classes of page.css."""
    note: str | None = None
    """Smaller text after it."""
    hover: str | None = None


Content = str | Cell | Bar | None


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Content]]
    total: Sequence[Content] = ()
    note: str | None = None
    style: str = ""

    @property
    def with_errors(self) -> set[int]:
        """The columns whose numbers all leave room for a standard error, so that they line up."""
        return {
            column
            for row in self.rows
            for column, cell in enumerate(row)
            if isinstance(cell, Cell) and cell.style == "number" and cell.note
        }


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Table | LineChart]
    lead: str | None = None
    command: str | None = None
    """What to type for more."""
    layout: Literal["pairs", "thirds", "flow", "stack"] = "pairs"
    """flow fills one column and then the other, to about the same height."""


@dataclass(frozen=True)
class Absent:
    """A section that the run has no data for."""

    title: str
    reason: str


def number(text: str, note: str | None = None) -> Cell:
    return Cell(text, "number", note)


def amount(value: float | None, std_error: float | None = None, digits: int = 3) -> Cell:
    hover = None if value is None else wording.exact(value)
    return Cell(wording.money(value, digits), "number", error_note(std_error), hover)


def movement(value: float, std_error: float | None = None) -> Cell:
    return Cell(wording.signed(value), "number", error_note(std_error), wording.exact(value))


def error_note(std_error: float | None) -> str | None:
    return f"{wording.PLUS_MINUS}{wording.money(std_error, 2)}" if std_error else None


def share(value: float | None, decimals: int = 1) -> Cell:
    return number(wording.percent(value, decimals))


def count(value: int | None) -> Cell:
    return number(wording.MISSING if value is None else f"{value:,}")


def obligor(row: Row) -> Cell:
    """Its name, and its id if that says more."""
    name = row.name or row.obligor_id
    return Cell(name, note=None if row.obligor_id in (name, *name.split()) else row.obligor_id)


def first_of(shown: Sequence[object], of: int, rest: str) -> str | None:
    """The note under a table that is cut short."""
    return f"The first {len(shown):,} of {of:,}. {rest}" if of > len(shown) else None
