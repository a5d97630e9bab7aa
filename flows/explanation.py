"""Explains the change between two runs, from the warehouse alone."""

import logging
from functools import partial

from ..core.errors import WarehouseError
from ..core.frames import Frames
from ..store.catalog.swap import catalog_error
from ..store.warehouse.entries import Run, Status
from ..store.warehouse.explanations import known_explanation, read_explanation, record_explanation
from ..store.warehouse.runs import read_frame
from ..store.warehouse.warehouse import Warehouse
from ..tasks.explain.chain import explain_change
from ..tasks.explain.measures import Side
from .outcome import Explanation
from .steps import state_of

log = logging.getLogger("lossbook")


def explain_runs(warehouse: Warehouse, before: Run, after: Run) -> Explanation:
    """The explanation on record, or else a new one, which is put on record."""
    if known := known_explanation(warehouse.ledger(), before, after):
        frames, behind = read_explanation(warehouse, known), None
    else:
        _check(before, after)
        frames = explain_change(_side(warehouse, before, after), _side(warehouse, after, before))
        behind = _keep(warehouse, before, after, frames)
    parts, obligors = frames["explanations"], frames["explained_obligors"]
    return Explanation(before.id, after.id, parts, obligors, (before, after), behind)


def _check(before: Run, after: Run) -> None:
    for run in (before, after):
        if run.status is not Status.PUBLISHED:
            raise WarehouseError(
                f"Run {run.id} is {run.status}, so it has no figures to explain. Choose a "
                "published run from lossbook runs."
            )
    if (old := before.settings["base_currency"]) != (new := after.settings["base_currency"]):
        raise WarehouseError(
            f"Run {before.id} is in {old} and run {after.id} is in {new}. Choose two runs with one "
            "base_currency."
        )


def _side(warehouse: Warehouse, run: Run, other: Run) -> Side:
    return Side(run, state_of(warehouse, run, other), partial(read_frame, warehouse, run))


def _keep(warehouse: Warehouse, before: Run, after: Run, frames: Frames) -> str | None:
    """Someone who may only read the warehouse still gets the answer. Gives the catalog's error."""
    try:
        record_explanation(warehouse, before, after, frames)
    except WarehouseError as error:
        log.warning("The explanation is missing from audit.explanations. %s", error)
        return None
    return catalog_error(warehouse)
