"""The way from one run to another: first the settings, a section at a time, and then the inputs."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from ...core.choices.explain import Part
from ...core.errors import LossbookError
from ...core.frames import empty_frame
from ...core.settings import Settings, capital_basis
from ...store.warehouse.changes import changed_settings
from ..engine.changes import Changes
from ..engine.evaluate import State, evaluate
from ..engine.graph import Graph
from ..engine.settings import with_values
from ..portfolio.sampling import SAMPLING
from .measures import Side, Tables
from .states import SCORED, Bank, Evidence, banks_between

_DEALS = ("obligors", "trades", "tranches")
_FIGURES = ("capital_summary", "portfolio_risk")
_OF_A_SCORE = ("exposures", "scorecard_inputs")


@dataclass(frozen=True)
class Waypoint:
    """The bank once `part` has changed."""

    part: Part
    bank: Bank
    settings: Settings
    note: str | None = None
    """If more than its frames has changed."""
    section: str | None = None


def route(first: Side, last: Side) -> Iterator[Waypoint]:
    """It starts with the first run as it is."""
    names = _inputs_of_the_book(last.state.graph, first.settings, last.settings)
    # An overlay goes when the last of its loans is repaid, and waits if they are yet to come.
    lenient = {"provisions.unmatched_overlays": "release"}
    lenient = lenient if any(side.state.content("overlays") for side in (first, last)) else {}
    # Other random numbers are noise, and no change of settings.
    sampling = {f"portfolio.{name}": getattr(first.settings.portfolio, name) for name in SAMPLING}
    settings, final = (
        with_values(first.settings, lenient),
        with_values(last.settings, lenient | sampling),
    )

    at = start = Waypoint(Part.SETTINGS, _bank(first.state, first.tables, names), settings)
    yield start
    for at in _by_section(start, final, first, last):
        yield at
    end = _bank(last.state, last.tables, names)
    days = (end.as_of - at.bank.as_of).days
    for part, bank in banks_between(at.bank, end, _evidence(at, first, last)):
        yield Waypoint(part, bank, final, f"days: {days:,}" if part is Part.TIME and days else None)


def _inputs_of_the_book(graph: Graph, *settings: Settings) -> dict[str, bool]:
    """What the stages that know the bank's deals take from elsewhere, and whether it is needed."""
    book = [stage for stage in graph.reached_by(_DEALS) if stage in graph.behind(_FIGURES)]
    reads = dict.fromkeys(name for stage in book for name in stage.reads)
    names = {
        name: True
        for name in reads
        if not (writers := graph.writers(name)) or any(stage not in book for stage in writers)
    }
    # Simulated exposure takes time, and enters no figure unless it gives the EAD.
    if all(each.exposures.counterparty_ead == "sa_ccr" for each in settings):
        names["simulated_exposures"] = False
    return names


def _bank(state: State, calibrated: Tables, names: dict[str, bool]) -> Bank:
    definitions = state.graph.definitions

    def frame(name: str) -> pd.DataFrame:
        if not names[name]:
            return empty_frame(definitions.columns(name))
        return state[name] if name in definitions.feeds else calibrated(name)

    return Bank(state.as_of, {name: frame(name) for name in names})


def _by_section(start: Waypoint, final: Settings, first: Side, last: Side) -> Iterator[Waypoint]:
    """Each with all that it changes in calibration. Sections that only work together go as one."""
    old, new = start.settings.material(), final.material()
    changed = [name for name in new if old.get(name) != new[name]]
    if not changed:
        yield start
    names = _inputs_of_the_book(last.state.graph, first.settings, last.settings)
    settings, together = start.settings, []
    for section in changed:
        together.append(section)
        try:
            tried = with_values(settings, {name: getattr(final, name) for name in together})
            capital_basis(tried)
            state = _with_settings(first.state, tried)
            bank = _bank(state, state.__getitem__, names)
        except LossbookError as error:
            if section != changed[-1]:
                continue
            raise type(error)(
                f"The settings of run {last.run.id} do not work on the inputs of run "
                f"{first.run.id}, so the change cannot be split. Explain the other way round, or "
                f"through a run between them. {error}"
            ) from None
        note = "; ".join(changed_settings(settings.material(), tried.material()))
        yield Waypoint(Part.SETTINGS, bank, tried, note, ", ".join(together))
        settings, together = tried, []


def _with_settings(state: State, settings: Settings) -> State:
    sections = {name: getattr(settings, name) for name in settings.material()}
    return evaluate((), state, Changes(settings=sections))


def _evidence(start: Waypoint, first: Side, last: Side) -> Evidence:
    def in_default(side: Side) -> pd.Series:
        risks = side.tables("obligor_risk")
        return risks["obligor_id"][risks["defaulted"].eq(True)]

    curves, settings = start.bank.frames["pd_curves"], start.settings
    if set(SCORED) & set(settings.obligors.pd_sources):
        known = Changes({name: last.state[name] for name in _OF_A_SCORE})
        # Where the old model cannot score the new inputs, all of the change is recalibration.
        with suppress(LossbookError):
            curves = evaluate((), _with_settings(first.state, settings), known)["pd_curves"]
    return Evidence(
        (in_default(first), in_default(last)),
        (first.tables("rejected_rows"), last.tables("rejected_rows")),
        curves,
        settings.obligors.default_days_past_due,
    )
