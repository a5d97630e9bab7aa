"""What a flow run leaves in Prefect: a task for each step, logs, and artifacts."""

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from prefect import get_client, get_run_logger, task
from prefect.artifacts import create_markdown_artifact, create_table_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.filters import TaskRunFilter
from prefect.client.schemas.objects import TERMINAL_STATES, State
from prefect.runtime import flow_run
from prefect.states import Completed

from ..core.errors import LossbookError
from ..core.progress import working_on
from ..core.settings.schedule import Schedule
from ..store.warehouse.entries import Run
from ..store.warehouse.runs import read_frame
from ..store.warehouse.warehouse import Warehouse
from ..tasks.engine.evaluate import Outcome
from ..tasks.run.summary import summarise
from ..tasks.run.summary_text import escaped

log = logging.getLogger("lossbook")

_PATIENCE_SECONDS = 30


class Tracker:
    """Runs steps as tasks of the present flow run, with the edges between them, and counts them."""

    def __init__(self) -> None:
        self.tasks = 0
        self._ended: dict[str, State] = {}
        self._last_step: list[str] = []
        self._awaited_by_none: list[str] = []

    def __call__(
        self, name: str, work: Callable[[], Any], after: Sequence[str] | None = None
    ) -> Any:
        """A stage comes `after` those that it draws on. Any other step follows all before it."""
        # Tables stay out of the task's arguments and result, where Prefect would walk them.
        results = []

        @task(name=name, task_run_name=name, cache_policy=NO_CACHE, persist_result=False)
        def step() -> State | None:
            results.append(result := work())
            return _ending(result) if isinstance(result, Outcome) else None

        upstream = self._awaited_by_none if after is None else after or self._last_step
        self.tasks += 1
        with working_on(name):
            state = step(return_state=True, wait_for=[self._ended[other] for other in upstream])
        if not results:
            state.result()  # It raises what the step did.
        self._ended[name] = state
        self._awaited_by_none = [*(n for n in self._awaited_by_none if n not in upstream), name]
        if after is None:
            self._last_step = [name]
        return results[0]

    def retried(self, name: str, attempt: Callable[[], str | None], schedule: Schedule) -> None:
        """A task that Prefect tries again for as long as `attempt` gives a reason to."""

        @task(
            name=name,
            task_run_name=name,
            retries=schedule.retries,
            retry_delay_seconds=schedule.retry_seconds,
            cache_policy=NO_CACHE,
            persist_result=False,
        )
        def tried() -> None:
            if reason := attempt():
                raise LossbookError(reason)

        self.tasks += 1
        tried(return_state=True)


def _ending(outcome: Outcome) -> State | None:
    if outcome.skipped:
        return Completed(name="Skipped", message=outcome.skipped)
    if outcome.reused_from:
        return Completed(name="Cached", message=f"Reused from run {outcome.reused_from}.")
    return None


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
