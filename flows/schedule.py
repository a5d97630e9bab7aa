"""The scheduled run: its date, the wait for late files, retries, catching up and the webhook."""

from collections.abc import Callable
from datetime import date
from functools import partial

from prefect import flow
from prefect.runtime import flow_run

from ..core.calendar import Calendar
from ..core.errors import CatalogBehind, DataError
from ..core.project import DEFAULT_PROFILE, Project, load_project
from ..store.catalog.swap import catalog_error
from ..store.warehouse.entries import CATCHING_UP, Status
from ..store.warehouse.warehouse import Warehouse
from ..tasks.run.arrivals import missed_dates, wait_for_files
from ..tasks.run.job import Configuration
from ..tasks.run.journal import Journal, describe_error, status_after
from ..tasks.run.webhook import CATALOG_BEHIND, report_failure
from .daily import daily, run_as_tasks
from .outcome import BackfillDate, NotPublished, NotShown, RunResult
from .pages import page_line
from .stops import Asked, record_stop
from .tracking import Tracker, tracking


@flow(name="lossbook-scheduled", persist_result=False)
def scheduled(project: str, profile: str = DEFAULT_PROFILE, data_dir: str | None = None) -> None:
    """Publish the business date that the scheduled time stands for, and any that were missed."""
    loaded = load_project(project, profile, data_dir)
    as_of = Calendar(loaded.settings.schedule).business_date(flow_run.scheduled_start_time)
    with tracking() as tracker:

        def on_time() -> RunResult:
            _wait(loaded, as_of, Journal(tracker))
            return run_as_tasks(tracker, loaded, as_of, None, "schedule", None)

        # Today's numbers are the ones that people wait for, so they come first.
        unpublished = [] if _publish(tracker, loaded, as_of, on_time) else [as_of]
        for day in missed_dates(Warehouse.open(loaded.warehouse_dir).ledger(), loaded, as_of):
            late = partial(daily, project, day, None, profile, data_dir, CATCHING_UP, "schedule")
            unpublished += [] if _publish(tracker, loaded, day, late) else [day]
        behind = _show(tracker, loaded, as_of)
    if unpublished:
        dates = ", ".join(map(str, sorted(unpublished)))
        raise DataError(f"Not published: {dates}. {behind or ''}".rstrip())
    if behind:
        raise CatalogBehind(behind)


def _wait(project: Project, as_of: date, journal: Journal) -> None:
    """Files are read while it waits, so it can fail as a run can."""
    warehouse = Warehouse.open(project.warehouse_dir)
    asked = Asked(
        warehouse, Configuration.of_project(project), as_of, "schedule", None, flow_run.id
    )
    try:
        journal.step("wait_for_files", partial(wait_for_files, project, as_of))
    except Exception as error:
        record_stop(asked, journal, error)
        raise


def _show(tracker: Tracker, project: Project, as_of: date) -> str | None:
    """Why `warehouse.duckdb` does not show the runs, if it still does not after the retries."""
    schedule, warehouse = project.settings.schedule, Warehouse.open(project.warehouse_dir)
    if (ledger := warehouse.ledger()).faults:
        return None  # Nothing could be committed, and that has been reported.
    if behind := catalog_error(warehouse):
        tracker.retried("retry_catalog", partial(catalog_error, warehouse), schedule)
        behind = catalog_error(warehouse)
    if behind:
        run = ledger.current(project.profile).get(as_of)
        report_failure(project, as_of, CATALOG_BEHIND, behind, run.id if run else None)
    return behind


def _publish(
    tracker: Tracker, project: Project, as_of: date, attempt: Callable[[], RunResult]
) -> bool:
    """A failure may pass, so it is tried again. A refusal would only be repeated."""
    outcomes: list[BackfillDate] = []

    def failure() -> str | None:
        outcomes.append(latest := _outcome(project, as_of, attempt))
        return f"{as_of} has failed: {latest.message}" if latest.status == Status.FAILED else None

    tracker.retried(str(as_of), failure, project.settings.schedule)
    outcome = outcomes[-1]
    if not outcome.done:
        report_failure(project, as_of, outcome.status, outcome.message, outcome.run_id)
    return outcome.done


def _outcome(project: Project, as_of: date, attempt: Callable[[], RunResult]) -> BackfillDate:
    try:
        result = attempt()
    except (NotPublished, NotShown) as error:
        result = error.result
    except Exception as error:
        print(f"{as_of} is not published: {describe_error(error)}\n", flush=True)
        return BackfillDate(as_of, status_after(error), None, None, describe_error(error))
    print(f"{result.summary()}\n", flush=True)
    if line := page_line(project, result.run_id):
        print(f"{line}\n", flush=True)
    return BackfillDate(as_of, result.status, result.run_id, result.version, result.message)
