"""Builds the next `warehouse.duckdb` beside the present one, and swaps it in.

No command takes anything from that file. So a client that holds it open blocks no command, and
what a client has altered is gone with the next swap.
"""

import json
import logging
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from ...core.errors import CatalogBehind, WarehouseError
from ...core.progress import working_on
from ..hashing import hash_file
from ..warehouse.durable import move_into_place, write_whole, writing
from ..warehouse.entries import now
from ..warehouse.ledger import Ledger
from ..warehouse.warehouse import Warehouse
from .contents import build_catalog, builder

log = logging.getLogger("lossbook")

CATALOG = "warehouse.duckdb"
CLIENTS_LOG = f"{CATALOG}.wal"
_RECEIPT = Path(".catalog/swapped")
_WIPED_OUT = Path(".catalog/wiped_out")


@dataclass(frozen=True)
class _Receipt:
    """What was last swapped in. It only spares work: a false one puts nothing into a catalog."""

    builder: str
    folder: str
    head: str
    stamp: str
    sha256: str


@working_on("building the catalog")
def refresh_catalog(warehouse: Warehouse, *, anew: bool = False) -> None:
    """Make `warehouse.duckdb` show the record. Cheap if it does, unless it is to be built `anew`.

    A damaged record is never shown: the catalog may be all that remembers what it has lost.
    """
    root = warehouse.root
    try:
        ledger = warehouse.ledger()
        if not (ledger.entries or ledger.faults) or (not anew and _is_swapped_in(root, ledger)):
            return
        with warehouse.lock("catalog"), warehouse.staging() as scratch:
            ledger = warehouse.ledger().require_whole()
            if anew or not _is_swapped_in(root, ledger):
                surprise = None if anew else _surprise(root, ledger)
                build_catalog(scratch / CATALOG, root, ledger, public=True)
                if surprise:
                    with writing(root):
                        (root / _WIPED_OUT).parent.mkdir(exist_ok=True)
                        with (root / _WIPED_OUT).open("a", encoding="utf-8") as notes:
                            notes.write(f"At {now():%Y-%m-%d %H:%M:%S} UTC: {surprise}\n")
                _swap_in(root, ledger, scratch)
                if surprise:
                    log.warning("%s", surprise)
    except WarehouseError as error:
        raise CatalogBehind(
            f"All that is committed stands, but {CATALOG} is not replaced, so SQL clients see an "
            f"earlier state. {error} The next command tries again."
        ) from error


def catalog_error(warehouse: Warehouse) -> str | None:
    """`refresh_catalog`, for a caller that has more to do: why it failed, if it did."""
    try:
        refresh_catalog(warehouse)
    except CatalogBehind as error:
        return str(error)
    return None


def last_shown(warehouse: Warehouse) -> str | None:
    """The head hash of the record when the catalog was last swapped in, if that is noted."""
    return noted.head if (noted := _receipt(warehouse.root)) else None


def take_wiped_out(warehouse: Warehouse) -> list[str]:
    """What swaps have found wrong with the catalog since a user who may write last asked."""
    notes = []
    with suppress(OSError, WarehouseError):
        notes = (warehouse.root / _WIPED_OUT).read_text("utf-8", "replace").splitlines()
        with warehouse.lock("catalog"):
            notes = (warehouse.root / _WIPED_OUT).read_text("utf-8", "replace").splitlines()
            (warehouse.root / _WIPED_OUT).unlink()
    return notes


def _receipt(root: Path) -> _Receipt | None:
    try:
        return _Receipt(**json.loads((root / _RECEIPT).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None


def _stamp(root: Path) -> str:
    status = (root / CATALOG).stat()
    return f"{status.st_size} {status.st_mtime_ns}"


def _has_edits_in_log(root: Path) -> bool:
    return (root / CLIENTS_LOG).is_file() and (root / CLIENTS_LOG).stat().st_size > 0


def _is_swapped_in(root: Path, ledger: Ledger) -> bool:
    with suppress(OSError):
        if (noted := _receipt(root)) and not _has_edits_in_log(root):
            due = builder(), str(root), ledger.head, _stamp(root)
            return (noted.builder, noted.folder, noted.head, noted.stamp) == due
    return False


def _surprise(root: Path, ledger: Ledger) -> str | None:
    """What the swap is about to wipe out, and `verify` must still learn of."""
    if (noted := _receipt(root)) is None:
        return None
    if all(entry.hash != noted.head for entry in ledger.entries):
        return (
            f"{CATALOG} showed an entry with the hash {noted.head}, which the record does not "
            "have: the chain is cut short or rewritten, or restored from an earlier backup."
        )
    with suppress(OSError):
        if _has_edits_in_log(root) or hash_file(root / CATALOG) != noted.sha256:
            return f"{CATALOG} was changed by a client, and is built again from the record."
    return None


def _swap_in(root: Path, ledger: Ledger, scratch: Path) -> None:
    sha256 = hash_file(scratch / CATALOG)
    # A client's log of changes to the old file must never be replayed on the new one.
    (root / CLIENTS_LOG).unlink(missing_ok=True)
    move_into_place(scratch / CATALOG, root / CATALOG)
    with suppress(OSError):  # The swap stands without the rest.
        receipt = _Receipt(builder(), str(root), ledger.head, _stamp(root), sha256)
        write_whole(root / _RECEIPT, json.dumps(asdict(receipt)).encode(), scratch)
        for left_by_an_earlier_release in (root / _RECEIPT).parent.glob("*.duckdb*"):
            left_by_an_earlier_release.unlink()
