"""The one evaluator. A run, a shock, a what-if and each step of `explain` go through it."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property, lru_cache, partial
from typing import Any

import pandas as pd
import pyarrow as pa
from threadpoolctl import ThreadpoolController

from ...core.errors import DefinitionError, WarehouseError, suggestion
from ...core.frames import Frames, empty_frame, to_arrow
from ...core.memory import give_back_memory
from ...core.settings import Settings
from .changes import Changes
from .content import Content, FeedContent, MergedContent, in_key_order
from .contracts import call
from .graph import Graph
from .keys import stage_key
from .settings import only, with_values
from .stage import Inputs, Skip, Stage, UndeclaredInput


@dataclass(frozen=True)
class Outcome:
    """What became of a stage."""

    key: str
    tables: Mapping[str, Content] = field(default_factory=dict)
    skipped: str | None = None
    """The reason, if it had nothing to do."""
    reused_from: str | None = None
    """The run that computed it, if that is an earlier one."""


Earlier = Callable[[Stage, str, Callable[[str], pa.Table]], Outcome | None]
"""Finds a stage's outcome by its key. It is given a way to compute a table that was not stored."""

Runner = Callable[[Stage, Sequence[str], Callable[[], Outcome]], Outcome]
"""Does a stage's work, and may keep an account of it. It is told the stages that this draws on."""


@dataclass(frozen=True, eq=False)
class State:
    """A date, settings and inputs, with the tables that follow from them.

    What it stands for never changes. A table is computed when it is first asked for.
    """

    graph: Graph
    as_of: date
    settings: Settings
    _given: Mapping[str, Content]
    """The feeds, and the tables that a change has replaced."""
    _held: Mapping[str, Outcome]
    _earlier: Earlier | None
    _inherited: Mapping[str, Outcome] = field(default_factory=dict)
    """The outcomes of the states that this one came from. Each serves if its key still holds."""
    _merged: dict[str, MergedContent] = field(default_factory=dict)
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    """By stage, in the order of work."""

    @classmethod
    def of(
        cls,
        graph: Graph,
        as_of: date,
        settings: Settings,
        frames: Frames,
        earlier: Earlier | None = None,
    ) -> "State":
        return evaluate((), cls(graph, as_of, settings, {}, {}, earlier), Changes(frames))

    def __getitem__(self, name: str) -> pd.DataFrame:
        """A feed or a table. If there is none, it has its columns and no rows."""
        return self._frame(name, self.content(name))

    def content(self, name: str) -> Content | None:
        return evaluate([name], self)._content(name)

    def inputs(self, stage: Stage) -> Inputs:
        """All that the stage can see."""
        declared = _Declared(self, stage)
        return Inputs(
            self.as_of if stage.dated else None,
            only(stage.settings, self.settings),
            declared,
            declared if stage.reevaluates else None,
        )

    def fallbacks_of(self, stage: str) -> pd.DataFrame:
        return self._frame("fallbacks", self._settled(stage).tables.get("fallbacks"))

    def _settled(self, name: str) -> Outcome:
        stage = self.graph.stage(name)
        if name not in self._held:
            self._settle([*self._needed(stage.reads, stage), stage], _directly)
        return self._outcome(stage)

    def _after(self, changes: Changes) -> "State":
        given = {name: self._checked(name, frame) for name, frame in changes.frames.items()}
        return replace(
            self,
            as_of=changes.as_of or self.as_of,
            settings=with_values(self.settings, changes.settings),
            _given={**self._given, **given},
            _held={**self._held, **{name: self._settled(name) for name in changes.held}},
            _inherited={**self._inherited, **self.outcomes},
            _merged=dict(self._merged),
            outcomes={},
        )

    def _checked(self, name: str, frame: pd.DataFrame) -> Content:
        self.graph.writers(name)
        definitions = self.graph.definitions
        columns = definitions.columns(name)
        names = [column.name for column in columns]
        if unknown := [str(column) for column in frame.columns if column not in names]:
            advice = suggestion(unknown[0], names)
            raise DefinitionError(f'{name} has no column "{unknown[0]}" to change. {advice}')
        if name in definitions.feeds:
            return FeedContent(frame, columns)
        return Content.of(in_key_order(to_arrow(frame, columns), definitions.tables[name].key))

    def _needed(self, names: Iterable[str], reader: Stage | None = None) -> list[Stage]:
        """A stage that reads a table to which it also writes sees only the others' rows."""
        done = {*self.outcomes, *self._held, *([reader.name] if reader else [])}
        return self.graph.behind(names, self._given, done)

    def _settle(self, stages: Iterable[Stage], runner: Runner) -> None:
        for stage in stages:
            if stage.name not in self.outcomes:
                after = self._drawn_on(stage)
                self.outcomes[stage.name] = runner(stage, after, partial(self._work, stage))

    def _drawn_on(self, stage: Stage) -> list[str]:
        """The stages that have written rows which it reads."""
        reads = set(stage.reads).difference(self._given)
        return [name for name, each in self.outcomes.items() if reads.intersection(each.tables)]

    def _outcome(self, stage: Stage) -> Outcome:
        return self._held.get(stage.name) or self.outcomes[stage.name]

    def _content(self, name: str, reader: Stage | None = None) -> Content | None:
        if name in self._given:
            return content if (content := self._given[name]).size else None
        outcomes = (self._outcome(s) for s in self.graph.writers(name) if s is not reader)
        parts = [each.tables[name] for each in outcomes if name in each.tables]
        if len(parts) < 2:
            return parts[0] if parts else None
        if name not in self._merged or self._merged[name].parts != parts:
            self._merged[name] = MergedContent(parts, self.graph.definitions.tables[name].key)
        return self._merged[name]

    def _frame(self, name: str, content: Content | None) -> pd.DataFrame:
        return content.frame() if content else empty_frame(self.graph.definitions.columns(name))

    @cached_property
    def _material(self) -> dict[str, Any]:
        return self.settings.material()

    def _work(self, stage: Stage) -> Outcome:
        read = {name: self._content(name, stage) for name in stage.reads}
        absent = [name for name in stage.needs if read[name] is None]
        reason = stage.unless(self.settings) or (f"there is no {absent[0]}" if absent else None)
        # Its changes can reach any stage behind what it reads.
        behind = self.graph.behind(
            stage.reads if stage.reevaluates else (), self._given, self._held
        )
        digests = {name: content.digest for name, content in read.items() if content}
        keys = {other.name: self.outcomes[other.name].key for other in behind}
        key = stage_key(stage, self.graph, self.as_of, self._material, digests, keys, reason)
        if reason:
            return Outcome(key, skipped=reason)
        if (known := self._inherited.get(stage.name)) and known.key == key:
            return known
        found = self._earlier and self._earlier(stage, key, partial(self._restored, stage))
        return found or self._computed(stage, key)

    def _computed(self, stage: Stage, key: str) -> Outcome:
        if any(c.is_on_disk for each in self.outcomes.values() for c in each.tables.values()):
            give_back_memory()
        definitions = self.graph.definitions
        try:
            # A threaded matrix product adds in an order that depends on the number of threads.
            with _thread_pools(len(sys.modules)).limit(limits=1, user_api="blas"):
                written = call(stage, self.inputs(stage), definitions)
        except Skip as skip:
            return Outcome(key, skipped=str(skip))
        tables = {
            name: Content.of(in_key_order(written.pop(name), definitions.tables[name].key))
            for name in list(written)
        }
        return Outcome(key, tables)

    def _restored(self, stage: Stage, name: str) -> pa.Table:
        """A working table of a stage that was reused."""
        reused = self.outcomes[stage.name]
        content = self._computed(stage, reused.key).tables.get(name)
        if content is None or content.digest != reused.tables[name].digest:
            raise WarehouseError(
                f"Stage {stage.name} does not give the {name} that it gave in run "
                f"{reused.reused_from}, on the same inputs. It must not depend on chance, the "
                "clock or a file."
            )
        return content.table()


