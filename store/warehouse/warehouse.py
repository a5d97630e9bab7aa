"""Opens a warehouse, reads its ledger, and commits to it."""

import getpass
import json
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from filelock import FileLock, Timeout

from ...core.errors import WarehouseError
from ..hashing import hash_bytes, hash_file
from .durable import move_into_place, sync, write_whole, writing
from .entries import FORMAT, MANIFEST, Entry, new_id, now, seal, unseal
from .head import Head, lost_head, read_head, write_head
from .ledger import Ledger, chain_faults

ENTRY_FOLDERS = ("inputs/*/*", "runs/*/*", "approvals/*", "explanations/*")
_E = TypeVar("_E", bound=Entry)


def current_user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return f"uid {os.getuid()}"


@dataclass(frozen=True)
class Warehouse:
    root: Path

    @classmethod
    def open(cls, root: Path) -> "Warehouse":
        """An empty or absent folder is a warehouse with no entries. Nothing is written."""
        marker = root / "format.json"
        try:
            found = json.loads(marker.read_bytes())["format"]
        except FileNotFoundError:
            if (root / "runs").exists() and not marker.exists():
                raise WarehouseError(f"{marker} is missing. Restore it from a backup.") from None
            found = FORMAT
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise WarehouseError(
                f"{marker} cannot be read ({error}). Check warehouse_dir, or restore the file."
            ) from None
        if found != FORMAT:
            raise WarehouseError(
                f"The warehouse at {root} has format {found}, and this Lossbook reads format "
                f"{FORMAT}. A newer release wrote it: upgrade Lossbook. Nothing is changed."
            )
        return cls(root.resolve())

    def ledger(self) -> Ledger:
        ledger = self._scan()
        # A scan takes no lock, so it can pass a folder just before a commit fills it.
        while ledger.faults and (again := self._scan()) != ledger:
            ledger = again
        return ledger

    def checked_file(self, entry: Entry, name: str) -> Path:
        """The path of a stored file, which must be what its manifest says."""
        path = self.root / entry.folder / name
        try:
            intact = _file_hash(path, _stamp(path)) == entry.files[name]
        except OSError:
            intact = False
        if not intact:
            raise WarehouseError(
                f"{path} is changed or missing. Run lossbook verify, and restore it from a backup."
            )
        return path

    def check(self, *entries: Entry) -> None:
        """Every file of those entries must be what its manifest says."""
        for entry in entries:
            for name in entry.files:
                self.checked_file(entry, name)

    def checked_bytes(self, entry: Entry, name: str) -> bytes:
        """The very bytes that have the hash on record, whatever becomes of the file meanwhile."""
        data = (path := self.checked_file(entry, name)).read_bytes()
        if hash_bytes(data) != entry.files[name]:
            raise WarehouseError(f"{path} changed as it was read. Run lossbook verify.")
        return data

    @contextmanager
    def lock(self, name: str) -> Iterator[None]:
        """The system releases it if the process dies."""
        with ExitStack() as held:
            with writing(self.root):
                (self.root / ".locks").mkdir(parents=True, exist_ok=True)
                held.enter_context(FileLock(self.root / ".locks" / name))
            yield

    @contextmanager
    def staging(self) -> Iterator[Path]:
        """An empty folder on the warehouse's disk. Its parent is for scratch files."""
        scratch = self.root / ".staging" / new_id()
        with writing(self.root), ExitStack() as held:
            held.callback(shutil.rmtree, scratch, ignore_errors=True)
            with self.lock("commit"):
                self._remove_abandoned_staging()
                (scratch / "entry").mkdir(parents=True)
                held.enter_context(FileLock(scratch / "in-use"))
                if not (marker := self.root / "format.json").exists():
                    write_whole(marker, json.dumps({"format": FORMAT}).encode() + b"\n", scratch)
            yield scratch / "entry"

    def commit(self, staged: Path, draft: Callable[[Ledger], _E]) -> _E:
        """Add the staged folder to the ledger. `draft` gives its entry, once nothing can change.

        If it gives an entry that is already committed, nothing is added.
        """
        files = {path.name: hash_file(path) for path in sorted(staged.iterdir())}
        for name in files:
            sync(staged / name)
        with self.lock("commit"):
            ledger = self.ledger().require_whole()
            if (entry := draft(ledger)).hash:
                return entry
            times = [e.committed_at + timedelta(microseconds=1) for e in ledger.entries[-1:]]
            link = {"sequence": ledger.sequence + 1, "previous": ledger.head, "files": files}
            entry = entry.model_copy(update=link | {"committed_at": max([now(), *times])})
            manifest = seal(entry)
            entry = entry.model_copy(update={"hash": unseal(manifest).hash})
            write_whole(staged / MANIFEST, manifest, staged.parent)
            # So that HEAD is never absent, nor more than one entry behind, wherever this stops.
            if (noted := read_head(self.root)) is None or noted.hash != ledger.head:
                write_head(self.root, ledger.entries[-1:], staged.parent)
            move_into_place(staged, self.root / entry.folder)
            # The entry stands without this note, which only shows if the last one is removed.
            with suppress(OSError):
                write_head(self.root, [entry], staged.parent)
        return entry

    def restore_head(self, kept: str) -> bool:
        """Write HEAD again if that is all that is wrong, and the chain ends in the hash `kept`."""
        if (ledger := self.ledger()).head != kept or not ledger.faults:
            return False
        with self.staging() as folder, self.lock("commit"):
            ledger = self.ledger()
            lost = lost_head(self.root, ledger.entries)
            if restorable := ledger.head == kept and ledger.faults == (lost,):
                write_head(self.root, ledger.entries[-1:], folder.parent)
        return restorable

    def _remove_abandoned_staging(self) -> None:
        for scratch in self.root.glob(".staging/*"):
            with suppress(Timeout, OSError):
                with FileLock(scratch / "in-use", timeout=0):
                    pass
                shutil.rmtree(scratch)

    def _scan(self) -> Ledger:
        noted = read_head(self.root) or Head()
        entries, faults = [], []
        for folder in sorted(f for pattern in ENTRY_FOLDERS for f in self.root.glob(f"{pattern}/")):
            place = folder.relative_to(self.root).as_posix()
            try:
                entry = _entry(folder / MANIFEST, _stamp(folder / MANIFEST))
            except OSError as error:
                faults.append(f"{place}/{MANIFEST} is missing or unreadable: {error.strerror}.")
            except ValueError:
                faults.append(f"{place}/{MANIFEST} is changed: it does not match its own hash.")
            else:
                if entry.folder == place:
                    entries.append(entry)
                else:
                    faults.append(f"{place} is inserted: its manifest is that of {entry.folder}.")
        ordered = tuple(sorted(entries, key=lambda entry: entry.sequence))
        if not faults and noted.hash and all(entry.hash != noted.hash for entry in ordered):
            what = "changed" if (self.root / noted.folder).exists() else "missing"
            faults.append(f"{noted.folder} is {what}: HEAD names it as entry {noted.sequence}.")
        faults += list(chain_faults(ordered, len(faults), noted.hash))
        return Ledger(ordered, (*faults, *filter(None, [lost_head(self.root, ordered)])))


def _stamp(path: Path) -> tuple[int, ...]:
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


# A backfill reads the same files for every date. The stamp tells if one has been touched.
@lru_cache(maxsize=100_000)
def _entry(path: Path, _stamp: tuple[int, ...]) -> Entry:
    return unseal(path.read_bytes())


@lru_cache(maxsize=100_000)
def _file_hash(path: Path, _stamp: tuple[int, ...]) -> str:
    return hash_file(path)
