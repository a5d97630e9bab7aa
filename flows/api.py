"""The calls that users make. Each checks its arguments before it pays for importing Prefect."""

import logging
from collections.abc import Mapping
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.errors import SettingsError
from ..core.memory import import_for_good
from ..core.moments import as_date, as_time
from ..core.progress import working_on
from ..core.project import DEFAULT_PROFILE, Project, find_warehouse, load_project
from ..core.settings.sizes import check_backfill
from ..store.warehouse.warehouse import Warehouse
from .outcome import (
    BackfillDate,
    Explanation,
    NotPublished,
    NotShown,
    Reproduction,
    RunResult,
    WhatIf,
)
from .server import orchestration

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger("lossbook")


def run(
    project: str | Path = ".",
    *,
    as_of: date | str | None = None,
    known_at: datetime | date | str | None = None,
    profile: str = DEFAULT_PROFILE,
    data_dir: str | Path | None = None,
    reason: str | None = None,
    server: bool = True,
) -> RunResult:
    """Ingest, validate, calibrate, measure and publish one date: by default the latest one.

    Raises `NotPublished` if the run is refused or fails, and another `LossbookError` if it cannot
    start. `known_at` uses only the files that had been read by that time. A run that stands is
    returned even if `warehouse.duckdb` cannot be replaced: see its `catalog_error`.

    With `server=False` the same steps run without Prefect, which then shows nothing of the run.
    """
    day, moment = as_date(as_of) if as_of else None, as_time(known_at) if known_at else None
    loaded = load_project(project, profile, data_dir)
    result = (_run_as_flow if server else _run_here)(loaded, day, moment, reason)
    _warn(result.catalog_error)
    if not result.published:
        raise NotPublished(result)
    return result


def _run_as_flow(
    project: Project, as_of: date | None, known_at: datetime | None, reason: str | None
) -> RunResult:
    with orchestration(Warehouse.open(project.warehouse_dir)):
        from .daily import daily

        root, data = str(project.root), str(project.data_dir)
        try:
            return daily(root, as_of, known_at, project.profile, data, reason)
        except (NotPublished, NotShown) as ending:
            return ending.result


def _run_here(
    project: Project, as_of: date | None, known_at: datetime | None, reason: str | None
) -> RunResult:
    with working_on("loading libraries"):
        import_for_good([f"{__package__}.one_date"])
        from ..store.catalog.contents import defining_ahead

        with defining_ahead(Warehouse.open(project.warehouse_dir).ledger()):
            import_for_good(["great_expectations"])
    from ..tasks.run.journal import Journal, in_turn
    from .one_date import from_files_to_report

    return from_files_to_report(Journal(in_turn), project, as_of, known_at, "manual", reason)


def backfill(
    project: str | Path = ".",
    *,
    first: date | str | None = None,
    last: date | str | None = None,
    stale: bool = False,
    delivered: bool = False,
    known_at: datetime | date | str | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    profile: str = DEFAULT_PROFILE,
    data_dir: str | Path | None = None,
    reason: str | None = None,
) -> list[BackfillDate]:
    """Run each business day from `first` to `last` that is not current, and go on past bad ones.

    `stale` restates only published dates whose inputs or settings have changed, and `delivered`
    takes only dates that have exposures. With either, the range is optional.
    """
    span = date_span(first, last, required=not (stale or delivered))
    moment = as_time(known_at) if known_at else None
    if workers < 1 or (scheduler and workers > 1):
        raise SettingsError("Give either a number of workers, at least 1, or a scheduler.")
    loaded = load_project(project, profile, data_dir)
    check_backfill(loaded.settings, None if stale or delivered else span, workers)
    with orchestration(Warehouse.open(loaded.warehouse_dir)):
        from .backfill_flow import Incomplete, backfill_dates, task_runner

        flow = backfill_dates.with_options(task_runner=task_runner(workers, scheduler))
        root, data = str(loaded.root), str(loaded.data_dir)
        try:
            return flow(root, *span, stale, delivered, moment, profile, data, reason)
        except Incomplete as incomplete:
            _warn(incomplete.catalog_error)
            return incomplete.outcomes


def _warn(catalog_error: str | None) -> None:
    if catalog_error:
        log.warning("%s", catalog_error)


def date_span(
    first: date | str | None, last: date | str | None, *, required: bool
) -> tuple[date, date]:
    if required and not (first and last):
        raise SettingsError("Give the first and the last date, or ask for the stale dates.")
    span = as_date(first) if first else date.min, as_date(last) if last else date.max
    if span[0] > span[1]:
        raise SettingsError(f"The first date, {span[0]}, is after the last, {span[1]}. Swap them.")
    return span


@working_on("reproduce")
def reproduce(project: str | Path, run: str, *, profile: str = DEFAULT_PROFILE) -> Reproduction:
    """Recompute a run from the warehouse alone, and compare every table. Nothing is written.

    `run` is an id, a unique prefix of one, or a date.
    """
    from .reproduction import reproduce_run

    warehouse = Warehouse.open(find_warehouse(project))
    return reproduce_run(warehouse, warehouse.ledger().require_whole().find_run(run, profile))


@working_on("explain")
def explain(
    project: str | Path, before: str, after: str, *, profile: str = DEFAULT_PROFILE
) -> Explanation:
    """Split the change from one published run to another into its causes, and keep the result.

    Each run is an id, a unique prefix of one, or DATE[/PROFILE][/VERSION].
    """
    from .explanation import explain_runs

    warehouse = Warehouse.open(find_warehouse(project))
    ledger = warehouse.ledger().require_whole()
    found = explain_runs(warehouse, *(ledger.find_run(name, profile) for name in (before, after)))
    _warn(found.catalog_error)
    return found


@working_on("what-if")
def what_if(
    project: str | Path,
    file: "str | Path | pd.DataFrame",
    *,
    run: str | None = None,
    more: "Mapping[str, str | Path | pd.DataFrame] | None" = None,
    profile: str = DEFAULT_PROFILE,
) -> WhatIf:
    """Try the loans and sales in `file` on a published run: by default that of the latest date.

    `more` gives, by feed, further rows. A DataFrame can stand for any file. Nothing is written.
    """
    from .proposal import try_deals

    warehouse = Warehouse.open(find_warehouse(project))
    ledger = warehouse.ledger().require_whole()
    base = ledger.find_run(run or str(max(ledger.current(profile), default="")), profile)
    return try_deals(warehouse, base, file, more or {})
