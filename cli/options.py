"""Arguments that several commands share."""

from collections.abc import Callable
from datetime import date, datetime
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..core.errors import LossbookError
from ..core.moments import as_date, as_time

if TYPE_CHECKING:
    from ..store.warehouse.warehouse import Warehouse

# The same as core.project.DEFAULT_PROFILE, whose import would slow down help.
DEFAULT = "default"


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def as_usage(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    """A value that cannot be parsed is wrong usage, with exit status 2."""

    def parser(text: str) -> Any:
        try:
            return parse(text)
        except LossbookError as error:
            raise typer.BadParameter(str(error)) from None

    return parser


def date_option(name: str, about: str) -> Any:
    return typer.Option(name, parser=as_usage(as_date), metavar="DATE", help=about)


AsOf = Annotated[
    date | None, date_option("--as-of", "The business date. Unset, the latest with exposures.")
]
First = Annotated[date | None, date_option("--from", "The first date.")]
Last = Annotated[date | None, date_option("--to", "The last date.")]
KnownAt = Annotated[
    datetime | None,
    typer.Option(
        parser=as_usage(as_time), metavar="TIME", help="Use only what was known then, in UTC."
    ),
]
Profile = Annotated[str, typer.Option(metavar="NAME", help="A [profiles.NAME] of the settings.")]
DataDir = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The data folder, in place of data_dir.")
]
Reason = Annotated[str | None, typer.Option(metavar="TEXT", help="Why, for the record.")]
Verbose = Annotated[bool, typer.Option("--verbose", help="Print the seconds of each step.")]
NoServer = Annotated[
    bool, typer.Option("--no-server", help="Quicker, with the same results, but unseen by Prefect.")
]
OutputFormat = Annotated[Format, typer.Option("--format", help="How to print the rows.")]
FeedName = Annotated[str, typer.Argument(metavar="FEED", help="The feed's name.")]
RunName = Annotated[
    str,
    typer.Argument(metavar="RUN", help="A run id, the start of one, or DATE[/PROFILE][/VERSION]."),
]


def open_warehouse(context: typer.Context) -> "Warehouse":
    from ..core.project import find_warehouse
    from ..store.warehouse.warehouse import Warehouse

    return Warehouse.open(find_warehouse(context.obj))
