"""Many dates as one Prefect flow, with a task for each."""

import logging
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from functools import partial
from itertools import groupby
from typing import Any

from prefect import flow, task
from prefect.artifacts import create_table_artifact
from prefect.cache_policies import NO_CACHE
from prefect.context import SettingsContext, get_settings_context
from prefect.runtime import flow_run
from prefect.settings import Profile, Settings
from prefect.task_runners import ProcessPoolTaskRunner, ThreadPoolTaskRunner

from ..core.errors import CatalogBehind, ServiceError
from ..core.progress import counting, working_on
from ..core.project import DEFAULT_PROFILE, load_project
from ..store.catalog.swap import catalog_error, refresh_catalog
from ..store.code import installed_code
from ..store.warehouse.warehouse import Warehouse
from ..tasks.run.intake import holdings_at, take_in
from ..tasks.run.job import Configuration, Job
from ..tasks.run.journal import Journal, describe_error
from ..tasks.run.plan import PlannedDate, Planner
from ..tasks.run.summary_text import escaped
from .outcome import BackfillDate
from .pages import leave_missing_pages
from .stops import Asked, record_stop
from .tracking import tracking
from .worker import DateNotPublished, backfill_date

log = logging.getLogger("lossbook")


@task(name="date", cache_policy=NO_CACHE, persist_result=False)
def _date_task(work: Callable[[], BackfillDate]) -> BackfillDate:
    """Prefect and Dask each take a task's arguments apart. A callable reaches the worker whole."""
    return work()


class Incomplete(Exception):
    """Fails the flow run in Prefect, and carries every date's outcome to the caller."""

    def __init__(self, outcomes: list[BackfillDate], catalog_error: str | None) -> None:
        super().__init__(outcomes, catalog_error)
        self.outcomes, self.catalog_error = outcomes, catalog_error

    def __str__(self) -> str:
        dates = ", ".join(str(outcome.as_of) for outcome in self.outcomes if not outcome.done)
        return " ".join(filter(None, [dates and f"Not published: {dates}.", self.catalog_error]))


def task_runner(workers: int, scheduler: str | None) -> Any:
    if scheduler is None and workers == 1:
        # While one date computes, the other thread commits the last and selects the next.
        return ThreadPoolTaskRunner(2)
    if scheduler is None:
        ours = get_settings_context()
        return ProcessPoolTaskRunner(workers, [partial(_relay, ours.profile, ours.settings)])
    from distributed import Client
    from prefect_dask.task_runners import DaskTaskRunner

    try:
        with Client(scheduler, timeout=10, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=60)
    except Exception as error:
        raise ServiceError(
            f"The Dask scheduler at {scheduler} does not answer, or has no worker: {error}. Give "
            "an address such as tcp://127.0.0.1:8786, or use --workers."
        ) from None
    return DaskTaskRunner(address=scheduler)


def _relay(profile: Profile, settings: Settings) -> Callable[..., tuple[str, Any]]:
    """The thread that relays a pool's events starts a server of its own, unless told of ours."""
    SettingsContext(profile=profile, settings=settings).__enter__()
    return lambda kind, message: (kind, message)


@flow(name="lossbook-backfill", persist_result=False)
def backfill_dates(
    project: str,
    first: date,
    last: date,
    stale: bool = False,
    delivered: bool = False,
    known_at: datetime | None = None,
    profile: str = DEFAULT_PROFILE,
    data_dir: str | None = None,
    reason: str | None = None,
) -> list[BackfillDate]:
    """Publish each date that is missing or out of date, all from the same state of knowledge."""
    loaded = load_project(project, profile, data_dir)
    warehouse, configuration = (
        Warehouse.open(loaded.warehouse_dir),
        Configuration.of_project(loaded),
    )
    asked = Asked(warehouse, configuration, None, "backfill", reason, flow_run.id)
    with tracking() as step, working_on("backfill"):
        journal = Journal(step)
        try:
            intake = journal.step("ingest", partial(take_in, loaded, warehouse, known_at))
            holdings = holdings_at(warehouse, intake.sequence, configuration)
            planner = Planner(warehouse.ledger(), holdings, intake, configuration)
            planning = partial(planner.plan, first, last, stale=stale, delivered=delivered)
            plan = journal.step("plan", planning)
        except BaseException as error:
            record_stop(asked, journal, error)
            catalog_error(warehouse)
            raise
        _show(plan)
        outcomes = [
            BackfillDate(day.as_of, "current", day.current.id, day.current.version, None)
            for day in plan
            if day.current and not day.is_due and not stale
        ]
        due = [day for day in plan if day.is_due]
        jobs = [
            Job(warehouse, day.as_of, configuration, intake, "backfill", reason, flow_run.id)
            for day in due
        ]
        for number, outcome in enumerate(
            counting(_run_all(due, jobs, asked), "dates", len(due)), 1
        ):
            log.info("[%d/%d] %s %s", number, len(due), outcome.as_of, outcome.status)
            outcomes.append(outcome)
            step.tasks += outcome.run_id is not None
        with suppress(CatalogBehind):
            step("catalog", partial(refresh_catalog, warehouse))
        run_ids = {outcome.run_id for outcome in outcomes}
        step("report", partial(leave_missing_pages, loaded, warehouse, run_ids))
    outcomes.sort(key=lambda outcome: outcome.as_of)
    _leave_artifact(outcomes)
    behind = catalog_error(warehouse)
    if behind or not all(outcome.done for outcome in outcomes):
        raise Incomplete([replace(outcome, catalog_error=behind) for outcome in outcomes], behind)
    return outcomes


def _show(plan: Sequence[PlannedDate]) -> None:
    counts = Counter(day.is_due for day in plan)
    log.info("Plan: %d to run, %d current", counts[True], counts[False])
    for what, group in groupby(plan, PlannedDate.describe):
        first, *more = (day.as_of for day in group)
        log.info("  %s  %s", f"{first} to {more[-1]}" if more else f"{first!s:24}", what)


def _run_all(
    due: Sequence[PlannedDate], jobs: Sequence[Job], asked: Asked
) -> Iterator[BackfillDate]:
    journal = Journal()
    futures = [
        _date_task.with_options(task_run_name=str(day.as_of)).submit(
            partial(
                backfill_date, job, installed_code().source_hash, "; ".join(day.changes) or None
            )
        )
        for day, job in zip(due, jobs, strict=True)
    ]
    for day, future in zip(due, futures, strict=True):
        try:
            yield future.result()
        except DateNotPublished as error:
            yield error.outcome
        except Exception as error:
            run = record_stop(replace(asked, as_of=day.as_of), journal, error)
            run_id = run.id if run else None
            yield BackfillDate(day.as_of, "failed", run_id, None, describe_error(error))


def _leave_artifact(outcomes: Sequence[BackfillDate]) -> None:
    rows = [
        {name: value for name, value in vars(outcome).items() if name != "catalog_error"}
        | {"as_of": str(outcome.as_of), "message": escaped(outcome.message or "")}
        for outcome in outcomes
    ]
    if rows:
        create_table_artifact(rows, "lossbook-backfill", "The outcome of each date")
