"""`report`, and the line with which other commands name a run's page."""

from pathlib import Path
from typing import Annotated

import typer

from .options import DEFAULT, Profile
from .output import say


def report(
    context: typer.Context,
    run: Annotated[
        str | None,
        typer.Argument(
            metavar="[RUN]", help="A run id, or DATE[/PROFILE][/VERSION]. Unset, the latest run."
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Unset, its place in report.folder.")
    ] = None,
    profile: Profile = DEFAULT,
) -> None:
    """Build the page of a run again, from the warehouse."""
    from ..flows import pages

    say(str(pages.report(context.obj, run, output=output, profile=profile)))


def say_page(folder: Path, profile: str, run_id: str) -> None:
    """Nothing, if the page could not be written: a warning has said so."""
    from ..core.project import load_project
    from ..flows.pages import page_path
    from ..store.warehouse.warehouse import Warehouse

    project = load_project(folder, profile)
    run = Warehouse.open(project.warehouse_dir).ledger().find_run(run_id, profile)
    if (path := page_path(project, run)).is_file():
        say(f"\nThe report is {path}")
