"""The `lossbook` command. Each subcommand imports what it needs late, so that help is quick."""

import atexit
import logging
import os
import sys
import warnings
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Annotated

import typer

from ..core.errors import CatalogBehind, LossbookError
from ..core.offline import stay_offline
from . import analysis, feeds, queries, report, running, starting, trail
from .output import CATALOG_BEHIND, printable
from .terminal import on_standard_error

app = typer.Typer(
    help="A bank's daily credit risk run. Start with: lossbook demo",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for _command in (
    *(starting.demo, starting.init, feeds.preview, feeds.check),
    *(running.run, running.backfill, running.serve, queries.sql, queries.audit, queries.runs),
    *(trail.reproduce, trail.verify, trail.approve, trail.export, feeds.retract),
    *(analysis.explain, analysis.what_if, report.report),
):
    app.command()(_command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"lossbook {metadata.version('lossbook')}")
        raise typer.Exit


@app.callback()
def _choose_project(
    context: typer.Context,
    project: Annotated[
        Path, typer.Option("-C", metavar="DIR", help="The project: the folder with lossbook.toml.")
    ] = Path(),
    _: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    context.obj = project


def main() -> None:
    stay_offline()
    debugging = bool(os.environ.get("LOSSBOOK_DEBUG"))
    if not debugging:
        warnings.showwarning = lambda *_, **__: None
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    try:
        with on_standard_error(debugging=debugging):
            app(prog_name="lossbook")
    except CatalogBehind as error:
        logging.getLogger("lossbook").warning("%s", error, exc_info=debugging)
        sys.exit(CATALOG_BEHIND)
    except Exception as error:
        if debugging:
            raise
        sys.exit(printable(f"Error: {_in_words(error)}"))


def console() -> None:
    """`main`, and then an exit that skips the teardown of native libraries.

    One of their threads can abort the process there, so that a published run looks failed.
    """
    status = 1

    @atexit.register  # The first to be registered is the last to run.
    def leave() -> None:
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError, ValueError):
                stream.flush()
        os._exit(status)

    try:
        main()
    except SystemExit as ending:
        status = ending.code if isinstance(ending.code, int) else int(ending.code is not None)
        raise


def _in_words(error: Exception) -> str:
    if isinstance(error, LossbookError):
        return str(error)
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}. Check the path and its permissions."
    return (
        f"{type(error).__name__}: {error}\nLossbook did not expect this. What was published is "
        "safe. Set LOSSBOOK_DEBUG=1 to see where it arose."
    )


if __name__ == "__main__":
    console()
