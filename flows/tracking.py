"""What a flow run leaves in Prefect: a task for each step, logs, and artifacts."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from prefect import get_client, get_run_logger, task
from prefect.artifacts import create_markdown_artifact, create_table_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.filters import TaskRunFilter
from prefect.client.schemas.objects import TERMINAL_STATES
from prefect.runtime import flow_run
from prefect.states import Completed

from ..core.progress import working_on
from ..store.warehouse.entries import Run
from ..store.warehouse.runs import read_frame
from ..store.warehouse.warehouse import Warehouse
from ..tasks.stage import Skip
from ..tasks.summary import escaped, summarise

log = logging.getLogger("lossbook")

_PATIENCE_SECONDS = 30


class Tracker:
    """Runs steps as tasks of the present flow run, and counts them."""

    def __init__(self) -> None:
        self.tasks = 0

    def __call__(self, name: str, work: Callable[[], Any]) -> Any:
        # Tables stay out of the task's arguments and result, where Prefect would walk them.
        outcome = []

        @task(name=name, task_run_name=name, cache_policy=NO_CACHE, persist_result=False)
        def step() -> Any:
            try:
                outcome.append(work())
            except Skip as skip:
                outcome.append(skip)
                return Completed(name="Skipped", message=str(skip))
            return None

        self.tasks += 1
        with working_on(name):
            step()
        if isinstance(outcome[0], Skip):
            raise outcome[0]
        return outcome[0]


@contextmanager
def tracking() -> Iterator[Tracker]:
    """Lossbook's log goes to the flow run, which does not end before its history is stored."""
    handler, level, tracker = _ToFlowRun(), log.level, Tracker()
    outer = [other for other in log.handlers if isinstance(other, _ToFlowRun)]
    log.handlers = [*(other for other in log.handlers if other not in outer), handler]
    log.setLevel(level or logging.INFO)
    try:
        yield tracker
    finally:
        log.handlers = [*(other for other in log.handlers if other is not handler), *outer]
        log.setLevel(level)
        _await_history(tracker.tasks)


class _ToFlowRun(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.INFO)
        self._run_logger = get_run_logger()

    def emit(self, record: logging.LogRecord) -> None:
        self._run_logger.log(record.levelno, "%s", record.getMessage())


@working_on("waiting for Prefect to store its task history")
def _await_history(tasks: int) -> None:
    """Task runs reach the server as events, some time after they end."""
    if not tasks:
        return
    ended = TaskRunFilter.model_validate(
        {"flow_run_id": {"any_": [flow_run.id]}, "state": {"type": {"any_": TERMINAL_STATES}}}
    )
    deadline = time.monotonic() + _PATIENCE_SECONDS
    with get_client(sync_client=True) as client:
        while time.monotonic() < deadline:
            if client.read_task_runs(task_run_filter=ended, limit=1, offset=tasks - 1):
                return
            time.sleep(0.1)
    log.warning("Prefect's task history is incomplete. The table audit.stages has all of it.")


@working_on("leaving Prefect's artifacts")
def leave_artifacts(warehouse: Warehouse, run: Run, *, unchanged: bool) -> None:
    summary = summarise(warehouse, run, unchanged=unchanged)
    create_markdown_artifact(summary.markdown(), "lossbook-summary", escaped(summary.title))
    checks = read_frame(warehouse, run, "checks").sort_values("passed", kind="stable")
    shown = checks.astype(object).where(checks.notna(), None)
    rows: Any = shown.assign(message=checks["message"].fillna("").map(escaped)).to_dict("records")
    if rows:
        create_table_artifact(rows, "lossbook-quality", f"Quality checks for {run.as_of}")
