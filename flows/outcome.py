"""What a run gives back to its caller."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING

from ..core.errors import LossbookError, WarehouseError, suggestion
from ..core.settings import Settings
from ..store.warehouse.entries import Run, Status
from ..store.warehouse.warehouse import Warehouse

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class RunResult:
    """A run on record. If `unchanged`, it is the version that already stood, and nothing is new."""

    run_id: str
    as_of: date
    profile: str
    status: str
    """published, refused or failed."""
    version: int | None
    unchanged: bool
    message: str | None
    result_hash: str | None
    _warehouse: Warehouse = field(repr=False)
    _run: Run = field(repr=False)
    catalog_error: str | None = None
    """Why `warehouse.duckdb` does not show the run, which stands. None if it does."""

    @classmethod
    def _of(cls, warehouse: Warehouse, run: Run, *, unchanged: bool) -> "RunResult":
        identity = run.id, run.as_of, run.profile, run.status.value, run.version
        return cls(*identity, unchanged, run.message, run.result_hash, warehouse, run)

    @property
    def published(self) -> bool:
        return self.status == Status.PUBLISHED

    def table(self, name: str) -> "pd.DataFrame":
        """A result or audit table of this run. It is empty if the run wrote nothing to it."""
        from ..store.warehouse.plugins import tables_of
        from ..store.warehouse.runs import read_frame

        if name not in (tables := tables_of([self._run])):
            raise WarehouseError(f"There is no table {name}. {suggestion(name, tables)}")
        return read_frame(self._warehouse, self._run, name)

    def summary(self) -> str:
        """The text that `lossbook run` ends with."""
        from ..tasks.run.summary import summarise

        return summarise(self._warehouse, self._run, unchanged=self.unchanged).text()


class NotPublished(LossbookError):
    """A run was refused or failed. It is on record, as `result`."""

    def __init__(self, result: RunResult) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"The run for {self.result.as_of} is {self.result.status}: {self.result.message}"


class NotShown(Exception):
    """Fails the flow run in Prefect, and carries a published run to the caller."""

    def __init__(self, result: RunResult) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"The run for {self.result.as_of} is published. {self.result.catalog_error}"


@dataclass(frozen=True)
class BackfillDate:
    """What became of one date of a backfill."""

    as_of: date
    status: str
    """published, current (so skipped), refused or failed."""
    run_id: str | None
    version: int | None
    message: str | None
    """Why it was restated, refused or failed."""
    catalog_error: str | None = None
    """Why `warehouse.duckdb` does not show the backfill, which stands. None if it does."""

    @property
    def done(self) -> bool:
        return self.status in (Status.PUBLISHED, "current")


@dataclass(frozen=True)
class Reproduction:
    """How a recomputed run compares with the one on record."""

    run_id: str
    as_of: date
    differences: Mapping[str, str | None]
    """For each table: None if its hash is the same, and else its largest difference."""
    environment: Sequence[str]
    """What differs in the code and the libraries."""

    @property
    def identical(self) -> bool:
        return not any(self.differences.values())


@dataclass(frozen=True, eq=False)
class Explanation:
    """Why the figures of one run differ from another's."""

    from_run_id: str
    to_run_id: str
    parts: "pd.DataFrame"
    """Its rows of `audit.explanations`."""
    obligors: "pd.DataFrame"
    """Its rows of `audit.explained_obligors`."""
    _runs: tuple[Run, Run] = field(repr=False)
    catalog_error: str | None = None
    """Why `warehouse.duckdb` does not show it, though it is on record. None if it does."""

    def summary(self) -> str:
        """The text that `lossbook explain` prints."""
        from ..tasks.explain.summary import summarise

        return summarise(*self._runs, self.parts, self.obligors).text()


@dataclass(frozen=True, eq=False)
class WhatIf:
    """What proposed loans and sales would change in a run's book."""

    run_id: str
    as_of: date
    changes: "pd.DataFrame"
    """One row for each measure: before, after, change and the change's std_error."""
    loans: "pd.DataFrame"
    """One row for each deal. The amounts of a sale are negative."""
    limits: "pd.DataFrame"
    """The limits whose use changes."""
    _settings: Settings = field(repr=False)

    def summary(self) -> str:
        """The text that `lossbook what-if` prints."""
        from ..tasks.what_if.summary import summarise

        title = f"If these deals were done on {self.as_of}, against run {self.run_id}"
        return summarise(title, self.changes, self.loans, self.limits, self._settings).text()
