"""Builds a catalog from the record and the definitions. It takes nothing from another catalog.

Only the manifests are copied in. Every figure is read from the record's own file, through a view.
"""

import tempfile
from collections.abc import Collection, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import duckdb

from ...core.errors import WarehouseError
from ...core.feeds import all_feeds
from ...core.feeds.definition import Feed
from ...core.frames import arrow_schema
from ...core.progress import working_on
from ...core.tables import all_tables
from ...core.tables.definition import Table
from ...core.tables.explanations import EXPLANATION_TABLES
from ...core.tables.ledger import LEDGER_TABLES, OF_EVERY_INPUT, OF_EVERY_RUN
from ...sql import Connection, connect, first_line, statement
from ..code import installed_code
from ..hashing import hash_json
from ..inputs.parts import Part
from ..warehouse.ledger import Ledger
from ..warehouse.plugins import feeds_of, tables_of
from .file_lists import file_macros, macro_of
from .ledger_rows import ledger_tables
from .location import NO_GUARD, guard, scan_macros
from .relations import create, home, shown

_VERSIONS = {
    "published": "The current version of each date, for the default profile.",
    "approved": "The latest approved version of each date, for the default profile.",
}
_empty_catalogs: dict[str, bytes] = {}


@cache
def builder() -> str:
    """Two catalogs of one record have the same content if they have the same builder."""
    definitions = repr((all_feeds(), all_tables(), LEDGER_TABLES, EXPLANATION_TABLES))
    return hash_json([definitions, installed_code().source_hash, duckdb.__version__])


@working_on("building the catalog")
def build_catalog(
    target: Path, root: Path, ledger: Ledger, *, public: bool, only: Collection[str] | None = None
) -> None:
    """A `public` catalog answers only from within `root`. `only` names its feeds and tables."""
    feeds = [feed for name, feed in feeds_of(ledger.runs).items() if only is None or name in only]
    tables = [
        table for name, table in tables_of(ledger.runs).items() if only is None or name in only
    ]
    try:
        if only is None:
            target.write_bytes(_empty_catalog(feeds, tables))
        with connect(target) as connection:
            connection.execute("BEGIN")
            if only is not None:
                _define(connection, feeds, tables)
            for name, rows in ledger_tables(ledger).items():
                connection.register("new_rows", rows)
                connection.execute(f"INSERT INTO audit.{name} FROM new_rows")
            connection.execute(scan_macros(root))
            connection.execute(";".join(file_macros(ledger, feeds, tables)))
            if public:
                connection.execute(guard(root, builder()))
            connection.execute("COMMIT; CHECKPOINT")
    except duckdb.Error as error:
        raise WarehouseError(
            f"The catalog cannot be built: {first_line(error)[:300]} Check the free space in "
            f"{target.parent}."
        ) from error


def create_schemas(connection: Connection) -> None:
    for schema in ("inputs", "history", *_VERSIONS, "audit", "files"):
        connection.execute(f"CREATE SCHEMA {schema}")


def version_views(tables: Iterable[Table]) -> Iterator[str]:
    for table in tables:
        name, columns = table.name, (*OF_EVERY_RUN, *table.columns)
        for schema, which in () if table.audit else _VERSIONS.items():
            query = f"FROM history.{name} WHERE run_id IN (FROM files.{schema}_runs())"
            yield from create("VIEW", f"{schema}.{name}", query, f"{table.about} {which}", columns)


@contextmanager
def defining_ahead(ledger: Ledger) -> Iterator[None]:
    """Another thread does the slow part of a process's first catalog meanwhile."""
    feeds, tables = [*feeds_of(ledger.runs).values()], [*tables_of(ledger.runs).values()]
    with ThreadPoolExecutor(1) as pool:
        pool.submit(_empty_catalog, feeds, tables)  # If it fails, so will the real build, aloud.
        yield


def _empty_catalog(feeds: Sequence[Feed], tables: Sequence[Table]) -> bytes:
    """Its thousands of comments take a second, so a process writes them once, and keeps them."""
    defined = hash_json(repr((feeds, tables)))
    if defined not in _empty_catalogs:
        with tempfile.TemporaryDirectory(prefix="lossbook-") as scratch:
            with connect(path := Path(scratch) / "warehouse.duckdb") as connection:
                connection.execute("BEGIN")
                _define(connection, feeds, tables)
                connection.execute("COMMIT; CHECKPOINT")
            _empty_catalogs[defined] = path.read_bytes()
    return _empty_catalogs[defined]


def _define(connection: Connection, feeds: Sequence[Feed], tables: Sequence[Table]) -> None:
    create_schemas(connection)
    for table in LEDGER_TABLES:
        connection.register("new_rows", arrow_schema(table.columns).empty_table())
        name = f"audit.{table.name}"
        connection.execute(
            ";".join(create("TABLE", name, "FROM new_rows", table.about, table.columns))
        )
    connection.execute(statement("catalog/versions"))
    macros = [NO_GUARD, *file_macros(Ledger(), feeds, tables)]
    connection.execute(";".join([*macros, *_views(feeds, tables), *version_views(tables)]))
    connection.execute(statement("catalog/macros"))


def _views(feeds: Sequence[Feed], tables: Sequence[Table]) -> Iterator[str]:
    for feed in feeds:
        query = statement("catalog/input_view").format(
            columns=", ".join(shown(column, "added") for column in feed.columns),
            added=f"files.{feed.name}_{Part.ADDED}()",
            retracted=f"files.{feed.name}_{Part.RETRACTED}()",
        )
        about = f"{feed.about} Every version of every row: see known_at and retracted_at."
        columns = (*feed.columns, *OF_EVERY_INPUT)
        yield from create("VIEW", f"inputs.{feed.name}", query, about, columns)
    for table in tables:
        about = table.about if table.audit else f"{table.about} From every published run."
        columns = (*OF_EVERY_RUN, *table.columns)
        yield from create(
            "VIEW", home(table), f"FROM files.{macro_of(table.name)}()", about, columns
        )
    for table in EXPLANATION_TABLES:
        query = f"FROM files.{table.name}()"
        yield from create("VIEW", f"audit.{table.name}", query, table.about, table.columns)
