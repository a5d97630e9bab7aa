"""The order of work, which follows from what each stage reads and writes."""

from collections.abc import Collection, Iterable
from graphlib import CycleError, TopologicalSorter

from ...core.definitions import Definitions
from ...core.errors import DefinitionError, suggestion
from .contracts import check_declaration
from .stage import Stage


class Graph:
    """To build one checks every declaration."""

    def __init__(self, stages: Iterable[Stage], definitions: Definitions) -> None:
        self.definitions = definitions
        named = {stage.name: stage for stage in sorted(stages, key=lambda stage: stage.name)}
        for stage in named.values():
            check_declaration(stage, definitions)
        earlier = {
            name: tuple(
                other.name
                for other in named.values()
                if other is not stage and set(other.writes) & set(stage.reads)
            )
            for name, stage in named.items()
        }
        try:
            order = list(TopologicalSorter(earlier).static_order())
        except CycleError as error:
            raise DefinitionError(
                f"These stages each read what the one before writes, so none can go first: "
                f"{', '.join(error.args[1])}. Have one of them read an earlier table."
            ) from None
        self.stages = tuple(named[name] for name in order)
        self._named = named
        self._writers = {
            name: tuple(stage for stage in self.stages if name in stage.writes)
            for name in (*definitions.feeds, *definitions.tables)
        }

    def stage(self, name: str) -> Stage:
        if name not in self._named:
            raise DefinitionError(f'There is no stage "{name}". {suggestion(name, self._named)}')
        return self._named[name]

    def writers(self, name: str) -> tuple[Stage, ...]:
        """In order. A feed has none."""
        if name not in self._writers:
            advice = suggestion(name, self._writers)
            raise DefinitionError(f'There is no feed or table "{name}". {advice}')
        return self._writers[name]

    def behind(
        self, tables: Iterable[str], given: Collection[str] = (), done: Collection[str] = ()
    ) -> list[Stage]:
        """In order: the stages that write these tables, and all that they draw on.

        The search stops at tables that are `given` and at stages that are `done`.
        """
        wanted = {name for name in tables if self.writers(name)}.difference(given)
        chosen = []
        for stage in reversed(self.stages):
            if stage.name not in done and wanted.intersection(stage.writes):
                wanted.update(name for name in stage.reads if name not in given)
                chosen.append(stage)
        return chosen[::-1]

    def reached_by(self, names: Iterable[str]) -> list[Stage]:
        """In order: the stages that read these feeds or tables, and all that draw on them."""
        changed, chosen = set(names), []
        for stage in self.stages:
            if changed.intersection(stage.reads):
                changed.update(stage.writes)
                chosen.append(stage)
        return chosen
