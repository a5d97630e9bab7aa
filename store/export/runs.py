"""Copies chosen runs out of the warehouse."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from ...core.choices.export import ExportFormat
from ...core.columns import Column, Kind
from ...core.errors import WarehouseError, suggestion
from ...core.progress import counting, working_on
from ...core.tables.definition import Table
from ...core.tables.explanations import EXPLANATION_TABLES
from ...core.tables.ledger import LEDGER_TABLES, OF_EVERY_INPUT, OF_EVERY_RUN
from ...sql import Connection, connect, fetch, identifier, literal, statement
from ..catalog.contents import create_schemas, version_views
from ..catalog.query import open_catalog
from ..catalog.relations import create, home
from ..warehouse.entries import Run
from ..warehouse.plugins import feeds_of, tables_of
from ..warehouse.warehouse import Warehouse
from .text import write_csv
from .workbook import write_workbook

_Relation = tuple[str, str, Sequence[Column], str]
"""A name, its comment, its columns, and the condition that keeps the chosen runs' rows."""
_ONE_TABLE_A_FILE = (ExportFormat.CSV, ExportFormat.PARQUET)


@working_on("export")
def export_runs(
    warehouse: Warehouse,
    runs: Sequence[Run],
    target: Path,
    form: ExportFormat,
    only: Sequence[str] = (),
) -> None:
    """The target appears whole or not at all. Parquet and CSV have a file for each table."""
    if target.exists():
        raise WarehouseError(f"{target} already exists. Remove it, or choose another --output.")
    ledger, ids = warehouse.ledger(), {run.id for run in runs}
    explanations = [entry for entry in ledger.explanations.values() if entry.to_run_id in ids]
    warehouse.check(*runs, *explanations, *(ledger.batches if form is ExportFormat.DUCKDB else ()))
    relations = list(_relations(runs))
    known = [name.partition(".")[2] for name, *_ in relations if not name.startswith("inputs.")]
    if unknown := [name for name in only if name not in known]:
        raise WarehouseError(f"There is no table {unknown[0]}. {suggestion(unknown[0], known)}")
    is_one_file = form in _ONE_TABLE_A_FILE and target.suffix.lower() == f".{form}"
    if is_one_file and len(only) != 1:
        raise WarehouseError(
            f"{target} can hold one table. Choose it with --table, or give a folder and --format."
        )
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with (
            open_catalog(warehouse) as catalog,
            tempfile.TemporaryDirectory(prefix=".lossbook-", dir=target.parent) as scratch,
        ):
            draft = Path(scratch) / "export"
            if form is ExportFormat.DUCKDB:
                _write_database(catalog, relations, tables_of(runs).values(), only, draft)
            else:
                _write_files(_flat_tables(catalog, relations, only or known), form, draft)
            if is_one_file and not (draft := draft / f"{only[0]}.{form}").exists():
                raise WarehouseError(f"No chosen run has rows in {only[0]}. Choose others.")
            draft.rename(target)
    except (OSError, duckdb.IOException) as error:
        raise WarehouseError(
            f"{target} cannot be written: {error}. Choose another place."
        ) from None


def _relations(runs: Sequence[Run]) -> Iterator[_Relation]:
    of_runs = f"run_id IN ({', '.join(literal(run.id) for run in runs)})"
    of_dates = f"as_of IN ({', '.join(literal(str(run.as_of)) for run in runs)})"
    of_files = f"delivery_id IN (SELECT delivery_id FROM audit.input_files WHERE {of_runs})"
    for table in LEDGER_TABLES:
        condition = {"ledger": "true", "deliveries": of_files}.get(table.name, of_runs)
        yield f"audit.{table.name}", table.about, table.columns, condition
    for table in EXPLANATION_TABLES:
        yield f"audit.{table.name}", table.about, table.columns, f"to_{of_runs}"
    for table in tables_of(runs).values():
        yield home(table), table.about, (*OF_EVERY_RUN, *table.columns), f"{of_dates} AND {of_runs}"
    for name, feed in feeds_of(runs).items():
        yield f"inputs.{name}", feed.about, (*feed.columns, *OF_EVERY_INPUT), of_files


def _write_database(
    catalog: Connection,
    relations: Sequence[_Relation],
    tables: Iterable[Table],
    only: Sequence[str],
    path: Path,
) -> None:
    """With the warehouse's schemas, so that a query written for one runs on the other."""
    with connect(path) as database:
        database.execute("BEGIN")
        create_schemas(database)
        for name, about, columns, condition in counting(relations, "tables"):
            wanted = not only or name.partition(".")[2] in (*only, "runs", "approvals")
            rows = fetch(catalog, f"FROM {name} WHERE {condition if wanted else 'false'}")
            database.register("new_rows", rows)
            database.execute(";".join(create("TABLE", name, "FROM new_rows", about, columns)))
        views = version_views(tables)
        database.execute(";".join([statement("catalog/versions"), *views]))
        database.execute(statement("catalog/macros"))
        database.execute("COMMIT; CHECKPOINT")


def _flat_tables(
    catalog: Connection, relations: Sequence[_Relation], wanted: Sequence[str]
) -> Iterator[tuple[str, pa.Table]]:
    for name, _, columns, condition in counting(relations, "tables"):
        schema, _, table = name.partition(".")
        if schema != "inputs" and table in wanted:
            maps = [identifier(c.name) for c in columns if c.kind is Kind.SEGMENTS]
            as_json = ", ".join(f"{column}::JSON::VARCHAR AS {column}" for column in maps)
            values = f"* REPLACE ({as_json})" if maps else "*"
            if (rows := fetch(catalog, f"SELECT {values} FROM {name} WHERE {condition}")).num_rows:
                yield table, rows


def _write_files(tables: Iterator[tuple[str, pa.Table]], form: ExportFormat, path: Path) -> None:
    if form is ExportFormat.XLSX:
        write_workbook(tables, path)
        return
    path.mkdir()
    for name, rows in tables:
        if form is ExportFormat.CSV:
            write_csv(rows, path / f"{name}.csv")
        else:
            with (path / f"{name}.parquet").open("wb") as stream:
                pq.write_table(rows, stream, compression="zstd")
