"""`run`, `backfill` and `serve`."""

import logging
from collections import Counter
from typing import Annotated

import typer

from .options import (
    DEFAULT,
    AsOf,
    DataDir,
    First,
    KnownAt,
    Last,
    NoServer,
    Profile,
    Reason,
    Verbose,
    open_warehouse,
)
from .output import exit_status, say
from .report import say_page
from .terminal import show_timings


def run(
    context: typer.Context,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    profile: Profile = DEFAULT,
    data_dir: DataDir = None,
    reason: Reason = None,
    scheduled: Annotated[
        bool,
        typer.Option(
            "--scheduled", help="Follow [schedule] once, from the present time: for cron."
        ),
    ] = False,
    no_server: NoServer = False,
    verbose: Verbose = False,
) -> None:
    """Ingest, validate, calibrate, measure and publish one date."""
    from .. import flows

    show_timings(verbose)
    if scheduled:
        if as_of or known_at or reason or no_server:
            raise typer.BadParameter(
                "--scheduled takes no --as-of, --known-at, --reason or --no-server."
            )
        from ..core.project import load_project
        from ..flows.serving import run_as_scheduled

        run_as_scheduled(load_project(context.obj, profile, data_dir))
        return
    try:
        result = flows.run(
            context.obj,
            as_of=as_of,
            known_at=known_at,
            profile=profile,
            data_dir=data_dir,
            reason=reason,
            server=not no_server,
        )
    except flows.NotPublished as error:
        result = error.result
    say(result.summary())
    say_page(context.obj, profile, result.run_id)
    raise typer.Exit(exit_status(result.published, result.catalog_error))


def backfill(
    context: typer.Context,
    first: First = None,
    last: Last = None,
    stale: Annotated[
        bool, typer.Option("--stale", help="Restate the dates whose inputs or settings changed.")
    ] = False,
    delivered: Annotated[
        bool, typer.Option("--delivered", help="Only dates with exposures, not all business days.")
    ] = False,
    known_at: KnownAt = None,
    workers: Annotated[int, typer.Option(min=1, metavar="N", help="Local processes.")] = 1,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask cluster with shared storage.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show the plan, and write nothing.")
    ] = False,
    profile: Profile = DEFAULT,
    data_dir: DataDir = None,
    reason: Reason = None,
) -> None:
    """Run many dates, and skip those that are current."""
    from .. import flows
    from ..core.errors import SettingsError
    from ..flows.api import date_span
    from ..store.catalog.swap import refresh_catalog

    try:
        span = date_span(first, last, required=not (stale or delivered))
    except SettingsError as error:
        raise typer.BadParameter(f"{error} See --from, --to and --stale.") from None
    if scheduler and workers > 1:
        raise typer.BadParameter("Give --workers or --scheduler, not both.")
    if dry_run:
        if known_at:
            raise typer.BadParameter("--dry-run plans from what is known now. Drop --known-at.")
        from ..core.project import load_project
        from ..tasks.run.rehearsal import rehearsal

        with rehearsal(load_project(context.obj, profile, data_dir)) as planner:
            for warning in planner.intake.warnings:
                logging.getLogger("lossbook").warning("%s", warning)
            for day in planner.plan(*span, stale=stale, delivered=delivered):
                say(f"{day.as_of}  {day.describe()}")
        return
    outcomes = flows.backfill(
        context.obj,
        first=first,
        last=last,
        stale=stale,
        delivered=delivered,
        known_at=known_at,
        workers=workers,
        scheduler=scheduler,
        profile=profile,
        data_dir=data_dir,
        reason=reason,
    )
    for outcome in outcomes:
        status = "skipped" if outcome.status == "current" else outcome.status
        version = f"version {outcome.version}" if outcome.version else ""
        why = "already current" if status == "skipped" else (outcome.message or "").split("\n")[0]
        line = f"{outcome.as_of}  {status:9}  {outcome.run_id or '':12}  {version:10}  {why}"
        say(line.rstrip())
    counts = Counter(outcome.status for outcome in outcomes)
    nothing = "No date is stale." if stale else "No date is in that range."
    say(", ".join(f"{count} {status}" for status, count in counts.items()) or nothing)
    if not outcomes:  # It may still have read files.
        refresh_catalog(open_warehouse(context))
    behind = next((outcome.catalog_error for outcome in outcomes), None)
    raise typer.Exit(exit_status(all(outcome.done for outcome in outcomes), behind))


def serve(
    context: typer.Context,
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="The port of Prefect's UI; 0 for any free one.")
    ] = 4200,
    profile: Profile = DEFAULT,
    data_dir: DataDir = None,
) -> None:
    """Run the schedule, with Prefect's server and UI on loopback."""
    from ..core.project import load_project
    from ..flows import serving

    serving.serve(load_project(context.obj, profile, data_dir), port, data_dir is not None)
