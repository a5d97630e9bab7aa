"""What the warehouse keeps of a run's plug-ins: their source, and what they defined."""

import ast
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import TypeVar

from pydantic import TypeAdapter

from ...core.columns import Kind
from ...core.definitions import Definitions, from_sources, with_plugins
from ...core.errors import DefinitionError
from ...core.feeds import all_feeds
from ...core.feeds.definition import Feed
from ...core.plugins.plugin import Plugin
from ...core.plugins.source import PluginSource
from ...core.tables import all_tables
from ...core.tables.definition import Table
from ..hashing import hash_json
from ..source_text import without_comments
from .entries import Run, UsedPlugin
from .ledger import Ledger
from .warehouse import Warehouse

SOURCES = "plugins.json"

_SOURCES = TypeAdapter(list[PluginSource])
_Definition = TypeVar("_Definition", Feed, Table)


@cache
def used(plugin: Plugin) -> UsedPlugin:
    assert plugin.source is not None
    return UsedPlugin(
        name=plugin.name,
        source_hash=hash_json({path: _code(text) for path, text in plugin.source.files}),
        feeds=plugin.feeds,
        tables=tuple(table for table in plugin.tables if not table.working),
        sections=tuple(plugin.sections),
        pd_sources=plugin.pd_sources,
        lgd_sources=plugin.lgd_sources,
    )


def source_hashes(plugins: Iterable[UsedPlugin]) -> dict[str, str]:
    return {plugin.name: plugin.source_hash for plugin in plugins}


def attachments_for(definitions: Definitions) -> dict[str, bytes]:
    sources = [plugin.source for plugin in definitions.plugins if plugin.source]
    return {SOURCES: _SOURCES.dump_json(sources, indent=1)} if sources else {}


def stored_definitions(warehouse: Warehouse, run: Run) -> Definitions:
    """This runs the code that is stored with the run, once its hash is found to be the record's."""
    if not run.plugins:
        return from_sources(())
    return from_sources(_SOURCES.validate_json(warehouse.checked_bytes(run, SOURCES)))


def recorded_definitions(run: Run) -> Definitions:
    """Without running any code, and so without stages."""
    return with_plugins(tuple(_inert(plugin.model_dump_json()) for plugin in run.plugins))


def feeds_of(runs: Sequence[Run]) -> dict[str, Feed]:
    own = (feed for run in runs for plugin in run.plugins for feed in plugin.feeds)
    return _beside(all_feeds(), own)


def tables_of(runs: Sequence[Run]) -> dict[str, Table]:
    own = (table for run in runs for plugin in run.plugins for table in plugin.tables)
    return _beside(all_tables(), own)


def require_types_on_record(definitions: Definitions, ledger: Ledger) -> None:
    """One view shows every version of a feed or table, so a column keeps its type."""
    of_feeds = {
        (batch.feed, column, Kind(kind))
        for batch in ledger.batches
        for delivery in batch.deliveries
        for column, (kind, *_) in delivery.instructions.get("columns", {}).items()
    }
    tables = (table for run in ledger.runs for plugin in run.plugins for table in plugin.tables)
    of_tables = {(table.name, c.name, c.kind) for table in tables for c in table.columns}
    for plugin in definitions.plugins:
        today = {
            (d.name, c.name): c.kind for d in (*plugin.feeds, *plugin.tables) for c in d.columns
        }
        for name, column, was in sorted(of_feeds | of_tables, key=str):
            if (kind := today.get((name, column), was)).sql_type != was.sql_type:
                raise DefinitionError(
                    f"The plug-in {plugin.name} makes {name}.{column} Kind.{kind.name}, but the "
                    f"warehouse holds it as Kind.{was.name}. Give the column a new name."
                )


def _beside(
    built_in: Mapping[str, _Definition], own: Iterable[_Definition]
) -> dict[str, _Definition]:
    """A plug-in's as it last was, with any column that it had before."""
    found: dict[str, _Definition] = {}
    for latest in own:
        if (earlier := found.get(latest.name, latest)) != latest:
            dropped = (c for c in earlier.columns if c.name not in latest.names)
            latest = replace(latest, columns=(*latest.columns, *dropped))
        found[latest.name] = latest
    return dict(built_in) | {name: found[name] for name in sorted(found.keys() - built_in.keys())}


@cache
def _inert(record: str) -> Plugin:
    plugin = UsedPlugin.model_validate_json(record)
    sections = dict.fromkeys(plugin.sections)
    return Plugin(
        plugin.name, plugin.feeds, plugin.tables, sections, plugin.pd_sources, plugin.lgd_sources
    )


def _code(text: str) -> str:
    """Without comments, unless Python's parser shows that more than those would go."""

    def statements(source: str) -> str:
        tree = ast.parse(source)
        for node in ast.walk(tree):
            if isinstance(body := getattr(node, "body", None), list):
                body[:] = [each for each in body if not _is_text(each)]
        return ast.dump(tree)

    bare = without_comments(text, ".py")
    try:
        return bare if statements(bare) == statements(text) else text
    except SyntaxError:
        return text


def _is_text(statement: ast.stmt) -> bool:
    value = statement.value if isinstance(statement, ast.Expr) else None
    return isinstance(value, ast.Constant) and isinstance(value.value, str)
