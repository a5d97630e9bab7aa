"""What it takes to define a table."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..columns import Column


@dataclass(frozen=True)
class Table:
    """A table of each run. The warehouse adds `as_of` and `run_id` to its columns."""

    name: str
    about: str
    """The grain first: "One row for each ..."."""
    columns: tuple[Column, ...]
    key: tuple[str, ...]
    """The columns that identify a row within a run. Rows are stored in this order."""
    audit: bool = False
    """Whether it tells of the run and not of the risk. If so it is outside the result hash."""
    working: bool = False
    """Whether it only passes between stages. If so it is neither checked, stored nor published."""
    evidence: Mapping[str, str] = field(default_factory=dict)
    """More columns for its suite: `_name` to a SQL expression over its rows.

    Window functions are allowed, and so are subqueries on the run's other tables.
    """

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)
