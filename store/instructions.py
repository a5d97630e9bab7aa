"""Everything besides its bytes that decides how a file is read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..core.errors import SettingsError
from ..core.feeds import all_feeds
from ..core.feeds.definition import Feed
from ..core.project import Project
from ..core.settings.sources import Limits, Source
from ..core.text_files import read_text
from .hashing import hash_bytes, hash_json
from .warehouse.entries import Delivery

READER = 2
"""Raise it when a correction changes the rows that some file gives. Every file that was read
before is then read again, once."""


@dataclass(frozen=True)
class Instructions:
    feed: Feed
    source: Source
    limits: Limits
    base_currency: str
    sql: str | None
    lookups: Mapping[str, tuple[str, bytes]]
    """By table: the name and content of its file."""

    def record(self) -> dict[str, Any]:
        """What goes into the manifest."""
        return self._layout() | {
            "settings": self.source.model_dump(
                mode="json", exclude_defaults=True, exclude={"path"}
            ),
            "reader": READER,
            "base_currency": self.base_currency,
            "sql": self.sql,
            "lookups": {table: hash_bytes(data) for table, (_, data) in self.lookups.items()},
        }

    def digest(self) -> str:
        return hash_json([self.record(), self.feed.names])

    def are_those_of(self, delivery: Delivery) -> bool:
        """Whether it was read under the same settings, by whichever reader."""
        return delivery.instructions | {"reader": READER} == self.record()

    def _layout(self) -> dict[str, Any]:
        """A plug-in's feed can be defined anew at any time, where ours change with `READER`."""
        feed = self.feed
        if feed.name in all_feeds():
            return {}
        columns = {c.name: [c.kind.value, c.optional, c.default] for c in feed.columns}
        layout = [feed.date, [*feed.key], [*(feed.wide or ())], feed.numeric_segments]
        return {"columns": columns, "layout": layout}


def is_outdated(delivery: Delivery) -> bool:
    return delivery.sha256 is not None and delivery.instructions.get("reader", 1) < READER


def recorded_instructions(
    delivery: Delivery, feed: Feed, limits: Limits, raw: Callable[[str], bytes]
) -> Instructions:
    """Those that it was read under. `raw` gives a delivered file by its hash."""
    record = delivery.instructions
    source = Source.model_validate(record["settings"])
    lookups = {t: (source.lookups[t], raw(sha256)) for t, sha256 in record["lookups"].items()}
    return Instructions(feed, source, limits, record["base_currency"], record["sql"], lookups)


def instructions_for(project: Project, feed: Feed, source: Source) -> Instructions:
    def existing(setting: str, name: str) -> Path:
        path = project.root / name
        if not path.is_file():
            raise SettingsError(
                f'lossbook.toml: {setting} under [feeds.{feed.name}] is "{name}", but {path} is '
                "not a file. Give a path from the project's folder."
            )
        return path

    return Instructions(
        feed,
        source,
        project.settings.limits,
        project.settings.base_currency,
        None if source.sql is None else read_text(existing("sql", source.sql)),
        {
            table: (name, existing(f"lookups.{table}", name).read_bytes())
            for table, name in source.lookups.items()
        },
    )
