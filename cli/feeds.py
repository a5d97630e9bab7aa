"""`preview`, `check` and `retract`. None of them starts Prefect."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..core.errors import suggestion
from ..core.wording import counted, few
from .options import DEFAULT, AsOf, DataDir, FeedName, Profile
from .output import say, through_file

if TYPE_CHECKING:
    from ..core.feeds.definition import Feed
    from ..core.project import Project
    from ..tasks.run.rehearsal import Checked

log = logging.getLogger("lossbook")

_ROWS_SHOWN = 20


def preview(
    context: typer.Context,
    feed: FeedName,
    file: Annotated[Path, typer.Argument(help="From here, the project or its data folder.")],
    profile: Profile = DEFAULT,
    data_dir: DataDir = None,
) -> None:
    """Print a file's rows as they would be read, as CSV, without the columns that are empty.

    What was detected goes to standard error. Exit status 1 if any row cannot be read.
    """
    from ..core.project import load_project_or_defaults
    from ..store.export.text import write_csv
    from ..tasks.run.preview import preview_file

    project = load_project_or_defaults(context.obj, profile, data_dir)
    seen = preview_file(project, _feed(project, feed), file)
    through_file(lambda path: write_csv(seen.rows, path, for_spreadsheets=False))
    for note in seen.notes:
        log.info("%s", note)
    for warning in seen.warnings:
        log.warning("%s", warning)
    for problem in seen.problems[:_ROWS_SHOWN]:
        log.info("%s", problem)
    unread = f", {len(seen.problems):,} cannot be read" if len(seen.problems) else ""
    log.info("%s read%s", counted(seen.rows.num_rows, "row"), unread)
    raise typer.Exit(1 if len(seen.problems) else 0)


def check(
    context: typer.Context,
    as_of: AsOf = None,
    every_row: Annotated[
        bool, typer.Option("--all", help="List every rejected row, not 20 for each check.")
    ] = False,
    profile: Profile = DEFAULT,
    data_dir: DataDir = None,
) -> None:
    """Report every problem with the data, and write nothing.

    Exit status 1 if a run would be refused.
    """
    from ..core.project import load_project
    from ..tasks.run.rehearsal import check_project

    checked = check_project(load_project(context.obj, profile, data_dir), as_of)
    findings = [found for found in checked.validated.findings if not found.passed]
    sections = {
        "Refusals": [str(found) for found in findings if found.refuses],
        "Rejected rows": list(_rejected(checked, every_row)),
        "Warnings": [*checked.intake.warnings, *(str(f) for f in findings if f.severity == "warn")],
    }
    if checked.unmatched:
        unmatched = few(checked.unmatched, _ROWS_SHOWN)
        sections["Files in the data folder that no feed's path matches"] = unmatched
    for account in checked.validated.reconciliation:
        fates = ("used", "rejected", "filtered", "superseded", "repeated")
        counts = [f"{n:,} {fate}" for fate in fates if (n := account[f"rows_{fate}"])]
        say(f"{account['feed']}: {', '.join(counts)}")
    for heading, lines in sections.items():
        if lines:
            say("\n".join([f"\n{heading}", *(f"- {line}" for line in lines)]))
    verdict = "would be refused" if sections["Refusals"] else "would pass the quality gate"
    say(f"\nA run {f'for {checked.as_of} ' if checked.as_of else ''}{verdict}.")
    raise typer.Exit(1 if sections["Refusals"] else 0)


def _rejected(checked: "Checked", every_row: bool) -> Iterator[str]:
    from ..tasks.quality.places import places

    for rejected in checked.validated.rejected:
        texts = places(rejected["file"], rejected["line"]) + ": " + rejected["reason"]
        ordered = rejected.assign(text=texts).sort_values(["file", "line"])
        for name, rows in ordered.groupby("check_name", sort=False):
            yield from rows["text"] if every_row else rows["text"].head(_ROWS_SHOWN)
            if not every_row and len(rows) > _ROWS_SHOWN:
                more = counted(len(rows) - _ROWS_SHOWN, "more that fails", "more that fail")
                yield f"and {more} {name}: see --all."


def retract(
    context: typer.Context,
    feed: FeedName,
    file: Annotated[str, typer.Argument(help="Its name, as lossbook audit deliveries shows it.")],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why, for the record.")],
    profile: Profile = DEFAULT,
) -> None:
    """Withdraw every row of a file that should not have been delivered."""
    from ..core.project import load_project
    from ..store.catalog.swap import refresh_catalog
    from ..store.inputs import ingest
    from ..store.warehouse.warehouse import Warehouse

    project = load_project(context.obj, profile)
    warehouse = Warehouse.open(project.warehouse_dir)
    batch = ingest.retract(project, warehouse, _feed(project, feed), file, reason)
    rows = sum(delivery.rows_retracted for delivery in batch.deliveries)
    retracted = counted(rows, f"row of {file} is", f"rows of {file} are")
    say(f"{retracted} retracted. Restate with: lossbook backfill --stale")
    if (project.data_dir / file).exists():
        log.warning("%s is still in the data folder, so the next run reads it again.", file)
    refresh_catalog(warehouse)


def _feed(project: "Project", name: str) -> "Feed":
    if name not in (feeds := project.definitions.feeds):
        raise typer.BadParameter(f"There is no feed {name}. {suggestion(name, feeds)}")
    return feeds[name]
