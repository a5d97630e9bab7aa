"""The macros of the `files` schema, which say which of the record's files each view reads."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...core.columns import Column
from ...core.feeds.definition import Feed
from ...core.tables import all_tables
from ...core.tables.definition import Table
from ...core.tables.explanations import EXPLANATION_TABLES
from ...core.tables.ledger import OF_EVERY_RUN
from ...sql import literal
from ..inputs.parts import PROVENANCE, Part
from ..warehouse.ledger import Ledger
from .relations import shown, stored_rows

_EXTENSION = ".parquet"


def file_macros(ledger: Ledger, feeds: Sequence[Feed], tables: Sequence[Table]) -> Iterator[str]:
    """File lists live in macros, so that a new entry leaves the views and their comments alone."""
    for feed in feeds:
        yield from _of_feed(ledger, feed)
    yield from _of_runs(ledger, tables)
    folders = " ".join(entry.folder for entry in ledger.explanations.values())
    for table in EXPLANATION_TABLES:
        yield _as_shown(table.name, table.columns, _scans(folders, f"/{table.name}"))


def macro_of(table: str) -> str:
    """No name that a plug-in gives its table can be that of one of the catalog's own macros."""
    return table if table in all_tables() else f"_own_{table}"


def _of_feed(ledger: Ledger, feed: Feed) -> Iterator[str]:
    batches = [batch for batch in ledger.batches if batch.feed == feed.name]
    for part, own in ((Part.ADDED, _types(feed.columns)), (Part.RETRACTED, {})):
        names = " ".join(
            f"{batch.folder}/{name.removesuffix(_EXTENSION)}"
            for batch in batches
            for delivery in batch.deliveries
            if (name := part.file_name(delivery)) in batch.files
        )
        yield _macro(f"{feed.name}_{part}", stored_rows(own | PROVENANCE, _scans(names)))


def _of_runs(ledger: Ledger, tables: Sequence[Table]) -> Iterator[str]:
    """Most tables are in the same runs, so they share a list of folders."""
    runs, lists = [(run.folder, run.tables) for run in ledger.runs], {}
    for table in tables:
        by_layout: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for folder, stored in runs:
            if table.name in stored:
                by_layout[stored[table.name].columns].append(folder)
        scans = []
        for folders in map(" ".join, by_layout.values()):
            if folders not in lists:
                lists[folders] = f"files.runs_{len(lists) + 1}"
                scan = f"FROM files.in_runs({literal(folders)}, file_name)"
                yield f"CREATE MACRO {lists[folders]}(file_name) AS TABLE {scan}"
            scans.append(f"FROM {lists[folders]}('/{table.name}' || extension)")
        yield _as_shown(macro_of(table.name), (*OF_EVERY_RUN, *table.columns), scans)


def _scans(names: str, ending: str = "") -> list[str]:
    return (
        [f"FROM files.in_files({literal(names)}, {literal(ending)} || extension)"] if names else []
    )


def _types(columns: Sequence[Column]) -> dict[str, str]:
    return {column.name: column.kind.sql_type for column in columns}


def _as_shown(name: str, columns: Sequence[Column], scans: Sequence[str]) -> str:
    values = ", ".join(shown(column, "stored") for column in columns)
    return _macro(name, f"SELECT {values} FROM ({stored_rows(_types(columns), scans)}) AS stored")


def _macro(name: str, query: str) -> str:
    """DuckDB opens every file as it creates a macro, unless the paths depend on a parameter."""
    return f"CREATE OR REPLACE MACRO files.{name}(extension := '{_EXTENSION}') AS TABLE {query}"
