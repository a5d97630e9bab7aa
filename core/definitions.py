"""The feeds, tables and settings that a project has: Lossbook's own, and those of its plug-ins."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from typing import Any, Literal, get_args

from pydantic import Field, create_model

from .choices.pd_sources import PdSource
from .columns import Column
from .errors import DefinitionError, suggestion
from .feeds import all_feeds
from .feeds.definition import Feed
from .plugins.plugin import Plugin, load_plugin
from .plugins.source import PluginSource
from .settings import Settings
from .settings.exposures import LgdSource
from .tables import defined_tables
from .tables.definition import Table
from .tables.explanations import EXPLANATION_TABLES
from .tables.ledger import LEDGER_TABLES

# What `pd_source` and `lgd_source` say of an estimate that comes from none of the sources.
_NO_SOURCES = ("fallback", "past_due", "supervisory", "best_estimate")
_PD_LISTS = (("obligors", "pd_sources"), ("provisions", "unshifted_sources"))
_LGD_LIST = ("exposures", "lgd_sources")


@dataclass(frozen=True, eq=False)
class Definitions:
    feeds: Mapping[str, Feed]
    tables: Mapping[str, Table]
    settings: type[Settings]
    plugins: tuple[Plugin, ...] = ()

    def columns(self, name: str) -> tuple[Column, ...]:
        return (self.feeds.get(name) or self.tables[name]).columns


_EXTENDED: dict[type[Settings], Definitions] = {}


@cache
def built_in() -> Definitions:
    return Definitions(all_feeds(), defined_tables(), Settings)


def definitions_of(settings: Settings) -> Definitions:
    """Those under which these settings were read."""
    return _EXTENDED.get(type(settings)) or built_in()


def from_sources(sources: Iterable[PluginSource]) -> Definitions:
    """This runs their code."""
    return with_plugins(tuple(map(load_plugin, sources)))


@cache
def with_plugins(plugins: tuple[Plugin, ...]) -> Definitions:
    if not plugins:
        return built_in()
    feeds, tables = dict(all_feeds()), dict(defined_tables())
    taken = _names_taken()
    for plugin in plugins:
        for kind, name in _names_of(plugin):
            if (owner := taken.setdefault((kind, name), plugin.name)) != plugin.name:
                raise DefinitionError(
                    f'The plug-in {plugin.name} defines the {kind} "{name}", which {owner} has '
                    "already. Give it another name."
                )
        if both := {f.name for f in plugin.feeds} & {table.name for table in plugin.tables}:
            raise DefinitionError(f"The plug-in {plugin.name} has a feed and a table {min(both)}.")
        feeds |= {feed.name: feed for feed in plugin.feeds}
        tables |= {table.name: table for table in plugin.tables}
    for plugin in plugins:
        for other in (name for feed in plugin.feeds for name in feed.references.values()):
            if other not in feeds:
                raise DefinitionError(
                    f'The plug-in {plugin.name} refers to the feed "{other}", which there is not. '
                    + suggestion(other, feeds)
                )
    definitions = Definitions(feeds, tables, _settings_with(plugins), plugins)
    _EXTENDED[definitions.settings] = definitions
    return definitions


def built_in_part(recorded: Mapping[str, Any]) -> dict[str, Any]:
    """A run's settings without its plug-ins' sections, and without the lists that name sources."""
    own = {name: value for name, value in recorded.items() if name in Settings.model_fields}
    for section, setting in (*_PD_LISTS, _LGD_LIST):
        own[section] = {name: value for name, value in own[section].items() if name != setting}
    return own


def _names_of(plugin: Plugin) -> Iterator[tuple[str, str]]:
    yield from (("feed or table", each.name) for each in (*plugin.feeds, *plugin.tables))
    yield from (("section of settings", name) for name in plugin.sections)
    yield from (("source", name) for name in (*plugin.pd_sources, *plugin.lgd_sources))


def _names_taken() -> dict[tuple[str, str], str]:
    of_the_record = (table.name for table in (*LEDGER_TABLES, *EXPLANATION_TABLES))
    names = {
        "feed or table": (*all_feeds(), *defined_tables(), *of_the_record),
        "section of settings": (*Settings.model_fields, *dir(Settings), "profiles"),
        "source": (*PdSource, *get_args(LgdSource), *_NO_SOURCES),
    }
    return {(kind, str(name)): "Lossbook" for kind, some in names.items() for name in some}


class _ObligorsOwn(StrEnum):
    """A plug-in's source of PDs serves where a `PdSource` does. Its subjects are obligors."""

    @property
    def by_rating(self) -> bool:
        return False


class _WithPlugins(Settings):
    def __reduce__(self) -> tuple[Any, ...]:
        """Another process builds the same class from the plug-ins' source."""
        sources = [plugin.source for plugin in definitions_of(self).plugins]
        return _restored, (sources, self.model_dump(mode="json"))


def _restored(sources: Sequence[PluginSource], values: dict[str, Any]) -> Settings:
    return from_sources(sources).settings.model_validate(values)


def _settings_with(plugins: Sequence[Plugin]) -> type[Settings]:
    fields: dict[str, Any] = {
        name: (model, model()) if model else (dict[str, Any], Field(default_factory=dict))
        for plugin in plugins
        for name, model in plugin.sections.items()
    }
    if names := [name for plugin in plugins for name in plugin.pd_sources]:
        own: Any = _ObligorsOwn("PluginPdSource", {name.upper(): name for name in names})  # pyright: ignore[reportCallIssue]
        fields |= {place[0]: _with_choices(*place, PdSource | own) for place in _PD_LISTS}
    if names := [name for plugin in plugins for name in plugin.lgd_sources]:
        choices = Literal[(*get_args(LgdSource), *names)]  # pyright: ignore[reportInvalidTypeForm]
        fields[_LGD_LIST[0]] = _with_choices(*_LGD_LIST, choices)
    return create_model("Settings", __base__=_WithPlugins, **fields)


def _with_choices(section: str, setting: str, choices: Any) -> tuple[Any, Any]:
    """The type and the default of a section in which one list takes other choices."""
    base: Any = Settings.model_fields[section].annotation
    field: Any = {setting: (tuple[choices, ...], base.model_fields[setting])}
    model = create_model(base.__name__, __base__=base, **field)
    return model, model()
