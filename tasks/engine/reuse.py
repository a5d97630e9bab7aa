"""Stages whose results the warehouse holds already.

Each published run keeps an index of its stages: their keys, and which rows of its tables are whose.
"""

import logging
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cached_property, partial

import numpy as np
import pyarrow as pa
from pydantic import BaseModel, TypeAdapter

from ...core.errors import WarehouseError
from ...store.code import installed_code
from ...store.warehouse.entries import Run, Status
from ...store.warehouse.runs import read_table
from ...store.warehouse.warehouse import Warehouse
from .content import Content, MergedContent
from .evaluate import Outcome, State
from .stage import Stage

log = logging.getLogger("lossbook")

INDEX = "stages.json"
_VERSIONS_TRIED = 4

_Spans = list[tuple[int, int]]


class _Part(BaseModel):
    digest: str
    rows: int
    spans: _Spans | None
    """The first row and the length of each stretch of the table. None if it is not stored."""


class _Entry(BaseModel):
    key: str
    reused_from: str | None
    skipped: str | None
    tables: dict[str, _Part]


_INDEX = TypeAdapter(dict[str, _Entry])


def index_of(state: State) -> bytes:
    """For a run that stores all of the state's tables but the working ones."""

    def part(name: str, own: Content) -> _Part:
        spans = None if state.graph.definitions.tables[name].working else [(0, own.size)]
        if spans and isinstance(whole := state.content(name), MergedContent):
            edges = np.flatnonzero(np.diff(whole.is_from(own), prepend=False, append=False))
            spans = list(zip(edges[::2].tolist(), np.diff(edges)[::2].tolist(), strict=True))
        return _Part(digest=own.digest, rows=own.size, spans=spans)

    entries = {
        stage: _Entry(
            key=outcome.key,
            reused_from=outcome.reused_from,
            skipped=outcome.skipped,
            tables={name: part(name, content) for name, content in outcome.tables.items()},
        )
        for stage, outcome in state.outcomes.items()
    }
    return _INDEX.dump_json(entries)


class EarlierRuns:
    """Looks for a stage's key in a few runs, in order."""

    def __init__(self, warehouse: Warehouse, runs: Sequence[Run]) -> None:
        self._warehouse, self._runs = warehouse, runs

    @classmethod
    def near(cls, warehouse: Warehouse, as_of: date) -> "EarlierRuns":
        """The date's last versions, of any profile, and for undated stages the last run of all."""
        code = installed_code()
        runs = [run for run in warehouse.ledger().runs if run.status is Status.PUBLISHED]
        runs = [run for run in reversed(runs) if run.code == code]
        versions = [run for run in runs if run.as_of == as_of][:_VERSIONS_TRIED]
        return cls(warehouse, [*versions, *(run for run in runs[:1] if run.as_of != as_of)])

    def __call__(
        self, stage: Stage, key: str, compute: Callable[[str], pa.Table]
    ) -> Outcome | None:
        for run, index in self._indexes:
            entry = index.get(stage.name)
            if entry is None or entry.key != key:
                continue
            stored = [name for name, part in entry.tables.items() if part.spans]
            if all(self._is_intact(run, f"{name}.parquet") for name in stored):
                tables = dict(self._contents(run, entry, compute))
                return Outcome(key, tables, entry.skipped, entry.reused_from or run.id)
        return None

    @cached_property
    def _indexes(self) -> list[tuple[Run, dict[str, _Entry]]]:
        return [
            (run, _INDEX.validate_json(self._warehouse.checked_bytes(run, INDEX)))
            for run in self._runs
            if INDEX in run.files and self._is_intact(run, INDEX)
        ]

    def _is_intact(self, run: Run, file: str) -> bool:
        try:
            self._warehouse.checked_file(run, file)
        except WarehouseError as error:
            log.warning("What it held is computed again. %s", error)
            return False
        return True

    def _contents(
        self, run: Run, entry: _Entry, compute: Callable[[str], pa.Table]
    ) -> Iterator[tuple[str, Content]]:
        def stretches(name: str, spans: _Spans) -> pa.Table:
            table = read_table(self._warehouse, run, name)
            return pa.concat_tables(table.slice(*span) for span in spans).combine_chunks()

        for name, part in entry.tables.items():
            load = partial(stretches, name, part.spans) if part.spans else partial(compute, name)
            yield name, Content(part.rows, load, part.digest)
