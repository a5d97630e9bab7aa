"""Walks from one run to another, a kind of input at a time."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...core.choices.explain import MEASURES, Part
from ...core.errors import LossbookError
from ...core.feeds import all_feeds
from ...core.frames import conform, empty_frame
from ...core.settings import Settings
from ...core.tables.explanations import EXPLANATION_TABLES
from ...store.code import installed_code
from ...store.warehouse.changes import changed_settings
from ..results import Results
from ..stages.counterparty_exposure import counterparty_exposure
from ..stress.replay import reads_of
from .capital import CAPITAL, CAPITAL_READS, Capital, published_capital, with_sampling_of
from .measures import Figures, Side, Tables, stages_behind_figures
from .movers import movers
from .states import State, states_between

log = logging.getLogger("lossbook")


@dataclass(frozen=True)
class _Measured:
    state: State
    figures: Figures
    capital: Capital

    @property
    def totals(self) -> pd.Series:
        return _totals(self.figures, self.capital)


@dataclass(frozen=True)
class _Step:
    part: Part
    change: pd.Series
    by_obligor: pd.DataFrame | None = None
    std_error: float = np.nan
    note: str | None = None


def explain_change(first: Side, last: Side) -> dict[str, pd.DataFrame]:
    """The rows of `EXPLANATION_TABLES`."""
    start = _measured(_state(first, first.tables, _lenient(first.settings)), None, first)
    steps, end = _walk(start, first, last)
    figures = [Figures.of(side.tables, side.settings) for side in (first, last)]
    capitals = [published_capital(side.tables, side.settings) for side in (first, last)]
    before, after = map(_totals, figures, capitals)
    # What is left over: at the start, other code; at the end, that or other random numbers.
    at_end, noise = after - end.totals, 0 * after
    if not np.isnan(capitals[1].std_error):
        noise[CAPITAL], at_end[CAPITAL] = at_end[CAPITAL], 0
    error = np.hypot(capitals[1].std_error, end.capital.std_error) if noise[CAPITAL] else np.nan
    steps += [
        _Step(Part.CODE, start.totals - before + at_end),
        _Step(Part.NOISE, noise, std_error=error),
    ]
    causes = {step.part: step.by_obligor for step in steps if step.by_obligor is not None}
    pair = {
        "from_run_id": first.run.id,
        "from_as_of": first.run.as_of,
        "to_run_id": last.run.id,
        "to_as_of": last.run.as_of,
    }
    frames = _part_rows(steps, before, after), movers(first, last, figures, causes)
    return {
        table.name: conform(rows.assign(**pair), table.columns)
        for table, rows in zip(EXPLANATION_TABLES, frames, strict=True)
    }


def _totals(figures: Figures, capital: Capital) -> pd.Series:
    return pd.concat([figures.totals, pd.Series({CAPITAL: capital.value})])


def _walk(start: _Measured, first: Side, last: Side) -> tuple[list[_Step], _Measured]:
    """A state that the models refuse is passed over, and its step is joined with the next."""
    steps, done, passed, why = [], start, [], None
    for part, state, note in _states(start.state, first, last):
        moved = state.differences(done.state)
        if not (moved or passed or note):
            steps.append(_Step(part, 0 * done.totals))
            continue
        log.info("Explaining: %s", part.label.lower())
        try:
            now = _measured(state, done.capital, last if part is Part.NEW_BUSINESS else None)
        except LossbookError as error:
            if part is Part.NEW_BUSINESS:
                raise
            passed, why = [*passed, part], why or error
            continue
        if passed:
            names = ", ".join([*passed, part])
            part, note, passed = Part.UNSPLIT, f"{names}, since between them: {why}", []
        by_obligor = now.figures.by_obligor.sub(done.figures.by_obligor, fill_value=0)
        error, note = now.capital.change_std_error, note or ", ".join(moved)
        steps.append(_Step(part, now.totals - done.totals, by_obligor, error, note))
        done, why = now, None
    return steps, done


def _states(start: State, first: Side, last: Side) -> Iterator[tuple[Part, State, str | None]]:
    """Each with a note, if more than its frames has changed."""
    settings = _lenient(with_sampling_of(first.settings, last.settings))
    changed = "; ".join(changed_settings(start.settings.material(), settings.material()))
    start = replace(start, settings=settings)
    if changed:
        calibrated = Results(first.feeds)
        try:
            calibrated.run_all(stages_behind_figures().calibrations, start.as_of, settings)
        except LossbookError as error:
            raise type(error)(
                f"The settings of run {last.run.id} do not work on the inputs of run "
                f"{first.run.id}, so the change cannot be split. Explain the other way round, or "
                f"through a run between them. {error}"
            ) from None
        start = _state(first, calibrated.frame, settings)
    yield Part.SETTINGS, start, changed or None
    end = _state(last, last.tables, settings)
    days = (end.as_of - start.as_of).days
    for part, state in states_between(start, end):
        yield part, state, f"days: {days:,}" if part is Part.TIME and days else None


def _lenient(settings: Settings) -> Settings:
    """An overlay goes when the last of its loans is repaid, and waits if they are yet to come."""
    provisions = settings.provisions.model_copy(update={"unmatched_overlays": "release"})
    return settings.model_copy(update={"provisions": provisions})


def _state(side: Side, calibrated: Tables, settings: Settings) -> State:
    book, feeds = stages_behind_figures().book, all_feeds()
    written = {name for stage in book for name in stage.writes}

    def frame(name: str) -> pd.DataFrame:
        if name not in feeds:
            return calibrated(name)
        given = side.feeds.get(name)
        return empty_frame(feeds[name].columns) if given is None else given

    names = dict.fromkeys((*reads_of(*book), *CAPITAL_READS))
    return State(side.run.as_of, settings, {n: frame(n) for n in names if n not in written})


def _measured(state: State, like: Capital | None, side: Side | None) -> _Measured:
    """If the state is that of a `side`, and the code is too, its tables are known already."""
    tables = side.tables if side and side.run.code == installed_code() else _computed(state)
    return _Measured(state, Figures.of(tables, state.settings), Capital.of(state, tables, like))


def _computed(state: State) -> Tables:
    stages = stages_behind_figures().book
    if state.settings.exposures.counterparty_ead == "sa_ccr":
        stages = [stage for stage in stages if stage is not counterparty_exposure]
    return Results(state.frames).run_all(stages, state.as_of, state.settings).frame


def _part_rows(steps: Sequence[_Step], before: pd.Series, after: pd.Series) -> pd.DataFrame:
    steps = [step for step in steps if step.part is not Part.CODE or step.change.any()]
    rows = []
    for measure in MEASURES:
        changes = np.array([step.change[measure] for step in steps])
        levels = np.cumsum([before[measure], *changes])
        levels[np.flatnonzero(np.append(1, changes))[-1] :] = after[measure]
        columns = {
            "measure": measure,
            "step": np.arange(1, len(steps) + 1),
            "part": [step.part.value for step in steps],
            "before": levels[:-1],
            "after": levels[1:],
            "change": changes,
            "std_error": [step.std_error if measure == CAPITAL else np.nan for step in steps],
            "note": [step.note for step in steps],
        }
        rows.append(pd.DataFrame(columns))
    return pd.concat(rows, ignore_index=True)
