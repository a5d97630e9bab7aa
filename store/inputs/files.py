"""Which files belong to which feed."""

import glob
import os
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from fnmatch import fnmatch
from pathlib import Path, PurePath

from ...core.definitions import definitions_of
from ...core.feeds.definition import Feed
from ...core.settings import Settings
from ...core.settings.sources import Source

# Unfinished downloads, editors' copies, and the notes and markers that travel with data.
_NOT_DATA = (
    *(".tmp", ".part", ".partial", ".filepart", ".crdownload", ".bak", ".swp", "~"),
    *(".md", ".sql", ".toml", ".done", ".ok", ".md5", ".sha256", ":zone.identifier"),
)


def sources_of(name: str, feed: Feed, settings: Settings) -> list[Source]:
    """The feed's sources that take a file of this name. Each reads it on its own."""
    return [source for source in settings.sources(feed) if _takes(source, name, feed, settings)]


def find_files(data_dir: Path, feed: Feed, settings: Settings) -> list[str]:
    """Names from the data folder, with `/` on every system."""
    patterns = {p for source in settings.sources(feed) for p in source.path or ("*",)}
    names = {
        _plain(name)
        for pattern in patterns
        for name in (pattern, *glob.glob(pattern, root_dir=data_dir, recursive=True))  # noqa: PTH207
        if (data_dir / name).is_file()
    }
    return sorted(name for name in names if sources_of(name, feed, settings))


def strays(data_dir: Path, settings: Settings) -> Iterator[str]:
    """Warnings of files that no feed reads, though they are named much like one."""
    feeds = definitions_of(settings).feeds
    for path in sorted(data_dir.glob("*.*")):
        if _is_litter(path.name) or any(sources_of(path.name, f, settings) for f in feeds.values()):
            continue
        stem = path.name.partition(".")[0].lower().rstrip("0123456789-_ ")
        for name in get_close_matches(stem, feeds.keys() - settings.feeds, n=1, cutoff=0.8):
            yield (
                f'{path.name} is not read. If it is the {name} feed, set path = "{path.name}" '
                f"under [feeds.{name}]."
            )


def _takes(source: Source, name: str, feed: Feed, settings: Settings) -> bool:
    if source.path is None:
        owners = [
            other for other in definitions_of(settings).feeds if name.lower().startswith(other)
        ]
        in_folder = "/" not in name and "." in name and not _is_litter(name)
        return in_folder and max(owners, key=len, default=None) == feed.name
    return any(
        name == pattern or (not _is_litter(name) and _fits(name.split("/"), pattern.split("/")))
        for pattern in map(_plain, source.path)
    )


def _plain(name: str) -> str:
    return PurePath(os.path.normpath(name)).as_posix()


def _is_litter(name: str) -> bool:
    base = name.rpartition("/")[2].lower()
    return base.startswith((".", "~$")) or base.endswith(_NOT_DATA)


def _fits(parts: Sequence[str], pattern: Sequence[str]) -> bool:
    if not pattern:
        return not parts
    if pattern[0] == "**":
        return any(_fits(parts[skipped:], pattern[1:]) for skipped in range(len(parts) + 1))
    return bool(parts) and fnmatch(parts[0], pattern[0]) and _fits(parts[1:], pattern[1:])
