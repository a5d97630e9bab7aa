"""What a page is built of. Every string is plain text, which the templates escape."""

import re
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


@dataclass(frozen=True)
class Amount:
    """Money in a table, which shows it in the unit of its column."""

    value: float | None
    std_error: float | None = None
    signed: bool = False

    def alone(self, digits: int = 3) -> Cell:
        return self._cell(wording.money(self.value, digits))

    def beside(self, largest: float) -> Cell:
        if not self.value or not largest:
            return self.alone()
        text = wording.money_beside(self.value, largest)
        return self._cell(text) if set(text) & set("123456789") else self.alone(2)

    def _cell(self, text: str) -> Cell:
        if self.value is None:
            return number(text)
        sign = "+" * (self.signed and self.value > 0)
        return Cell(sign + text, "number", error_note(self.std_error), wording.exact(self.value))


Content = str | Cell | Amount | Bar | None


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Content]]
    total: Sequence[Content] = ()
    note: str | None = None
    style: str = ""

    def shown(self, row: Sequence[Content]) -> list[Content]:
        """With each amount in words."""
        return [
            cell.beside(self._largest(column)) if isinstance(cell, Amount) else cell
            for column, cell in enumerate(row)
        ]

    @property
    def with_errors(self) -> set[int]:
        """The columns whose numbers all leave room for a standard error, so that they line up."""
        return {
            column
            for row in map(self.shown, self.rows)
            for column, cell in enumerate(row)
            if isinstance(cell, Cell) and cell.style == "number" and cell.note
        }

    def _largest(self, column: int) -> float:
        cells = (row[column] for row in self.rows)
        return max((abs(c.value or 0) for c in cells if isinstance(c, Amount)), default=0)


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


def error_note(std_error: float | None) -> str | None:
    return f"{wording.PLUS_MINUS}{wording.money(std_error, 2)}" if std_error else None


def share(value: float | None, decimals: int = 1) -> Cell:
    return number(wording.percent(value, decimals))


def count(value: int | None) -> Cell:
    return number(wording.MISSING if value is None else f"{value:,}")


def obligor(row: Row) -> Cell:
    """Its name, and its id if that says more."""
    name = row.name or row.obligor_id
    words, id_words = (set(re.findall(r"\w+", text.lower())) for text in (name, row.obligor_id))
    return Cell(name, note=None if id_words <= words else row.obligor_id)


def first_of(shown: Sequence[object], of: int, rest: str) -> str | None:
    """The note under a table that is cut short."""
    return f"The first {len(shown):,} of {of:,}. {rest}" if of > len(shown) else None
