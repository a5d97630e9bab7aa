"""The daily run as a Prefect flow."""

from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from functools import partial

from prefect import flow
from prefect.runtime import flow_run

from ..core.errors import CatalogBehind
from ..core.project import DEFAULT_PROFILE, Project, load_project
from ..store.catalog.swap import catalog_error, refresh_catalog
from ..store.warehouse.entries import Status
from ..store.warehouse.warehouse import Warehouse
from ..tasks.run.intake import holdings_at, latest_book_date, take_in
from ..tasks.run.job import Configuration, Job
from ..tasks.run.journal import Journal, status_after
from .outcome import NotPublished, NotShown, RunResult
from .pages import leave_page
from .steps import run_date
from .stops import Asked, record_stop
from .tracking import Tracker, leave_artifacts, tracking


@flow(name="lossbook-daily", persist_result=False)
def daily(
    project: str,
    as_of: date | None = None,
    known_at: datetime | None = None,
    profile: str = DEFAULT_PROFILE,
    data_dir: str | None = None,
    reason: str | None = None,
    trigger: str = "manual",
) -> RunResult:
    """Ingest, validate, calibrate, measure and publish one business date."""
    with tracking() as tracker:
        loaded = load_project(project, profile, data_dir)
        result = run_as_tasks(tracker, loaded, as_of, known_at, trigger, reason)
    if not result.published:
        raise NotPublished(result)
    if result.catalog_error:
        raise NotShown(result)
    return result


def run_as_tasks(
    tracker: Tracker,
    project: Project,
    as_of: date | None,
    known_at: datetime | None,
    trigger: str,
    reason: str | None,
) -> RunResult:
    warehouse, journal = Warehouse.open(project.warehouse_dir), Journal(tracker)
    configuration = Configuration.of_project(project)
    asked = Asked(warehouse, configuration, as_of, trigger, reason, flow_run.id)
    try:
        intake = journal.step("ingest", partial(take_in, project, warehouse, known_at))
        if as_of is None:
            holdings = holdings_at(warehouse, intake.sequence, configuration)
            as_of = latest_book_date(holdings, intake, configuration)
            asked = replace(asked, as_of=as_of)
        job = Job(warehouse, as_of, configuration, intake, trigger, reason, flow_run.id)
        result = run_date(job, journal)
    except BaseException as error:
        stopped = record_stop(asked, journal, error)
        # An interruption goes on, as does what keeps a run from starting: a book that never came.
        is_failure = isinstance(error, Exception) and status_after(error) is Status.FAILED
        if stopped is None or not is_failure:
            catalog_error(warehouse)
            raise
        result = RunResult._of(warehouse, stopped, unchanged=False)
    with suppress(CatalogBehind):
        journal.step("catalog", partial(refresh_catalog, warehouse))
    run = warehouse.ledger().find_run(result.run_id, project.profile)
    journal.step("report", partial(leave_page, project, warehouse, run))
    leave_artifacts(warehouse, run, unchanged=result.unchanged)
    # The report may have committed an explanation, so only the last swap counts.
    return replace(result, catalog_error=catalog_error(warehouse))
