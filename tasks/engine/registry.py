"""Finds the stages, so that no list of them is kept by hand."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from ...core.definitions import Definitions, built_in
from ...core.discovery import discover, of_each_subject
from ...core.errors import DefinitionError
from ...core.plugins.plugin import EstimateSource, Plugin
from .contracts import check_declaration
from .graph import Graph
from .stage import Stage

_STEPS = ("ingest", "select", "validate", "check_results", "publish", "record", "catalog", "report")


def built_in_graph() -> Graph:
    return graph_of(built_in())


@cache
def graph_of(definitions: Definitions) -> Graph:
    stages = discover(of_each_subject("stages"), Stage)
    for plugin in definitions.plugins:
        try:
            for stage in _stages_of(plugin, definitions):
                if stage.name in (*stages, *_STEPS):
                    raise DefinitionError(f"There is a stage {stage.name} already. Rename it.")
                stages[stage.name] = replace(stage, plugin=plugin.name)
        except DefinitionError as error:
            raise DefinitionError(f"The plug-in {plugin.name} cannot be loaded. {error}") from None
    return Graph(stages.values(), definitions)


def _stages_of(plugin: Plugin, definitions: Definitions) -> Iterator[Stage]:
    assert plugin.source is not None, "its code has not been loaded"
    for stage in discover(plugin.modules, Stage).values():
        check_declaration(stage, definitions)
        if taken := [n for n in stage.writes if n in built_in().tables and n != "fallbacks"]:
            raise DefinitionError(
                f"Stage {stage.name} writes {taken[0]}, which is Lossbook's own. Define a table "
                "for it, or use pd_source or lgd_source."
            )
        yield stage
    for source in discover(plugin.modules, EstimateSource).values():
        assert isinstance(source.stage, Stage)
        check_declaration(source.stage, definitions)
        yield source.stage
