"""Runs one date of a backfill, in this process or in a worker's."""

import multiprocessing
import os
import threading
from functools import cache

from ..core.errors import WarehouseError
from ..core.memory import import_for_good
from ..store.code import installed_code
from ..tasks.run.job import Job
from ..tasks.run.journal import Journal
from .outcome import BackfillDate
from .steps import run_date


class DateNotPublished(Exception):
    """Fails the date's task in Prefect, and carries its outcome to the flow."""

    def __init__(self, outcome: BackfillDate) -> None:
        super().__init__(outcome)
        self.outcome = outcome

    def __str__(self) -> str:
        return f"{self.outcome.status}: {self.outcome.message}"


def backfill_date(job: Job, code_hash: str, why: str | None) -> BackfillDate:
    _end_with_parent()
    import_for_good(["great_expectations"])
    if job.warehouse.ledger().sequence < job.intake.sequence:
        raise WarehouseError(
            f"A worker does not see the warehouse at {job.warehouse.root}. Mount it on every "
            "worker at that same path."
        )
    if installed_code().source_hash != code_hash:
        raise WarehouseError("A worker has other code. Install the same Lossbook on every worker.")
    result = run_date(job, Journal())
    status = "current" if result.unchanged else result.status
    outcome = BackfillDate(job.as_of, status, result.run_id, result.version, result.message or why)
    if not outcome.done:
        raise DateNotPublished(outcome)
    return outcome


@cache
def _end_with_parent() -> None:
    """A pool's process would wait for ever for more work from a backfill that was killed."""
    if parent := multiprocessing.parent_process():
        threading.Thread(target=lambda: (parent.join(), os._exit(1)), daemon=True).start()
