"""What a plug-in defines."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from types import ModuleType
from typing import Literal

from ..columns import Column, Kind
from ..discovery import discover
from ..errors import DefinitionError, suggestion
from ..feeds.definition import Feed
from ..settings.section import Section
from ..tables.definition import Table
from ..tables.ledger import OF_EVERY_INPUT, OF_EVERY_RUN
from .importing import import_plugin
from .source import PluginSource

_NAME = re.compile(r"[a-z][a-z0-9_]{0,59}")


@dataclass(frozen=True)
class SettingsSection:
    name: str
    model: type[Section]


def settings_section(name: str) -> Callable[[type[Section]], SettingsSection]:
    """Declare a `Section` as `[name]` in lossbook.toml. Each of its settings needs a default."""
    return lambda model: SettingsSection(name, model)


@dataclass(frozen=True)
class EstimateSource:
    """A name for `obligors.pd_sources` or `exposures.lgd_sources`, and the stage behind it."""

    name: str
    term: Literal["pd", "lgd"]
    stage: object


@dataclass(frozen=True, eq=False)
class Plugin:
    """One that has no `source` is known from a run's record, and none of its code has been run."""

    name: str
    feeds: tuple[Feed, ...]
    tables: tuple[Table, ...]
    sections: Mapping[str, type[Section] | None]
    pd_sources: tuple[str, ...]
    lgd_sources: tuple[str, ...]
    source: PluginSource | None = None
    modules: tuple[ModuleType, ...] = field(default=(), repr=False)


@cache
def load_plugin(source: PluginSource) -> Plugin:
    """This runs its code."""
    modules = import_plugin(source)
    try:
        estimates = discover(modules, EstimateSource).values()
        sections = discover(modules, SettingsSection).values()
        plugin = Plugin(
            source.name,
            tuple(discover(modules, Feed).values()),
            tuple(discover(modules, Table).values()),
            {section.name: section.model for section in sections},
            tuple(each.name for each in estimates if each.term == "pd"),
            tuple(each.name for each in estimates if each.term == "lgd"),
            source,
            tuple(modules),
        )
        if problem := next(_problems(plugin), None):
            raise DefinitionError(problem)
    except DefinitionError as error:
        raise DefinitionError(f"The plug-in {source.name} cannot be loaded. {error}") from None
    return plugin


def _problems(plugin: Plugin) -> Iterator[str]:
    yield from _badly_named([*plugin.sections, *plugin.pd_sources, *plugin.lgd_sources])
    for name, model in plugin.sections.items():
        if not (isinstance(model, type) and issubclass(model, Section)):
            yield f"The settings [{name}] must be a subclass of Section."
        elif required := [key for key, info in model.model_fields.items() if info.is_required()]:
            yield f"The setting {name}.{required[0]} has no default. Give it one, if only None."
    for table in plugin.tables:
        yield from _of_columns(table, {"key": table.key}, OF_EVERY_RUN)
        if table.audit:
            yield f"The table {table.name} is an audit table, which only Lossbook writes."
    for feed in plugin.feeds:
        singles = (feed.date, feed.measured_by, feed.quote)
        named = {"key": feed.key, "series": feed.series or (), "amounts": feed.amounts}
        named |= {"references": tuple(feed.references), "wide": feed.wide or ()}
        named |= {"date, measured_by or quote": tuple(name for name in singles if name)}
        yield from _of_columns(feed, named, OF_EVERY_INPUT)
        if feed.column(feed.date).kind is not Kind.DATE:
            yield f"The date of {feed.name}, {feed.date}, must be of the kind DATE."


def _of_columns(
    owner: Feed | Table, named: Mapping[str, tuple[str, ...]], added: Iterable[Column]
) -> Iterator[str]:
    columns = owner.columns
    if not isinstance(columns, tuple) or not all(
        isinstance(column, Column) and isinstance(column.kind, Kind) for column in columns
    ):
        yield f"The columns of {owner.name} must be a tuple of Column, each with a Kind."
    yield from _badly_named([owner.name, *owner.names])
    names = [*owner.names, *(column.name for column in added)]
    if twice := [name for name in owner.names if names.count(name) > 1]:
        yield f"{owner.name} has the column {twice[0]} twice, or Lossbook adds it. Rename it."
    for role, chosen in named.items():
        if not isinstance(chosen, tuple):
            yield f'The {role} of {owner.name} must be a tuple, as in ("obligor_id",).'
        elif unknown := [name for name in chosen if name not in owner.names]:
            advice = suggestion(unknown[0], owner.names)
            yield f'The {role} of {owner.name} names "{unknown[0]}", which is no column. {advice}'


def _badly_named(names: Iterable[str]) -> Iterator[str]:
    """They become names of files and of SQL tables."""
    for name in names:
        if not _NAME.fullmatch(str(name)):
            yield f'"{name}" cannot be a name. Use lower-case letters, digits and underscores.'