def _directly(_: Stage, __: Sequence[str], work: Callable[[], Outcome]) -> Outcome:
    return work()


def evaluate(
    targets: Iterable[str], base: State, changes: Changes | None = None, runner: Runner = _directly
) -> State:
    """The state after the changes, with these tables computed.

    A stage runs only if a target needs it and its key is new. The others keep the results that
    `base`, or an earlier run, has for them.
    """
    state = base if changes is None else base._after(changes)
    state._settle(state._needed(targets), runner)
    return state


class _Declared(Mapping[str, pd.DataFrame]):
    """The feeds and tables that a stage reads, each made a frame when it is first asked for."""

    def __init__(self, state: State, stage: Stage) -> None:
        self._state, self._stage = state, stage
        self._frames: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._frames:
            state = self._state
            state._settle(state._needed([name], self._stage), _directly)
            self._frames[name] = state._frame(name, state._content(name, self._stage))
        return self._frames[name]

    def changed(self, changes: Changes) -> Inputs:
        return evaluate((), self._state, changes).inputs(self._stage)

    def fallbacks_of(self, stage: str) -> pd.DataFrame:
        graph = self._state.graph
        if graph.stage(stage) not in graph.behind(self._stage.reads):
            raise UndeclaredInput(f"the fallbacks of {stage}", "Add a table of that stage to uses.")
        return self._state.fallbacks_of(stage)

    def __contains__(self, name: object) -> bool:
        return name in self._stage.reads

    def __iter__(self) -> Iterator[str]:
        return iter(self._stage.reads)

    def __len__(self) -> int:
        return len(self._stage.reads)


@lru_cache(maxsize=1)
def _thread_pools(modules_imported: int) -> ThreadpoolController:
    """Finding the loaded libraries is slow, and only an import can add to them."""
    return ThreadpoolController()
