"""Settings that say where a feed's files are, and how to read them."""

import codecs
import re
from datetime import date
from enum import StrEnum
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PositiveInt, field_validator

from .limits import RunLimits
from .section import Section


class Unit(StrEnum):
    """The unit in which a file gives a number."""

    ONES = "ones"
    FRACTION = "fraction"
    PERCENT = "percent"
    BP = "bp"
    BASIS_POINTS = "basis_points"
    THOUSANDS = "thousands"
    MILLIONS = "millions"
    BILLIONS = "billions"

    @property
    def exponent(self) -> int:
        """The power of ten that turns a number in this unit into a plain one."""
        small = {"percent": -2, "bp": -4, "basis_points": -4}
        return (small | {"thousands": 3, "millions": 6, "billions": 9}).get(self, 0)


class Layout(StrEnum):
    """A publisher's own file layout."""

    US_TREASURY = "us_treasury"
    FRED = "fred"
    ECB = "ecb"
    SEC_17G7 = "sec_17g7"
    FED_SCENARIOS = "fed_scenarios"
    AGENCY_MATRIX = "agency_matrix"


def one_or_many(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Texts = Annotated[tuple[str, ...], BeforeValidator(one_or_many)]


class Wide(Section):
    """A table with a column for each tenor, currency or variable."""

    columns: Texts | None = None
    """The file's columns that hold values. Unset, all that fill no other column of the feed."""
    names_to: str | None = None
    """The feed's column that their headers fill. Unset, the feed's usual one."""


class Source(Section):
    """One set of files of a feed. Write `[[feeds.NAME]]` once for each set if they differ."""

    path: Texts | None = None
    """Patterns under the data folder. Unset, the feed's name followed by `*.*`."""
    mode: Literal["replace", "append", "full"] = "replace"
    """A file delivered again replaces the dates it covers, only adds rows, or replaces all."""
    layout: Layout | None = None
    """A ready-made layout."""
    columns: dict[str, str] = Field(default_factory=dict)
    """The file's header for each column of the feed that it names differently."""
    constants: dict[str, str | int | float | date] = Field(default_factory=dict)
    """The value of each column that the file lacks."""
    date_from_name: bool | str = False
    """Take the business date from the file's name: true, or a pattern such as `"%d%m%Y"`."""
    units: dict[str, Unit] = Field(default_factory=dict)
    """The unit of each column that is not in the feed's own."""
    aliases: dict[str, dict[str, str]] = Field(default_factory=dict)
    """By column: what each value stands for. An empty text stands for a missing value."""
    wide: bool | Wide = False
    """Whether the file has a column for each tenor, currency or variable."""
    segments: Texts | None = None
    """Which other columns of an exposures file are kept as segments. Unset, all."""
    sql: str | None = None
    """A `.sql` file in the project, with one SELECT over the text columns of the table `file`."""
    lookups: dict[str, str] = Field(default_factory=dict)
    """More tables for that SELECT: a name, and a file in the project."""

    sheet: str | None = None
    """The sheet of a workbook."""
    hidden_rows: Literal["read", "skip"] | None = None
    """For a sheet's rows that are hidden or filtered out. Unset, they are read with a warning."""
    struck_rows: Literal["read", "skip"] | None = None
    """For a sheet's rows that are struck through. Unset, they are read with a warning."""
    member: str | None = None
    """The file inside a zip archive."""
    encoding: str | None = None
    """The text encoding, such as `cp1250`."""
    separator: str | None = Field(default=None, pattern=r"^[\t !#-/:-@\\^_|~]$")
    """The character between fields."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    day_first: bool | None = None
    """Whether 01/02/2024 is the first of February."""
    date_format: str | None = None
    """A `strptime` pattern for dates in an unusual spelling."""
    missing: Texts = ()
    """More spellings of a missing value."""
    header_line: PositiveInt | None = None
    """The line with the column names."""
    header: Texts | None = None
    """Column names for a file that has none."""
    skip_lines: Annotated[tuple[PositiveInt, ...], BeforeValidator(one_or_many)] = ()
    """Lines to leave out, such as a row of units."""
    totals: bool | None = None
    """Whether rows that look like totals or footers are such. Unset, one in doubt is warned of."""
    past_maturities: bool = False
    """Whether a two-digit maturity year may lie in the past, and not a century later."""
    allow_truncated: bool = False
    """Read a file that is cut off or misses its own total, and only warn of it."""

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, name: str | None) -> str | None:
        try:
            if name is not None:
                "a".encode(codecs.lookup(name).name)
        except LookupError:
            raise ValueError("use an encoding such as utf-8, cp1252 or cp1250") from None
        return name

    @field_validator("lookups")
    @classmethod
    def _are_table_names(cls, lookups: dict[str, str]) -> dict[str, str]:
        if any(name == "file" or not re.fullmatch(r"[a-z]\w*", name) for name in lookups):
            raise ValueError("name each table with a plain lower-case word other than file")
        return lookups

    def patterns(self, feed: str) -> tuple[str, ...]:
        return self.path or (f"{feed}*.*",)


class Limits(RunLimits):
    """Sizes past which a run is refused at once, or a file unread. None changes a result."""

    max_file_mb: PositiveInt = 2000
    """The size of a file, once decompressed."""
    max_expansion: PositiveInt = 200
    """How many times its own size a compressed file may grow to, once past 50 MB."""
    max_line_kb: PositiveInt = 1000
    """The length of a line."""
    max_columns: PositiveInt = 5000
    """The number of columns."""
