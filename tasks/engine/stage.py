"""A stage: a plain function from tables to tables, which declares all that it can see."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Protocol

import pandas as pd

from ...core.errors import DefinitionError
from ...core.frames import Frames
from ...core.settings import Settings
from .changes import Changes


class Skip(Exception):
    """Raised by a stage that has nothing to do. The message goes to `audit.stages`."""


class Behind(Protocol):
    """The stages that give a stage its inputs."""

    def changed(self, changes: Changes) -> "Inputs": ...

    def fallbacks_of(self, stage: str) -> pd.DataFrame: ...


class Inputs:
    """What a stage declared: feeds and tables by name, its settings and the date.

    Feeds hold validated rows, sorted by key and date. Tables are sorted by key. One that is absent
    has its columns and no rows.
    """

    def __init__(
        self,
        as_of: date | None,
        settings: Settings,
        frames: Mapping[str, pd.DataFrame],
        behind: Behind | None = None,
    ) -> None:
        self._as_of, self.settings, self._frames, self._behind = as_of, settings, frames, behind

    @property
    def as_of(self) -> date:
        if self._as_of is None:
            raise UndeclaredInput("the date", "Declare it with dated=True.")
        return self._as_of

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._frames:
            raise UndeclaredInput(f'"{name}"', "Correct the name, or add it to needs or uses.")
        return self._frames[name]

    def changed(self, changes: Changes) -> "Inputs":
        """The same inputs, as a run would have computed them after these changes."""
        return self._stages_behind().changed(changes)

    def fallbacks_of(self, stage: str) -> pd.DataFrame:
        """What a stage behind these inputs had to assume."""
        return self._stages_behind().fallbacks_of(stage)

    def _stages_behind(self) -> Behind:
        if self._behind is None:
            raise UndeclaredInput("the stages behind its inputs", "Declare reevaluates=True.")
        return self._behind


class UndeclaredInput(DefinitionError):
    """A stage reached for something that is no part of its key."""

    def __init__(self, what: str, remedy: str) -> None:
        super().__init__(what, remedy)
        self.what, self.remedy = what, remedy

    def __str__(self) -> str:
        return f"reads {self.what}, which it does not declare. {self.remedy}"


@dataclass(frozen=True)
class Stage:
    name: str
    about: str
    function: Callable[[Inputs], Frames]
    needs: tuple[str, ...]
    uses: tuple[str, ...]
    writes: tuple[str, ...]
    settings: tuple[str, ...]
    dated: bool
    unless: Callable[[Settings], str | None]
    calibrates: bool
    reevaluates: bool
    plugin: str | None = None

    @property
    def reads(self) -> tuple[str, ...]:
        return (*self.needs, *self.uses)


def stage(
    *,
    needs: tuple[str, ...] = (),
    uses: tuple[str, ...] = (),
    writes: tuple[str, ...],
    settings: tuple[str, ...] = (),
    dated: bool = False,
    unless: Callable[[Settings], str | None] = lambda _: None,
    calibrates: bool = False,
    reevaluates: bool = False,
) -> Callable[[Callable[[Inputs], Frames]], Stage]:
    """Declare a stage, named after its function. It runs after all that write what it reads.

    needs: feeds and tables without which it is skipped.
    uses: those that are empty frames when absent.
    writes: the tables that it may return rows for.
    settings: the sections that it reads, or single settings such as "portfolio.seed". It always
        has `base_currency`.
    dated: whether it reads `inputs.as_of`.
    unless: from all the settings, a reason to skip it, or None.
    calibrates: whether it fits a model to history. A what-if keeps such a model as it was.
    reevaluates: whether it calls `inputs.changed`. Its key then covers every stage behind it.
    """

    def declare(function: Callable[[Inputs], Frames]) -> Stage:
        name, about = function.__name__, (function.__doc__ or "").strip().split("\n")[0]
        lists = {"needs": needs, "uses": uses, "writes": writes, "settings": settings}
        for argument, names in lists.items():
            if isinstance(names, str):
                raise DefinitionError(f'Stage {name}: write {argument}=("{names}",), with a comma.')
        return Stage(
            name=name,
            about=about,
            function=function,
            needs=tuple(needs),
            uses=tuple(dict.fromkeys(table for table in uses if table not in needs)),
            writes=tuple(writes),
            settings=tuple(dict.fromkeys(settings)),
            dated=dated,
            unless=unless,
            calibrates=calibrates,
            reevaluates=reevaluates,
        )

    return declare


def fallbacks(
    setting: str,
    subjects: Iterable[str],
    treatment: str | Iterable[str],
    effect: float | Iterable[float] | None = None,
    *,
    warn: bool = False,
) -> pd.DataFrame:
    """Rows of the `fallbacks` table: one for each subject, with one treatment or one each.

    With `warn` they are also a warning of the run, which reads "subject: treatment". So that
    treatment gives the cause and the remedy.
    """
    return pd.DataFrame(
        {
            "subject": pd.Series(list(subjects), dtype="str"),
            "setting": setting,
            "treatment": treatment if isinstance(treatment, str) else list(treatment),
            "effect": list(effect) if isinstance(effect, Iterable) else effect,
            "warning": warn,
        }
    )
