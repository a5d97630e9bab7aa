"""Compares `warehouse.duckdb`, as a client sees it, with the catalog that the record gives."""

import logging
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import duckdb

from ...core.errors import CatalogBehind
from ...core.wording import counted
from ...sql import Connection, connect, first_line, identifiers, literal, statement
from ..code import installed_code
from ..warehouse.ledger import Ledger
from ..warehouse.warehouse import Warehouse
from .contents import build_catalog, builder
from .location import NO_GUARD
from .swap import CATALOG, CLIENTS_LOG, last_shown, refresh_catalog

log = logging.getLogger("lossbook")


class _Outdated(Exception):
    """The catalog is honestly not the latest. That is a fault only if it cannot be replaced."""


def faults_of_catalog(warehouse: Warehouse) -> list[str]:
    """The catalog is no part of the record, but people trust it. A wrong one is built anew."""
    faults, outdated = [], None
    with tempfile.TemporaryDirectory(prefix="lossbook-") as scratch:
        try:
            for fault in _differences(warehouse, Path(scratch)):
                faults.append(f"{CATALOG} was changed: {fault}.")
        except _Outdated as how:
            outdated = f"{CATALOG} {how}."
        except (OSError, duckdb.Error) as error:
            cause = first_line(error)[:200] if isinstance(error, duckdb.Error) else error.strerror
            faults.append(f"{CATALOG} cannot be read: {cause}")
    if warehouse.ledger().faults:
        return faults
    try:
        refresh_catalog(warehouse, anew=bool(faults or outdated))
    except CatalogBehind as error:
        return [*faults, *filter(None, [outdated]), str(error)] if faults or outdated else []
    if outdated:
        log.warning("%s It is built again from the record.", outdated)
    elif faults:
        log.warning("%s is built again from the record.", CATALOG)
    return faults


def _differences(warehouse: Warehouse, scratch: Path) -> Iterator[str]:
    swapped_in = last_shown(warehouse)
    # A copy, since a client may hold the lock. The ledger is read after it, and so is no older.
    for name in (CATALOG, CLIENTS_LOG):
        with suppress(FileNotFoundError):
            shutil.copyfile(warehouse.root / name, scratch / name)
    if not (scratch / CATALOG).exists():
        raise _Outdated("was missing")
    ledger = warehouse.ledger()
    with connect() as connection:
        # It is never in USE, so none of its macros can stand in for one of DuckDB's functions.
        connection.execute(f"ATTACH {literal(str(scratch / CATALOG))} AS found (READ_ONLY)")
        found = _definitions(connection, "found")
        folder, built_by = _origin(connection, found)
        ((last,),) = connection.execute(
            "SELECT max(sequence::BIGINT) FROM found.audit.ledger"
        ).fetchall()
        if (last := last or 0) > ledger.sequence:
            yield f"it shows {last} entries, but the record has {ledger.sequence}"
        if ledger.faults:
            return
        shown = Ledger(ledger.entries[:last])
        is_ours = built_by == builder()
        build_catalog(scratch / "due.duckdb", Path(folder), shown, public=True)
        connection.execute(f"ATTACH {literal(str(scratch / 'due.duckdb'))} AS due; USE due")
        due = _definitions(connection, "due")
        if is_ours:
            yield from _other_definitions(found, due)
        connection.execute(NO_GUARD)
        connection.execute(f"SET VARIABLE warehouse_folder = {literal(warehouse.root.as_posix())}")
        yield from _other_rows(connection, found, due, same_code=is_ours)
    if any(entry.hash == swapped_in for entry in ledger.entries[last:]):
        yield f"it is put back to entry {last}"
    if not is_ours and shown.runs and _is_of_this_code(shown):
        yield "it was not built by the code that made its last run"
    elif not is_ours:
        raise _Outdated("was built by another release, so its views were not compared")
    if last < ledger.sequence:
        behind = counted(ledger.sequence - last, "entry", "entries")
        raise _Outdated(f"was {behind} behind the record")


def _is_of_this_code(ledger: Ledger) -> bool:
    then, now = ledger.runs[-1].code, installed_code()
    is_same_duckdb = then.libraries["duckdb"] == now.libraries["duckdb"]
    return is_same_duckdb and then.source_hash == now.source_hash


_Definitions = dict[tuple[str, str, str], tuple[str, list[str]]]
"""By kind, schema and name: the SQL with its comments, and the columns."""


def _definitions(connection: Connection, database: str) -> _Definitions:
    rows = connection.execute(statement("catalog/definitions"), {"database": database}).fetchall()
    return {(kind, schema, name): (sql, columns) for kind, schema, name, sql, columns in rows}


def _origin(connection: Connection, found: _Definitions) -> tuple[str, str]:
    if ("table", "files", "origin") in found:
        query = "SELECT folder::VARCHAR, builder FROM found.files.origin WHERE folder IS NOT NULL"
        for folder, built_by in connection.execute(query).fetchall():
            return folder, built_by
    return "", ""


def _other_definitions(found: _Definitions, due: _Definitions) -> Iterator[str]:
    for key in sorted({*found, *due}):
        kind, schema, name = key
        if found.get(key) != due.get(key):
            how = "is missing" if key not in found else "has another definition"
            yield f"the {kind} {schema}.{name} {how if key in due else 'is inserted'}"


def _other_rows(
    connection: Connection, found: _Definitions, due: _Definitions, *, same_code: bool
) -> Iterator[str]:
    """Of whatever it holds as a table, even where the record gives a view."""
    for (kind, schema, name), (_, columns) in sorted(found.items()):
        counterpart = due.get(("table", schema, name)) or due.get(("view", schema, name))
        if kind != "table" or counterpart is None or (schema == "files" and not same_code):
            continue
        # Each release words the changes between two versions its own way.
        unlike = () if same_code or name != "runs" else ("changes",)
        if shared := [c for c in columns if c in counterpart[1] and c not in unlike]:
            ours, theirs = (
                f"SELECT {identifiers(shared)} FROM {side}.{schema}.{name}"
                for side in ("due", "found")
            )
            either = f"({ours} EXCEPT ALL {theirs}) UNION ALL ({theirs} EXCEPT ALL {ours})"
            if connection.execute(f"SELECT 1 FROM ({either}) LIMIT 1").fetchall():
                yield f"the table {schema}.{name} has other rows than the record"
