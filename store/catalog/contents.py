"""Fills a catalog from the ledger: all of it, or only what has been committed since."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ...core.feeds import all_feeds
from ...core.frames import arrow_schema
from ...core.tables import all_tables
from ...core.tables.definition import Table
from ...core.tables.explanations import EXPLANATION_TABLES
from ...core.tables.ledger import LEDGER_TABLES, OF_EVERY_INPUT, OF_EVERY_RUN
from ...sql import Connection, file_list, literal, statement
from ..inputs.parts import Part, relation
from ..warehouse.entries import Batch, Entry, Explanation, Run
from ..warehouse.ledger import Ledger
from .ledger_rows import ledger_tables
from .relations import create, shown, stored_rows

_VERSIONS = {
    "published": "The current version of each date, for the default profile.",
    "approved": "The latest approved version of each date, for the default profile.",
}


def create_schemas(connection: Connection) -> None:
    for schema in ("inputs", "history", *_VERSIONS, "audit", "files"):
        connection.execute(f"CREATE SCHEMA {schema}")


def create_empty(connection: Connection) -> None:
    create_schemas(connection)
    for table in (*LEDGER_TABLES, *EXPLANATION_TABLES):
        connection.register("new_rows", arrow_schema(table.columns).empty_table())
        name = f"audit.{table.name}"
        connection.execute(
            ";".join(create("TABLE", name, "FROM new_rows", table.about, table.columns))
        )
    connection.execute(statement("catalog/versions"))
    connection.execute(";".join([*_input_views(), *_result_tables(), *version_views()]))
    connection.execute(statement("catalog/macros"))


def bring_up_to_date(
    connection: Connection, root: Path, ledger: Ledger, news: Sequence[Entry]
) -> None:
    for name, rows in ledger_tables(ledger).items():
        connection.register("new_rows", rows)
        connection.execute(f"DELETE FROM audit.{name}; INSERT INTO audit.{name} FROM new_rows")
    for feed in {entry.feed for entry in news if isinstance(entry, Batch)} & set(all_feeds()):
        connection.execute(";".join(_input_files(root, feed, ledger.batches)))
    for explanation in (entry for entry in news if isinstance(entry, Explanation)):
        connection.execute(";".join(_explained(root, explanation)))
    runs = [entry for entry in news if isinstance(entry, Run)]
    for name, table in all_tables().items():
        if not any(name in run.tables for run in runs):
            continue
        if table.large:
            connection.execute(_files_macro(name, stored_rows(root, table, ledger.runs)))
        else:
            connection.execute(f"INSERT INTO {home(table)} {stored_rows(root, table, runs)}")


def home(table: Table) -> str:
    return f"{'audit' if table.audit else 'history'}.{table.name}"


def _explained(root: Path, entry: Explanation) -> Iterator[str]:
    pair = f"from_run_id = {literal(entry.from_run_id)} AND to_run_id = {literal(entry.to_run_id)}"
    for table in EXPLANATION_TABLES:
        files = file_list([root / entry.folder / f"{table.name}.parquet"])
        yield f"DELETE FROM audit.{table.name} WHERE {pair}"
        rows = f"read_parquet({files}, hive_partitioning = false)"
        yield f"INSERT INTO audit.{table.name} BY NAME FROM {rows}"


def _files_macro(name: str, query: str) -> str:
    """File lists live in macros, so that a new run leaves the views and their comments alone."""
    return f"CREATE OR REPLACE MACRO files.{name}() AS TABLE {query}"


def _input_files(root: Path, feed: str, batches: Sequence[Batch]) -> Iterator[str]:
    for part in (Part.ADDED, Part.RETRACTED):
        paths = [
            root / batch.folder / name
            for batch in batches
            for delivery in batch.deliveries
            if batch.feed == feed and (name := part.file_name(delivery)) in batch.files
        ]
        yield _files_macro(f"{feed}_{part}", f"FROM {relation(all_feeds()[feed], part, paths)}")


def _input_views() -> Iterator[str]:
    for name, feed in all_feeds().items():
        yield from _input_files(Path(), name, ())
        query = statement("catalog/input_view").format(
            columns=", ".join(shown(column, "added") for column in feed.columns),
            added=f"files.{name}_{Part.ADDED}()",
            retracted=f"files.{name}_{Part.RETRACTED}()",
        )
        about = f"{feed.about} Every version of every row: see known_at and retracted_at."
        yield from create("VIEW", f"inputs.{name}", query, about, (*feed.columns, *OF_EVERY_INPUT))


def _result_tables() -> Iterator[str]:
    for name, table in all_tables().items():
        columns, empty = (*OF_EVERY_RUN, *table.columns), stored_rows(Path(), table, ())
        about = table.about if table.audit else f"{table.about} From every published run."
        if table.large:
            yield _files_macro(name, empty)
            yield from create("VIEW", home(table), f"FROM files.{name}()", about, columns)
        else:
            yield from create("TABLE", home(table), empty, about, columns)


def version_views() -> Iterator[str]:
    for name, table in all_tables().items():
        columns = (*OF_EVERY_RUN, *table.columns)
        for schema, which in () if table.audit else _VERSIONS.items():
            query = f"FROM history.{name} WHERE run_id IN (FROM files.{schema}_runs())"
            yield from create("VIEW", f"{schema}.{name}", query, f"{table.about} {which}", columns)
