"""A stage: a plain function from tables to tables, which declares what it reads and writes."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date

import pandas as pd

from ..core.feeds import all_feeds
from ..core.frames import Frames, conform, empty_frame
from ..core.progress import noting
from ..core.settings import Settings
from ..core.tables import all_tables


class Skip(Exception):
    """Raised by a stage that has nothing to do. The message goes to `audit.stages`."""


@dataclass(frozen=True)
class Inputs:
    """What a stage may see: the date, the settings, and the feeds and tables that it declared.

    Feeds hold validated rows, sorted by key and date. Tables are sorted by key.
    """

    as_of: date
    settings: Settings
    frames: Frames

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.frames[name]


@dataclass(frozen=True)
class Stage:
    name: str
    about: str
    function: Callable[[Inputs], Frames]
    needs: tuple[str, ...]
    uses: tuple[str, ...]
    writes: tuple[str, ...]
    unless: Callable[[Settings], str | None]

    @property
    def reads(self) -> tuple[str, ...]:
        return (*self.needs, *self.uses)

    def reason_to_skip(self, settings: Settings, frames: Frames) -> str | None:
        absent = [name for name in self.needs if name not in frames or frames[name].empty]
        return self.unless(settings) or (f"there is no {absent[0]}" if absent else None)

    def __call__(self, as_of: date, settings: Settings, frames: Frames) -> Frames:
        """Run the stage on the frames that it declared, and hold its output to the definitions."""
        definitions = {**all_feeds(), **all_tables()}
        visible = {
            name: frames[name].copy(deep=False)
            if name in frames
            else empty_frame(definitions[name].columns)
            for name in self.reads
        }
        with noting(self.name):
            written = dict(self.function(Inputs(as_of, settings, visible)))
        if undeclared := set(written) - set(self.writes):
            raise TypeError(f"stage {self.name} does not declare that it writes {undeclared}")
        # Each frame is let go once it is converted, so that only one is held twice.
        return {
            name: conform(
                frame.assign(stage=self.name) if name == "fallbacks" else frame,
                definitions[name].columns,
            )
            for name in list(written)
            if not (frame := written.pop(name)).empty
        }


def stage(
    *,
    needs: tuple[str, ...] = (),
    uses: tuple[str, ...] = (),
    writes: tuple[str, ...],
    unless: Callable[[Settings], str | None] = lambda _: None,
) -> Callable[[Callable[[Inputs], Frames]], Stage]:
    """Declare a stage, named after its function.

    It is skipped if anything that it `needs` is absent or if `unless` gives a reason. What it only
    `uses` is an empty frame when absent. It runs after every stage that writes what it reads.
    """

    def declare(function: Callable[[Inputs], Frames]) -> Stage:
        about = (function.__doc__ or "").strip().split("\n")[0]
        return Stage(function.__name__, about, function, needs, uses, writes, unless)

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
    return pd.DataFrame({"subject": pd.Series(list(subjects), dtype="str")}).assign(
        setting=setting,
        treatment=treatment if isinstance(treatment, str) else list(treatment),
        effect=list(effect) if isinstance(effect, Iterable) else effect,
        warning=warn,
    )
