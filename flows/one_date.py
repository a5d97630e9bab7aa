"""One date from its files to its report. It knows no orchestrator."""

from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from functools import partial

from ..core.errors import CatalogBehind
from ..core.project import Project
from ..store.catalog.swap import catalog_error, refresh_catalog
from ..store.warehouse.entries import Status
from ..store.warehouse.warehouse import Warehouse
from ..tasks.run.intake import holdings_at, latest_book_date, take_in
from ..tasks.run.job import Configuration, Job
from ..tasks.run.journal import Journal, status_after
from .outcome import RunResult
from .pages import leave_page
from .steps import run_date
from .stops import Asked, record_stop


def from_files_to_report(
    journal: Journal,
    project: Project,
    as_of: date | None,
    known_at: datetime | None,
    trigger: str,
    reason: str | None,
    flow_run_id: str | None = None,
) -> RunResult:
    warehouse = Warehouse.open(project.warehouse_dir)
    configuration = Configuration.of_project(project)
    asked = Asked(warehouse, configuration, as_of, trigger, reason, flow_run_id)
    try:
        intake = journal.step("ingest", partial(take_in, project, warehouse, known_at))
        if as_of is None:
            holdings = holdings_at(warehouse, intake.sequence, configuration)
            as_of = latest_book_date(holdings, intake, configuration)
            asked = replace(asked, as_of=as_of)
        job = Job(warehouse, as_of, configuration, intake, trigger, reason, flow_run_id)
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
    journal.step("report", partial(leave_page, project, warehouse, result._run))
    # The report may have committed an explanation, so only the last swap counts.
    return replace(result, catalog_error=catalog_error(warehouse))
