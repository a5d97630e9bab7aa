"""What it takes to define a feed."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..columns import Column, Kind


@dataclass(frozen=True)
class Feed:
    """A kind of input. Reading, storage, selection, the catalog and the docs follow from this."""

    name: str
    about: str
    columns: tuple[Column, ...]
    date: str
    """The column with the business date. If it is optional, an undated row applies to all dates."""
    key: tuple[str, ...]
    """The columns that identify a row within one date."""

    series: tuple[str, ...] | None = ()
    """Which rows a run selects from those dated up to its date.

    `()` takes the latest date, whole: a snapshot. Columns take the latest date of each series that
    they identify, such as each currency's curve. `None` takes them all: a history.
    """
    max_age_days: int | None = None
    """How long the selected rows may be carried forward, unless the settings say otherwise."""
    required: bool = False
    """Whether a run is refused without it. If not, the stages that need it are skipped."""

    amounts: tuple[str, ...] = ()
    """Columns of money, in the row's `currency`, to reconcile and to weigh rejected rows by."""
    measured_by: str | None = None
    """A column whose equal rows offset each other, so that a rejected one falsifies the rest."""
    quote: str | None = None
    """A market value, compared with its previous one for jumps and wrong units."""
    wide: tuple[str, str] | None = None
    """If the feed may come as a wide table: the columns that its headers and its cells fill."""
    numeric_segments: bool = False
    """Whether a segment that holds only numbers is read as numbers, and not kept as written."""
    references: Mapping[str, str] = field(default_factory=dict)
    """Columns that name a row of another feed. Each gives the suite a `_known_<column>`."""
    evidence: Mapping[str, str] = field(default_factory=dict)
    """More columns for the suite: `_name` to a SQL expression over the selected rows.

    Window functions are allowed, and `_as_of` is the date of the run.
    """

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @property
    def is_snapshot(self) -> bool:
        return self.series == ()

    @property
    def keeps_segments(self) -> bool:
        return any(column.kind is Kind.SEGMENTS for column in self.columns)

    def column(self, name: str) -> Column:
        return self.columns[self.names.index(name)]
