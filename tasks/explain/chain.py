"""Walks from one run to another, a kind of input at a time."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...core.choices.explain import MEASURES, Part
from ...core.errors import LossbookError
from ...core.frames import conform
from ...core.settings import Settings, capital_basis
from ...core.tables.explanations import EXPLANATION_TABLES
from ..engine.changes import Changes
from ..engine.evaluate import State, evaluate
from .capital import CAPITAL, Capital, published_capital
from .measures import Figures, Side
from .movers import movers
from .route import Waypoint, route

log = logging.getLogger("lossbook")

_MEASURED = ("exposure_risk", "ecl", "derivative_exposures", "capital_summary")


@dataclass(frozen=True)
class _Measured:
    at: Waypoint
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
    section: str | None = None


def explain_change(first: Side, last: Side) -> dict[str, pd.DataFrame]:
    """The rows of `EXPLANATION_TABLES`."""
    waypoints = route(first, last)
    start = _measured(next(waypoints), None)
    steps, end = _walk(start, waypoints)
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
    causes: dict[Part, pd.DataFrame] = {}
    for step in steps:
        if (moved := step.by_obligor) is not None:
            causes[step.part] = moved.add(causes.get(step.part, 0), fill_value=0)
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


def _walk(start: _Measured, waypoints: Iterator[Waypoint]) -> tuple[list[_Step], _Measured]:
    """A state that the models refuse is passed over, and its step is joined with the next."""
    steps, done, passed, why = [], start, [], None
    for at in waypoints:
        moved = at.bank.differences(done.at.bank)
        if not (moved or passed or at.note):
            steps.append(_Step(at.part, 0 * done.totals))
            continue
        log.info("Explaining: %s", at.part.label.lower())
        try:
            now = _measured(at, done)
        except LossbookError as error:
            if at.part is Part.NEW_BUSINESS:
                raise
            passed, why = [*passed, at.part], why or error
            continue
        by_obligor = now.figures.by_obligor.sub(done.figures.by_obligor, fill_value=0)
        error, note = now.capital.change_std_error, at.note or ", ".join(moved)
        step = _Step(at.part, now.totals - done.totals, by_obligor, error, note, at.section)
        if passed:
            note = f"{', '.join(dict.fromkeys([*passed, at.part]))}, since between them: {why}"
            step = replace(step, part=Part.UNSPLIT, note=note, section=None)
        steps.append(step)
        done, passed, why = now, [], None
    return steps, done


def _measured(at: Waypoint, before: _Measured | None) -> _Measured:
    same_stages = before is not None and before.state.graph is at.origin.graph
    base, known = (
        (before.state, before.at.bank.frames) if before and same_stages else (at.origin, {})
    )
    frames = {name: rows for name, rows in at.bank.frames.items() if rows is not known.get(name)}
    changes = Changes(frames, _for_one_figure(at.settings), at.bank.as_of)
    state = evaluate(_MEASURED, base, changes)
    figures = Figures.of(state.__getitem__, at.settings)
    return _Measured(at, state, figures, Capital.of(state, before.capital if before else None))


def _for_one_figure(settings: Settings) -> dict[str, object]:
    """All the settings, less the models and stand-alone segments that change no figure here."""
    model, _ = capital_basis(settings)
    sections = {name: getattr(settings, name) for name in settings.material()}
    return sections | {"portfolio.models": (model,), "portfolio.segments": ()}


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
            "section": [step.section for step in steps],
        }
        rows.append(pd.DataFrame(columns))
    return pd.concat(rows, ignore_index=True)
