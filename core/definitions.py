"""The feeds, tables and settings that a project has."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from .columns import Column
from .feeds import all_feeds
from .feeds.definition import Feed
from .settings import Settings
from .tables import defined_tables
from .tables.definition import Table


@dataclass(frozen=True, eq=False)
class Definitions:
    feeds: Mapping[str, Feed]
    tables: Mapping[str, Table]
    settings: type[Settings]

    def columns(self, name: str) -> tuple[Column, ...]:
        return (self.feeds.get(name) or self.tables[name]).columns


@cache
def built_in() -> Definitions:
    return Definitions(all_feeds(), defined_tables(), Settings)
