"""Takes in the data folder as a run would, and leaves no trace."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from ...core.errors import DataError
from ...core.progress import working_on
from ...core.project import Project
from ...store.inputs.files import find_files
from ...store.inputs.ingest import Intake, rehearse_ingest
from ...store.warehouse.warehouse import Warehouse
from ..quality.gate import Validated, validate_feeds
from .intake import latest_book_date, select_inputs
from .job import Configuration
from .plan import Planner


@dataclass(frozen=True)
class Checked:
    as_of: date | None
    """None if no date was given, and there is no book to take one from."""
    intake: Intake
    validated: Validated
    unmatched: list[str]
    """The files that no feed reads, if a required feed has none: one of them may be it."""


@contextmanager
def rehearsal(project: Project) -> Iterator[Planner]:
    warehouse, configuration = (
        Warehouse.open(project.warehouse_dir),
        Configuration.of_project(project),
    )
    with tempfile.TemporaryDirectory(prefix="lossbook-") as scratch, working_on("dry run"):
        intake, holdings = rehearse_ingest(project, warehouse, Path(scratch))
        yield Planner(warehouse.ledger(), holdings, intake, configuration)


@working_on("check")
def check_project(project: Project, as_of: date | None) -> Checked:
    with rehearsal(project) as known:
        try:
            as_of = day = as_of or latest_book_date(
                known.holdings, known.intake, known.configuration
            )
        except DataError:
            # With no book there is no date, but the other feeds can still be checked.
            ranges = [d.dates for h in known.holdings.values() for d in h.latest().values()]
            day = max((dates[1] for dates in ranges if dates), default=date.today())
        selections = select_inputs(known.holdings, day, known.configuration)
    suites = known.configuration.suites
    validated = validate_feeds(selections, known.intake.unread, day, project.settings, suites)
    come = {file.feed for file in known.intake.unread}
    come |= {name for name, selection in selections.items() if selection.held}
    lacking = any(
        feed.required and name not in come for name, feed in project.definitions.feeds.items()
    )
    return Checked(as_of, known.intake, validated, _unmatched(project) if lacking else [])


def _unmatched(project: Project) -> list[str]:
    folder, feeds = project.data_dir, project.definitions.feeds.values()
    taken = {name for feed in feeds for name in find_files(folder, feed, project.settings)}
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    shown = (path for path in paths if not any(p.startswith((".", "~$")) for p in path.parts))
    return sorted({path.as_posix() for path in shown} - taken)
