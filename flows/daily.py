"""The daily run as a Prefect flow."""

import logging
from datetime import date, datetime
from functools import partial

from prefect import flow
from prefect.runtime import flow_run

from ..core.errors import WarehouseError
from ..core.project import DEFAULT_PROFILE, Project, load_project
from ..store.catalog.swap import refresh_catalog
from ..store.warehouse.warehouse import Warehouse
from ..tasks.intake import holdings_at, latest_book_date, take_in
from ..tasks.job import Configuration, Job
from ..tasks.journal import Journal
from .outcome import NotPublished, RunResult
from .pages import leave_page
from .steps import run_date
from .tracking import Tracker, leave_artifacts, tracking

log = logging.getLogger("lossbook")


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
    intake = journal.step("ingest", partial(take_in, project, warehouse, known_at))
    if as_of is None:
        holdings = holdings_at(warehouse, intake.sequence, configuration)
        as_of = latest_book_date(holdings, intake, configuration)
    job = Job(warehouse, as_of, configuration, intake, trigger, reason, flow_run.id)
    result = run_date(job, journal)
    journal.step("catalog", partial(update_catalog, warehouse))
    run = warehouse.ledger().find_run(result.run_id, project.profile)
    journal.step("report", partial(leave_page, project, warehouse, run))
    leave_artifacts(warehouse, run, unchanged=result.unchanged)
    return result


def update_catalog(warehouse: Warehouse) -> None:
    """The run stands whether or not this works."""
    try:
        refresh_catalog(warehouse)
    except WarehouseError as error:
        log.warning("warehouse.duckdb lags behind until the next command. %s", error)
