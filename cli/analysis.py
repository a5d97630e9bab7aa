"""`explain` and `what-if`."""

from pathlib import Path
from typing import Annotated

import typer

from .options import DEFAULT, Profile, RunName
from .output import exit_status, say


def explain(
    context: typer.Context, before: RunName, after: RunName, profile: Profile = DEFAULT
) -> None:
    """Split the change from one run to another into its causes."""
    from .. import flows

    explanation = flows.explain(context.obj, before, after, profile=profile)
    say(explanation.summary())
    raise typer.Exit(exit_status(True, explanation.catalog_error))


def what_if(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="New loans, as in exposures, and shares to sell.")],
    run: Annotated[
        str | None,
        typer.Option(
            "--run", metavar="RUN", help="The book to start from. Unset, the latest date's."
        ),
    ] = None,
    more: Annotated[
        list[str] | None,
        typer.Option("--with", metavar="FEED=FILE", help="More rows for a feed. May be repeated."),
    ] = None,
    profile: Profile = DEFAULT,
) -> None:
    """Show what proposed loans or sales would change, and publish nothing."""
    from .. import flows

    def located(path: Path) -> Path:
        return path if path.exists() or not (context.obj / path).exists() else context.obj / path

    pairs = [text.partition("=") for text in more or ()]
    files = {feed: located(Path(name)) for feed, _, name in pairs if name}
    if len(files) < len(pairs):
        raise typer.BadParameter("Give each feed once, as in --with collateral=deposits.csv.")
    result = flows.what_if(context.obj, located(file), run=run, more=files, profile=profile)
    say(result.summary())
