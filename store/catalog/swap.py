"""Builds the next catalog beside the present one, and swaps it in.

Lossbook reads and extends a private copy. So a client that holds `warehouse.duckdb` open, or
alters it, can neither block a command nor reach the next catalog.
"""

import shutil
from contextlib import suppress
from functools import cache
from pathlib import Path

import duckdb

from ...core.errors import WarehouseError
from ...core.feeds import all_feeds
from ...core.progress import working_on
from ...core.tables import all_tables
from ...core.tables.explanations import EXPLANATION_TABLES
from ...core.tables.ledger import LEDGER_TABLES
from ...sql import connect, first_line
from ..code import installed_code
from ..hashing import hash_file, hash_json
from ..warehouse.durable import move_into_place, write_whole
from ..warehouse.ledger import Ledger
from ..warehouse.warehouse import Warehouse

CATALOG = "warehouse.duckdb"
_empty_catalogs: dict[str, bytes] = {}


def private_copy(warehouse: Warehouse, ledger: Ledger, entries: int | None = None) -> Path:
    """Named after all that decides its content: the code, the place and the first `entries`."""
    hashes = [entry.hash for entry in ledger.entries[:entries]]
    name = hash_json([_definitions(), str(warehouse.root), hashes])[:16]
    return warehouse.root / ".catalog" / f"catalog_{len(hashes)}_{name}.duckdb"


@working_on("building the catalog")
def refresh_catalog(warehouse: Warehouse) -> Path:
    """Finish whatever is left to do, and return the private copy. Cheap when nothing is."""
    if _is_swapped_in(warehouse, private := private_copy(warehouse, warehouse.ledger())):
        return private
    with warehouse.lock("catalog"), warehouse.staging() as scratch:
        ledger = warehouse.ledger()
        private = private_copy(warehouse, ledger)
        if not private.exists():
            build_catalog(warehouse, ledger, scratch / private.name)
            move_into_place(scratch / private.name, private)
        if not _is_swapped_in(warehouse, private):
            _swap_in(warehouse, private, scratch)
        # The one before stays, for a command that is just opening it.
        copies = sorted(private.parent.glob("*.duckdb"), key=lambda path: path.stat().st_mtime_ns)
        for old in [copy for copy in copies if copy != private][:-1]:
            with suppress(OSError):
                old.unlink()
    return private


@working_on("building the catalog")
def build_catalog(warehouse: Warehouse, ledger: Ledger, target: Path) -> None:
    from .contents import bring_up_to_date

    base = _latest_base(warehouse, ledger)
    try:
        if base is None:
            _start_empty(target)
        else:
            shutil.copyfile(private_copy(warehouse, ledger, base), target)
        with connect(target) as connection:
            connection.execute("BEGIN")
            bring_up_to_date(connection, warehouse.root, ledger, ledger.entries[base or 0 :])
            connection.execute("COMMIT; CHECKPOINT")
    except duckdb.Error as error:
        raise WarehouseError(
            f"The catalog cannot be built: {first_line(error)[:300]} Check the free space, and "
            "run lossbook verify."
        ) from error


def _start_empty(target: Path) -> None:
    """Its thousands of comments take seconds, so a process writes them once."""
    from .contents import create_empty

    if (known := _empty_catalogs.get(_definitions())) is not None:
        target.write_bytes(known)
        return
    with connect(target) as connection:
        connection.execute("BEGIN")
        create_empty(connection)
        connection.execute("COMMIT; CHECKPOINT")
    _empty_catalogs[_definitions()] = target.read_bytes()


def faults_of_catalog(warehouse: Warehouse) -> list[str]:
    """The catalog is no part of the record, but people trust it. An altered one is built anew."""
    copies = warehouse.root / ".catalog"
    try:
        with warehouse.lock("catalog"):
            name, *_, digest = (copies / "swapped").read_text(encoding="utf-8").split()
            files = [path for path in (warehouse.root / CATALOG, copies / name) if path.exists()]
            if altered := [path for path in files if hash_file(path) != digest]:
                shutil.rmtree(copies)
    except (OSError, ValueError, WarehouseError):
        altered = []
    with suppress(WarehouseError):
        refresh_catalog(warehouse)
    return [
        f"{path.relative_to(warehouse.root).as_posix()} was changed, and is built again from the "
        "record."
        for path in altered
    ]


@cache
def _definitions() -> str:
    definitions = repr((all_feeds(), all_tables(), LEDGER_TABLES, EXPLANATION_TABLES))
    return hash_json([definitions, installed_code().source_hash, duckdb.__version__])


def _latest_base(warehouse: Warehouse, ledger: Ledger) -> int | None:
    """How many of the entries an earlier private copy already holds."""
    for path in sorted(warehouse.root.glob(".catalog/catalog_*_*.duckdb"), key=_entries_in)[::-1]:
        if path == private_copy(warehouse, ledger, _entries_in(path)):
            with suppress(duckdb.Error), connect(path, read_only=True):
                return _entries_in(path)
    return None


def _entries_in(private: Path) -> int:
    return int(private.name.split("_")[1])


def _receipt(warehouse: Warehouse, private: Path) -> bytes:
    status = (warehouse.root / CATALOG).stat()
    return f"{private.name} {status.st_size} {status.st_mtime_ns} ".encode()


def _is_swapped_in(warehouse: Warehouse, private: Path) -> bool:
    try:
        noted = (private.parent / "swapped").read_bytes()
        return private.exists() and noted.startswith(_receipt(warehouse, private))
    except OSError:
        return False


def _swap_in(warehouse: Warehouse, private: Path, scratch: Path) -> None:
    public = warehouse.root / CATALOG
    shutil.copyfile(private, scratch / CATALOG)
    # A client's log of changes to the old file must never be replayed on the new one.
    public.with_name(f"{CATALOG}.wal").unlink(missing_ok=True)
    move_into_place(scratch / CATALOG, public)
    receipt = _receipt(warehouse, private) + hash_file(private).encode()
    write_whole(private.parent / "swapped", receipt, scratch)
