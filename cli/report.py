"""`report`, and the line with which other commands name a run's page."""

from pathlib import Path
from typing import Annotated

import typer

from .options import DEFAULT, Profile, open_warehouse
from .output import say


def report(
    context: typer.Context,
    run: Annotated[
        str | None,
        typer.Argument(
            metavar="[RUN]", help="A run id, or DATE[/PROFILE][/VERSION]. Unset, the latest date."
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Unset, its place in report.folder.")
    ] = None,
    profile: Profile = DEFAULT,
) -> None:
    """Build the page of a run again, from the warehouse."""
    from ..flows import pages
    from ..store.catalog.swap import refresh_catalog

    warehouse = open_warehouse(context)
    explanations = warehouse.ledger().explanations
    say(str(pages.report(context.obj, run, output=output, profile=profile)))
    if warehouse.ledger().explanations != explanations:
        refresh_catalog(warehouse)


def say_page(folder: Path, profile: str, run_id: str) -> None:
    from ..core.project import load_project
    from ..flows.pages import page_line

    if line := page_line(load_project(folder, profile), run_id):
        say(f"\n{line}")
