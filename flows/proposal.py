"""Tries deals on a published run, and publishes nothing."""

from collections.abc import Mapping

from ..core.errors import SettingsError, WarehouseError, suggestion
from ..store.warehouse.entries import Run, Status
from ..store.warehouse.warehouse import Warehouse
from ..tasks.what_if import effects
from ..tasks.what_if.books import Books
from ..tasks.what_if.deals import Proposal, read_deals
from .outcome import WhatIf
from .steps import state_of


def try_deals(
    warehouse: Warehouse, run: Run, proposal: Proposal, more: Mapping[str, Proposal]
) -> WhatIf:
    if run.status is not Status.PUBLISHED:
        raise WarehouseError(f"Run {run.id} is {run.status}. Choose a published one to start from.")
    state = state_of(warehouse, run)
    others = state.graph.definitions.feeds.keys() - {"exposures"}
    if unknown := sorted(more.keys() - others):
        raise SettingsError(
            f"No rows can be added to {unknown[0]}. {suggestion(unknown[0], others)}"
        )
    deals = read_deals(proposal, more, state)
    books = Books.of(state, deals, more)
    before, after = books.before, books.after()
    return WhatIf(
        run.id,
        run.as_of,
        effects.changes(books, after),
        effects.loans(deals, before, after),
        effects.limits(before, after),
        state.settings,
    )
