"""`demo` and `init`."""

import logging
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from ..core.errors import SettingsError
from ..core.feeds import all_feeds
from .options import NoServer
from .output import CATALOG_BEHIND, say
from .report import say_page

log = logging.getLogger("lossbook")

_FIRST_QUERY = (
    "SELECT sector, sum(ead) AS ead, sum(expected_loss) AS expected_loss "
    "FROM published.exposure_risk WHERE as_of = '{as_of}' GROUP BY sector ORDER BY ead DESC"
)


def demo(
    context: typer.Context,
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write it.")] = Path(
        "demo"
    ),
    seed: Annotated[int, typer.Option(min=0, help="Another seed gives another bank.")] = 1,
    no_server: NoServer = False,
) -> None:
    """Write a synthetic bank, run it, and show what to try next."""
    from .. import flows
    from ..tasks.demo import LABEL, demo_files

    folder = context.obj / folder
    settings = folder / "lossbook.toml"
    if settings.is_file() and settings.read_text("utf-8", "replace").startswith(LABEL):
        log.info("Using the synthetic bank that is already in %s", folder)
    elif folder.exists() and any(folder.iterdir()):
        raise SettingsError(f"{folder} is not empty, and is no demo. Choose a new folder.")
    else:
        log.info("Writing a synthetic bank to %s", folder)
        _write_new(folder, demo_files(seed))
    result = flows.run(folder, server=not no_server)
    command = f"lossbook -C {shlex.quote(str(folder))}"
    say(result.summary())
    say_page(folder, result.profile, result.run_id)
    say("\nThis bank is synthetic: every name and figure is generated. Try:")
    say(f'  {command} sql "{_FIRST_QUERY.format(as_of=result.as_of)}"')
    examples = "audit rejected", "what-if deals.csv", f"reproduce {result.as_of}"
    for example in (*examples, "backfill --delivered"):
        say(f"  {command} {example}")
    say(f"After the backfill, {command} report adds trends, and why the figures moved.")
    if result.catalog_error:
        raise typer.Exit(CATALOG_BEHIND)


def init(
    context: typer.Context,
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="The new project's folder.")
    ] = Path(),
) -> None:
    """Start a project: commented settings, and a template for each feed."""
    folder = context.obj / folder
    if (folder / "lossbook.toml").exists():
        raise SettingsError(f"{folder} already has a lossbook.toml. Choose another folder.")
    templates = {
        f"templates/{name}.csv": ",".join(n for n in feed.names if n != "segments") + "\n"
        for name, feed in all_feeds().items()
    }
    (folder / "data").mkdir(parents=True, exist_ok=True)
    settings = Path(__file__).with_name("lossbook.toml").read_text(encoding="utf-8")
    _write_new(folder, templates | {"lossbook.toml": settings})
    say(
        f"Put exposures.csv and obligors.csv in {folder / 'data'}; their columns are in "
        f"{folder / 'templates'}. Then:"
    )
    for command in ("check", "run"):
        say(f"  lossbook -C {shlex.quote(str(folder))} {command}")


def _write_new(folder: Path, texts: Mapping[str, str]) -> None:
    for name, text in texts.items():
        if not (path := folder / name).exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8", newline="\n")
