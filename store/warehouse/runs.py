"""Writes a run's tables as one version, and reads them back."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from ...core.errors import WarehouseError
from ...core.frames import empty_frame, to_frame
from ...core.tables import all_tables
from ...core.threads import in_threads
from ..content import content_hash
from ..hashing import hash_json
from .entries import Run, Status, StoredTable
from .ledger import Ledger
from .plugins import tables_of
from .warehouse import Warehouse


def describe(tables: Mapping[str, pa.Table], digests: Mapping[str, str]) -> dict[str, StoredTable]:
    def stored(name: str) -> StoredTable:
        table = tables[name]
        digest = digests.get(name) or content_hash(table)
        return StoredTable(rows=table.num_rows, columns=table.column_names, content_hash=digest)

    filled = [name for name, table in tables.items() if table.num_rows]
    return dict(zip(filled, in_threads(stored, filled), strict=True))


def result_hashes(tables: Mapping[str, StoredTable]) -> dict[str, str]:
    """Audit tables hold timings and line numbers, which are no part of the result."""
    audit = {name for name, table in all_tables().items() if table.audit}
    return {name: table.content_hash for name, table in tables.items() if name not in audit}


def record_run(
    warehouse: Warehouse,
    run: Run,
    tables: Mapping[str, pa.Table],
    *,
    digests: Mapping[str, str] | None = None,
    attachments: Mapping[str, bytes],
    latest_knowledge: bool,
) -> Run:
    """Commit the run, or return the version that a simultaneous run has put in its place.

    `digests` has the content hashes that are known, and `attachments` further files by name.
    A run that meant to use the `latest_knowledge` gives way to one that knew more.
    """
    stored = describe(tables, digests or {})
    published = run.status is Status.PUBLISHED
    result_hash = hash_json(result_hashes(stored)) if published else None
    run = run.model_copy(update={"tables": stored, "result_hash": result_hash})

    def versioned(ledger: Ledger) -> Run:
        if not published:
            return run
        current = ledger.current(run.profile).get(run.as_of)
        if current is None:
            return run.model_copy(update={"version": 1})
        overtaken = latest_knowledge and any(
            run.known_sequence < batch.sequence <= current.known_sequence
            for batch in ledger.batches
        )
        if overtaken or current.fingerprint == run.fingerprint:
            return current
        return run.model_copy(update={"version": (current.version or 0) + 1})

    with warehouse.staging() as folder:
        list(in_threads(lambda name: _write(tables[name], run, folder / f"{name}.parquet"), stored))
        for name, content in attachments.items():
            (folder / name).write_bytes(content)
        return warehouse.commit(folder, versioned)


def read_frame(
    warehouse: Warehouse, run: Run, name: str, columns: Sequence[str] | None = None
) -> pd.DataFrame:
    """A column that the table has gained since the run is blank, as it is in the catalog."""
    blank = empty_frame(tables_of([run])[name].columns)
    if name not in run.tables:
        return blank
    stored = run.tables[name].columns
    wanted = list(columns or dict.fromkeys([*stored, *blank.columns]))
    path = warehouse.checked_file(run, f"{name}.parquet")
    rows = read_parquet(path, [column for column in wanted if column in stored])
    if not (lacking := [column for column in wanted if column not in stored]):
        return rows
    return rows.join(blank[lacking].reindex(rows.index))[wanted]


def read_table(warehouse: Warehouse, run: Run, name: str) -> pa.Table:
    """As it was given to `record_run`."""
    return _read(warehouse.checked_file(run, f"{name}.parquet"), list(run.tables[name].columns))


def read_parquet(path: Path, columns: list[str] | None = None) -> pd.DataFrame:
    return to_frame(_read(path, columns))


def _read(path: Path, columns: list[str] | None) -> pa.Table:
    # Arrow's threads may let go of a Python file object while Python exits, and abort the process.
    with pa.OSFile(str(path)) as stream:
        return pq.ParquetFile(stream).read(columns, use_threads=False)


def _write(table: pa.Table, run: Run, path: Path) -> None:
    labelled = table.add_column(0, "run_id", pa.repeat(run.id, table.num_rows))
    labelled = labelled.add_column(0, "as_of", pa.repeat(run.as_of, table.num_rows))
    with path.open("wb") as stream:
        # A small dictionary gives up early on a column of distinct amounts.
        pq.write_table(labelled, stream, compression="zstd", dictionary_pagesize_limit=1 << 15)
    with path.open("rb") as stream:
        if pq.read_metadata(stream).num_rows != table.num_rows:
            raise WarehouseError(f"{path} does not read back whole. Check the disk.")
