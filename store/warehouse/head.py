"""HEAD names the last entry. Without it, a chain that is cut short would look whole."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from .durable import write_whole
from .entries import Batch, Entry

_HEAD = "HEAD"


class Head(NamedTuple):
    """By default, that of a warehouse whose first commit is under way."""

    sequence: int = 0
    hash: str = ""
    folder: str = ""


def read_head(root: Path) -> Head | None:
    try:
        if (words := (root / _HEAD).read_text(encoding="utf-8").split()) == ["0"]:
            return Head()
        number, digest, folder = words
        return Head(int(number), digest, folder)
    except (OSError, ValueError):
        return None


def write_head(root: Path, last: Sequence[Entry], scratch: Path) -> None:
    """`last` holds the last entry, if there is one."""
    note = next((f"{entry.sequence} {entry.hash} {entry.folder}" for entry in last), "0")
    write_whole(root / _HEAD, f"{note}\n".encode(), scratch)


def lost_head(root: Path, entries: Sequence[Entry]) -> str | None:
    """The fault, if HEAD does not vouch for the end of the chain. A crash leaves it one behind.

    Call it after reading the entries, so that no commit in between can make HEAD look behind.
    """
    if not entries:
        return None
    if noted := read_head(root):
        number = next((e.sequence for e in entries if e.hash == noted.hash), noted.sequence)
        if number >= entries[-1].sequence - 1:
            return None
        what = f"names entry {number} of {entries[-1].sequence}"
    elif (root / _HEAD).exists():
        what = "cannot be read"
    elif _stopped_in_first_commit(root, entries):
        return None
    else:
        what = "is missing"
    return (
        f"HEAD {what}, so the last entries may have been removed. If you have kept the last head "
        "hash elsewhere, lossbook verify --head HASH writes HEAD again."
    )


def _stopped_in_first_commit(root: Path, entries: Sequence[Entry]) -> bool:
    """A warehouse from release 1 has no HEAD until its first batch is in."""
    first, *later = entries
    return not later and isinstance(first, Batch) and not (root / "runs").exists()
