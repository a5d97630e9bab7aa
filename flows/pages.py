"""Writes the page of a run. It needs neither Prefect nor, unless it explains, the models."""

import logging
import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..core.errors import LossbookError, SettingsError
from ..core.progress import counting, working_on
from ..core.project import DEFAULT_PROFILE, Project, find_warehouse, load_project
from ..core.settings.report import Report
from ..store.hashing import hash_bytes
from ..store.warehouse.entries import Run, Status, new_id
from ..store.warehouse.ledger import Ledger
from ..store.warehouse.warehouse import Warehouse

log = logging.getLogger("lossbook")

_LONGEST_PROFILE = 40


@working_on("report")
def report(
    project: str | Path = ".",
    run: str | None = None,
    *,
    output: str | Path | None = None,
    profile: str = DEFAULT_PROFILE,
) -> Path:
    """Build the page of a run again from the warehouse, and return its path.

    `run` is an id, a unique prefix of one, or a date. Unset, it is the last run of the profile's
    latest date, published or not.
    """
    root, warehouse = Path(project).resolve(), Warehouse.open(find_warehouse(project))
    ledger = warehouse.ledger().require_entries(warehouse.root)
    found = ledger.find_attempt(run or None, profile)
    settings = _settings(root, found)
    path = Path(output) if output else root / settings.folder / page_name(found)
    path = path / page_name(found) if path.is_dir() else path
    _explain(warehouse, found, settings)
    with _renderer(warehouse, settings.title or root.name) as render:
        _write(path, render(found))
    return path


def page_name(run: Run) -> str:
    """A profile's name that is not plainly safe on every file system gets a hash of itself."""
    profile = re.sub(r"[^a-z0-9_-]+", "-", run.profile.lower()).strip("-")[:_LONGEST_PROFILE]
    if profile != run.profile:
        profile += f"~{hash_bytes(run.profile.encode())[:8]}"
    version = f"v{run.version}" if run.version else f"{run.status}_{run.id}"
    return f"{run.as_of}_{profile}_{version}.html"


def page_path(project: Project, run: Run) -> Path:
    return project.root / project.settings.report.folder / page_name(run)


def page_line(project: Project, run_id: str) -> str | None:
    """Says where a run's page is. None if it could not be written: a warning has said so."""
    run = Warehouse.open(project.warehouse_dir).ledger().find_run(run_id, project.profile)
    path = page_path(project, run)
    return f"The report is {path}" if path.is_file() else None


def leave_page(project: Project, warehouse: Warehouse, run: Run) -> None:
    """That of a daily run, which explains its change first."""
    _explain(warehouse, run, project.settings.report)
    _leave(project, warehouse, [run])


def leave_missing_pages(
    project: Project, warehouse: Warehouse, run_ids: Collection[str | None]
) -> None:
    """Those of a backfill: of its new runs, and of any that an interrupted one left without."""
    with _or_warn("No page is written"):
        runs = (run for run in warehouse.ledger().runs if run.id in run_ids)
        if missing := [run for run in runs if not page_path(project, run).exists()]:
            _leave(project, warehouse, missing)


def _leave(project: Project, warehouse: Warehouse, runs: Collection[Run]) -> None:
    """The runs stand whether or not this works."""
    title = project.settings.report.title or project.root.name
    with _or_warn("No page is written"), _renderer(warehouse, title) as render:
        for run in counting(runs, "pages"):
            with _or_warn(f"The page of {run.as_of} is not written; try lossbook report {run.id}"):
                _write(page_path(project, run), render(run))


def _settings(root: Path, run: Run) -> Report:
    """The project's, or the run's own if those are broken or gone."""
    with suppress(SettingsError):
        return load_project(root, run.profile).settings.report
    return Report.model_validate(run.settings.get("report", {}))


def _before(ledger: Ledger, run: Run) -> Run | None:
    return ledger.run_before(run) if run.status is Status.PUBLISHED else None


def _explain(warehouse: Warehouse, run: Run, settings: Report) -> None:
    with _or_warn("The change is not explained"):
        ledger = warehouse.ledger()
        before = _before(ledger, run)
        if before is None or (before.id, run.id) in ledger.explanations:
            return
        books = (r.tables.get("exposure_risk") for r in (before, run))
        is_small = all(book and book.rows <= settings.explain_up_to for book in books)
        if is_small and before.settings["base_currency"] == run.settings["base_currency"]:
            from .explanation import explain_runs

            explain_runs(warehouse, before, run)


@contextmanager
def _renderer(warehouse: Warehouse, title: str) -> Iterator[Callable[[Run], str]]:
    from ..report import Catalog, render_page
    from ..store.catalog.query import open_catalog

    # Read first, so that the catalog has every run that the ledger has.
    ledger = warehouse.ledger()
    with open_catalog(warehouse) as connection:
        catalog = Catalog(connection)

        def render(run: Run) -> str:
            before = _before(ledger, run)
            explained = ledger.explanations.get((before.id, run.id)) if before else None
            warehouse.check(run, *filter(None, [before, explained]))
            return render_page(catalog, run.id, before.id if before else None, title)

        yield render


def _write(path: Path, page: str) -> None:
    """A reader sees the old page or the new one. It can be built again, so it is not synced."""
    draft = path.with_name(f".{new_id()}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(page, encoding="utf-8", newline="\n")
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise SettingsError(
            f"{path} cannot be written: {error.strerror}. Mend that, or choose another place "
            "with report.folder or --output."
        ) from None


@contextmanager
def _or_warn(consequence: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        log.debug("%s.", consequence, exc_info=True)
        kind = "" if isinstance(error, LossbookError) else f"{type(error).__name__}: "
        log.warning("%s. %s%s", consequence, kind, error)
