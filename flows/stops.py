"""Puts a run on record that stopped where `run_date` could not: before it, or in its commit."""

import logging
from dataclasses import dataclass
from datetime import date

from ..core.errors import WarehouseError
from ..store.inputs.ingest import Intake
from ..store.warehouse.entries import Run, Status, now
from ..store.warehouse.plugins import attachments_for
from ..store.warehouse.runs import record_run
from ..store.warehouse.warehouse import Warehouse
from ..tasks.quality.gate import Validated
from ..tasks.run.job import Configuration, Job
from ..tasks.run.journal import Journal, describe_error, status_after
from ..tasks.run.record import audit_tables, manifest

log = logging.getLogger("lossbook")

_UNDATED = "It stopped before its business date was known, so it is filed under the day it ran."


@dataclass(frozen=True)
class Asked:
    """What is known of a job before any file is read."""

    warehouse: Warehouse
    configuration: Configuration
    as_of: date | None
    trigger: str
    reason: str | None
    flow_run_id: str | None


def record_stop(asked: Asked, journal: Journal, error: BaseException) -> Run | None:
    """The new entry. None if the run is already on record, or the warehouse cannot take it."""
    log.debug("The run stopped.", exc_info=error)
    status, message = Status.FAILED, "It was interrupted."
    if isinstance(error, Exception):
        status, message = status_after(error), describe_error(error)
    warehouse, ledger, moment = asked.warehouse, asked.warehouse.ledger(), now()
    if any(
        (run.flow_run_id, run.as_of) == (asked.flow_run_id, asked.as_of)
        and run.committed_at >= journal.started_at
        and (asked.flow_run_id or run.started_at == journal.started_at)
        for run in ledger.runs
    ):
        return None
    day, known = asked.as_of or moment.date(), Intake(moment, ledger.sequence)
    job = Job(
        warehouse, day, asked.configuration, known, asked.trigger, asked.reason, asked.flow_run_id
    )
    draft = manifest(job, {}, journal, status, message)
    if asked.as_of is None:
        draft = draft.model_copy(update={"has_date": False, "message": f"{message}\n{_UNDATED}"})
    try:
        tables = audit_tables({}, Validated(), [], {}, journal)
        sources = attachments_for(asked.configuration.definitions)
        return record_run(warehouse, draft, tables, attachments=sources, latest_knowledge=False)
    except WarehouseError:
        log.debug("The warehouse cannot take the record.", exc_info=True)
        return None
