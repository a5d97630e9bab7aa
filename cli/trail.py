"""`reproduce`, `verify`, `approve` and `export`."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from ..core.choices.export import ExportFormat
from ..core.errors import WarehouseError
from ..core.progress import working_on
from ..core.wording import counted
from .options import DEFAULT, First, Last, Profile, RunName, open_warehouse
from .output import say


def reproduce(context: typer.Context, run: RunName, profile: Profile = DEFAULT) -> None:
    """Recompute a run from the warehouse alone, and compare every table."""
    from .. import flows

    result = flows.reproduce(context.obj, run, profile=profile)
    for line in result.environment:
        say(line)
    width = max(map(len, result.differences))
    for table, difference in result.differences.items():
        say(f"{table:{width}}  {difference or 'identical'}")
    verdict = "is reproduced, bit for bit" if result.identical else "is NOT reproduced exactly"
    say(f"Run {result.run_id} for {result.as_of} {verdict}.")
    raise typer.Exit(0 if result.identical else 1)


def verify(
    context: typer.Context,
    head: Annotated[
        str | None,
        typer.Option(
            metavar="HASH", help="A head hash kept elsewhere, which must be in the chain."
        ),
    ] = None,
) -> None:
    """Check every stored file, the chain of manifests and the catalog, and print the head hash."""
    from ..store.catalog.swap import take_wiped_out
    from ..store.catalog.verify import faults_of_catalog
    from ..store.warehouse.verify import faults_of_record

    warehouse = open_warehouse(context)
    kept = None if head is None else head.strip().lower()
    if kept and warehouse.restore_head(kept):
        say("The chain ends in that hash, so HEAD is written again.")
    with working_on("verify"):
        ledger = warehouse.ledger().require_entries(warehouse.root)
        faults = list(faults_of_record(warehouse, ledger))
        if kept is not None and kept not in (entry.hash for entry in ledger.entries):
            faults.append(f"no entry has the hash {head}: the chain is cut short or rewritten.")
        faults += [*faults_of_catalog(warehouse), *take_wiped_out(warehouse)]
    for fault in faults:
        say(fault)
    batches = counted(len(ledger.batches), "batch", "batches")
    counts = f"{counted(len(ledger.runs), 'run')}, {batches} of files"
    approvals = counted(len(ledger.approvals), "approval")
    verdict = f"faults found: {len(faults)}" if faults else "all intact"
    say(f"{counts}, {approvals}: {verdict}.")
    if not ledger.faults:  # That of a broken chain must not be kept, nor given back to --head.
        say(f"Head: {ledger.head}")
    raise typer.Exit(1 if faults else 0)


def approve(
    context: typer.Context,
    run: RunName,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why, for the record.")] = "",
    by: Annotated[
        str | None, typer.Option(metavar="NAME", help="Who signs. Unset, your account.")
    ] = None,
    profile: Profile = DEFAULT,
) -> None:
    """Sign a version off, so that the approved schema shows it."""
    from ..store.catalog.swap import refresh_catalog
    from ..store.warehouse import approvals

    if not reason.strip():
        raise typer.BadParameter('An approval must say why. Add --reason "...".')
    warehouse = open_warehouse(context)
    found = warehouse.ledger().find_run(run, profile)
    approval = approvals.approve(warehouse, found, reason, by)
    say(f"Run {found.id}, {found.as_of} v{found.version}, is approved by {approval.approver}.")
    refresh_catalog(warehouse)


def export(
    context: typer.Context,
    output: Annotated[Path, typer.Option("--output", "-o", help="A new file, or a new folder.")],
    runs: Annotated[
        list[str] | None,
        typer.Argument(metavar="[RUN]...", help="Unset, the current version of each date."),
    ] = None,
    first: First = None,
    last: Last = None,
    form: Annotated[
        ExportFormat | None, typer.Option("--format", help="Unset, as the output's name ends.")
    ] = None,
    table: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this table. May be repeated.")
    ] = None,
    profile: Profile = DEFAULT,
) -> None:
    """Write runs as one DuckDB file, Parquet, CSV or an Excel workbook."""
    from ..store.export.runs import export_runs

    form = form or next((f for f in ExportFormat if output.suffix.lower() == f".{f}"), None)
    if form is None:
        raise typer.BadParameter(f"{output} does not show the format. Add --format.")
    warehouse = open_warehouse(context)
    ledger = warehouse.ledger().require_whole()
    named = [ledger.find_run(name, profile) for name in runs or ()]
    chosen = {
        run.id: run
        for run in named or ledger.current(profile).values()
        if (first or date.min) <= run.as_of <= (last or date.max)
    }
    if not chosen:
        raise WarehouseError("No published run is in that range. List them with lossbook runs.")
    export_runs(warehouse, list(chosen.values()), output, form, table or ())
    say(f"{counted(len(chosen), 'run is', 'runs are')} exported to {output}")
