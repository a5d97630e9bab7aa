"""The way from one run to another: first the settings, a section at a time, and then the inputs."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from ...core.choices.explain import Part
from ...core.errors import LossbookError
from ...core.frames import conform, empty_frame
from ...core.settings import Settings, capital_basis
from ...store.warehouse.changes import changed_plugins, changed_settings
from ...store.warehouse.plugins import used
from ..engine.changes import Changes
from ..engine.evaluate import State, evaluate
from ..engine.graph import Graph
from ..engine.settings import with_values
from ..portfolio.sampling import SAMPLING
from .measures import Side, Tables
from .states import SCORED, Bank, Evidence, banks_between

_DEALS = ("exposures", "obligors", "trades", "tranches")
_FIGURES = ("capital_summary", "portfolio_risk")
_OF_A_SCORE = ("exposures", "scorecard_inputs")


@dataclass(frozen=True)
class Waypoint:
    """The bank once `part` has changed."""

    part: Part
    bank: Bank
    settings: Settings
    origin: State
    """The first run's inputs, with the stages that measure this bank."""
    note: str | None = None
    """If more than its frames has changed."""
    section: str | None = None


def route(first: Side, last: Side) -> Iterator[Waypoint]:
    """It starts with the first run as it is."""
    # An overlay goes when the last of its loans is repaid, and waits if they are yet to come.
    lenient = {"provisions.unmatched_overlays": "release"}
    lenient = lenient if any(side.state.content("overlays") for side in (first, last)) else {}
    # Other random numbers are noise, and no change of settings.
    sampling = {f"portfolio.{name}": getattr(first.settings.portfolio, name) for name in SAMPLING}
    settings = with_values(first.settings, lenient)
    final = with_values(last.settings, lenient | sampling)
    by_epe = any(each.exposures.counterparty_ead != "sa_ccr" for each in (settings, final))
    bank_of = partial(_bank, simulated=by_epe)

    start = Waypoint(Part.SETTINGS, bank_of(first.state, first.tables), settings, first.state)
    yield start
    at, state = start, first.state
    try:
        for state, section, note in _by_section(first.state, settings, final, last.state):
            bank = bank_of(state, state.__getitem__)
            yield (at := Waypoint(Part.SETTINGS, bank, state.settings, state, note, section))
    except LossbookError as error:
        raise type(error)(
            f"The settings of run {last.run.id} do not work on the inputs of run {first.run.id}, "
            "so the change cannot be split. Explain the other way round, or through a run between "
            f"them. {error}"
        ) from None
    if at is start:
        yield start
    end = bank_of(last.state, last.tables)
    days = (end.as_of - at.bank.as_of).days
    for part, bank in banks_between(at.bank, end, _evidence(at.bank, state, first, last)):
        yield Waypoint(
            part, bank, final, state, f"days: {days:,}" if part is Part.TIME and days else None
        )


def _inputs_of_the_book(graph: Graph) -> list[str]:
    """The feeds and calibrated tables that are read by the stages that know the bank's deals."""
    behind = graph.behind(_FIGURES)
    book = [s for s in graph.reached_by(_DEALS) if s in behind and "pd_curves" not in s.writes]
    return [
        name
        for name in dict.fromkeys(name for stage in book for name in stage.reads)
        if name in graph.definitions.feeds or any(s not in book for s in graph.writers(name))
    ]


def _bank(state: State, calibrated: Tables, *, simulated: bool) -> Bank:
    definitions = state.graph.definitions
    stored = {name for name, table in definitions.tables.items() if not table.working}
    frames = {
        name: calibrated(name) if name in stored else state[name]
        for name in _inputs_of_the_book(state.graph)
    }
    if not simulated:
        # Simulated exposure takes time, and enters no figure unless it gives the EAD.
        frames["simulated_exposures"] = empty_frame(definitions.columns("simulated_exposures"))
    return Bank(state.as_of, frames)


def _by_section(
    state: State, settings: Settings, final: Settings, last: State
) -> Iterator[tuple[State, str, str]]:
    """The first run calibrated with one more section changed, its name, and what differs in it.

    Sections that work only together go as one. So do all of them if a plug-in has changed.
    """
    old, new, graph = settings.material(), final.material(), last.graph
    changed = [name for name in {**old, **new} if old.get(name) != new.get(name)]
    if graph is not state.graph:
        plugins = changed_plugins(*(map(used, g.definitions.plugins) for g in (state.graph, graph)))
        # On rows that lack its new columns, the plug-in would give what neither run had.
        known = state.graph.definitions.feeds
        feeds = {
            name: conform(state[name], [replace(c, optional=True) for c in feed.columns])
            if name in known and set(feed.names) <= set(known[name].names)
            else last[name]
            for name, feed in graph.definitions.feeds.items()
        }
        state = evaluate(_inputs_of_the_book(graph), State.of(graph, state.as_of, final, feeds))
        note = "; ".join([*plugins, *changed_settings(old, new)])
        yield state, ", ".join(["plugins"] * bool(plugins) + changed), note
        return
    together = []
    for section in changed:
        together.append(section)
        try:
            tried = with_values(settings, {name: getattr(final, name) for name in together})
            capital_basis(tried)
            state = evaluate(_inputs_of_the_book(graph), _with_settings(state, tried))
        except LossbookError:
            if section == changed[-1]:
                raise
            continue
        note = "; ".join(changed_settings(settings.material(), tried.material()))
        yield state, ", ".join(together), note
        settings, together = tried, []


def _with_settings(state: State, settings: Settings) -> State:
    sections = {name: getattr(settings, name) for name in settings.material()}
    return evaluate((), state, Changes(settings=sections))


def _evidence(bank: Bank, state: State, first: Side, last: Side) -> Evidence:
    """`state` is the first run under the second's settings."""

    def in_default(side: Side) -> pd.Series:
        risks = side.tables("obligor_risk")
        return risks["obligor_id"][risks["defaulted"].eq(True)]

    curves, settings = bank.frames["pd_curves"], state.settings
    if set(SCORED) & set(settings.obligors.pd_sources):
        known = Changes({name: last.state[name] for name in _OF_A_SCORE})
        # Where the old model cannot score the new inputs, all of the change is recalibration.
        with suppress(LossbookError):
            curves = evaluate((), state, known)["pd_curves"]
    return Evidence(
        (in_default(first), in_default(last)),
        (first.tables("rejected_rows"), last.tables("rejected_rows")),
        curves,
        settings.obligors.default_days_past_due,
    )
