"""The form that every kind of workbook is first brought to."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray


class Damaged(ValueError):
    """The file breaks the rules of its format."""


class State(IntEnum):
    VALUE = 0
    ERROR = 1
    """Its text is the error's, such as #N/A."""
    NO_RESULT = 2
    """A formula that was never calculated."""
    EMPTY_RESULT = 3
    """Either that or a formula that gives an empty text: the format does not say which."""


class Cell(NamedTuple):
    """Lines count from 1 and columns from 0, as in a grid."""

    line: int
    column: int
    style: int = 0
    number: float = np.nan
    text: str = ""
    state: int = State.VALUE
    formula: str | None = None
    """Empty for a formula whose text is not at hand."""


class Area(NamedTuple):
    """A rectangle of cells, with both corners."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, reference: str) -> "Area":
        first, _, last = reference.replace("$", "").partition(":")
        return cls(*position(first), *position(last or first))

    def __str__(self) -> str:
        return f"{address(self.top, self.left)}:{address(self.bottom, self.right)}"


class Style(NamedTuple):
    number_format: str = "General"
    struck: bool = False


@dataclass(frozen=True)
class Sheet:
    cells: pd.DataFrame
    """A row for each cell that holds something, with the fields of `Cell`."""
    styles: Sequence[Style]
    merged: Sequence[Area] = ()
    arrays: Sequence[Area] = ()
    """What each array formula fills. Only the first cell holds the formula."""
    table_totals: Sequence[Area] = ()
    hidden_lines: Sequence[range] = ()
    hidden_columns: Sequence[range] = ()


@dataclass(frozen=True)
class Book:
    read: Callable[[str], Sheet]
    """Takes the name of a sheet."""
    names: Sequence[str]
    hidden: set[str] = field(default_factory=set)
    from_1904: bool = False
    uncalculated: bool = False
    """Whether the program that saved it left its formulas to be calculated on opening."""
    manual: bool = False
    """Whether formulas are calculated only on request."""
    linked: bool = False
    """Whether formulas refer to other files."""


CELL_TYPES = {
    **dict.fromkeys(("line", "column", "style"), "int32"),
    **{"number": "float64", "text": "str", "state": "int8", "formula": "str"},
}
ERRORS = {
    **{0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!"},
    **{0x1D: "#NAME?", 0x24: "#NUM!", 0x2A: "#N/A", 0x2B: "#GETTING_DATA"},
}
"""By their codes in Excel's binary formats."""
_ADDRESS = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def table_of(cells: Iterable[tuple]) -> pd.DataFrame:
    return pd.DataFrame(list(cells), columns=list(Cell._fields)).astype(CELL_TYPES)


def joined_runs(runs: Sequence[tuple[str, bool, bool]]) -> str:
    """Text in several fonts, from each piece with whether it is raised and whether struck through.

    The mark of a footnote, or a figure that is crossed out, must not become digits of a number.
    """
    partly_struck = not all(struck for text, _, struck in runs if text.strip())
    return "".join(
        re.sub(r"(\S)", "\\1\u0336", text)
        if struck and partly_struck
        else (text.translate(_RAISED) if raised else text)
        for text, raised, struck in runs
    )


def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**n for n, letter in enumerate(reversed(letters))) - 1


def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(65 + last)


def position(reference: str) -> tuple[int, int]:
    if not (parts := _ADDRESS.fullmatch(reference.upper())):
        raise Damaged(f"{reference[:20]} is not the address of a cell")
    return int(parts[2]), column_number(parts[1])


def address(line: int, column: int) -> str:
    return f"{column_letters(column)}{line}"


def addresses(cells: pd.DataFrame) -> pd.Series:
    letters = {column: column_letters(int(column)) for column in cells["column"].unique()}
    return cells["column"].map(letters).astype("str") + cells["line"].astype("str")


def within(numbers: NDArray[np.integer], ranges: Sequence[range]) -> NDArray[np.bool_]:
    starts, stops = np.sort([r.start for r in ranges]), np.sort([r.stop for r in ranges])
    return np.searchsorted(starts, numbers, "right") > np.searchsorted(stops, numbers, "right")
