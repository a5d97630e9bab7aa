"""The daily run as a Prefect flow."""

from datetime import date, datetime

from prefect import flow
from prefect.runtime import flow_run

from ..core.project import DEFAULT_PROFILE, Project, load_project
from ..tasks.run.journal import Journal
from .one_date import from_files_to_report
from .outcome import NotPublished, NotShown, RunResult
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
    journal = Journal(tracker)
    result = from_files_to_report(journal, project, as_of, known_at, trigger, reason, flow_run.id)
    leave_artifacts(result._warehouse, result._run, unchanged=result.unchanged)
    return result
