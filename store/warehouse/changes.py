"""What differs between two runs of one date: the answer to "why was it restated?"."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ...core.settings import material
from .entries import Run, UsedPlugin
from .plugins import source_hashes


def changes_between(before: Run, after: Run) -> Iterator[str]:
    hashes = [{name: feed.content_hash for name, feed in r.inputs.items()} for r in (before, after)]
    yield from changed_feeds(*hashes)
    yield from changed_settings(material(before.settings), material(after.settings))
    if before.suites != after.suites:
        yield "the project's suites"
    yield from changed_plugins(before.plugins, after.plugins)
    if before.code.source_hash != after.code.source_hash:
        yield "code"


def changed_feeds(before: Mapping[str, str], after: Mapping[str, str]) -> list[str]:
    return [name for name in sorted({*before, *after}) if before.get(name) != after.get(name)]


def changed_plugins(before: Iterable[UsedPlugin], after: Iterable[UsedPlugin]) -> list[str]:
    return [f"the plug-in {name}" for name in changed_feeds(*map(source_hashes, (before, after)))]


def changed_settings(before: Any, after: Any, place: str = "") -> Iterator[str]:
    if isinstance(before, dict) and isinstance(after, dict):
        for key in sorted({*before, *after}):
            yield from changed_settings(before.get(key), after.get(key), f"{place}.{key}")
    elif before != after:
        yield f"{place[1:]} from {json.dumps(before)} to {json.dumps(after)}"
