"""Checks every stored file against the chain of manifests."""

from collections.abc import Iterator
from pathlib import Path

from ...core.progress import counting
from ..hashing import hash_file
from .entries import MANIFEST, Entry
from .ledger import Ledger
from .raw import is_intact, raw_path
from .warehouse import ENTRY_FOLDERS, Warehouse

# What file managers leave in any folder that they show.
_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}


def faults_of_record(warehouse: Warehouse, ledger: Ledger) -> Iterator[str]:
    yield from ledger.faults
    for entry in counting(ledger.entries, "entries"):
        yield from _faults_of_entry(warehouse.root / entry.folder, entry)
    for pattern in ("inputs/*", "runs/*", *ENTRY_FOLDERS):
        for path in sorted(warehouse.root.glob(pattern)):
            if not path.is_dir() and path.name not in _LITTER:
                yield f"{path.relative_to(warehouse.root).as_posix()} is inserted."
    yield from _faults_of_raw_files(warehouse.root, ledger)


def _faults_of_entry(folder: Path, entry: Entry) -> Iterator[str]:
    present = {path.name for path in folder.iterdir()} - {MANIFEST} - _LITTER
    for name in sorted(present | set(entry.files)):
        if name not in entry.files:
            yield f"{entry.folder}/{name} is inserted: the manifest does not list it."
        elif not (folder / name).is_file():
            yield f"{entry.folder}/{name} is missing."
        elif hash_file(folder / name) != entry.files[name]:
            yield f"{entry.folder}/{name} is changed: it does not have the hash in the manifest."


def _faults_of_raw_files(root: Path, ledger: Ledger) -> Iterator[str]:
    """An intact file that no batch lists is what an interrupted ingest leaves, and is no fault."""
    listed = {
        raw_path(root, sha256): delivery.file
        for batch in ledger.batches
        for delivery in batch.deliveries
        for sha256 in (delivery.sha256, *delivery.instructions.get("lookups", {}).values())
        if sha256
    }
    for path in counting(sorted({*listed, *root.glob("raw/*")}), "delivered files"):
        if path.name in _LITTER or is_intact(path):
            continue
        if path not in listed:
            yield f"raw/{path.name} is inserted."
        else:
            what = "changed" if path.exists() else "missing"
            yield f"raw/{path.name}, delivered with {listed[path]}, is {what}."
