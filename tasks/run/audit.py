"""The named audit queries, and the parameters that SQL alone cannot work out."""

import logging
import re
from collections.abc import Callable
from contextlib import ExitStack, suppress
from datetime import date
from importlib.resources import files
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any

from ... import sql
from ...core.calendar import Calendar
from ...core.errors import SettingsError, WarehouseError, suggestion
from ...core.project import load_project
from ...store.warehouse.warehouse import Warehouse

if TYPE_CHECKING:
    from .job import Configuration

log = logging.getLogger("lossbook")


def audit_queries() -> dict[str, str]:
    names = sorted(path.name.removesuffix(".sql") for path in (files(sql) / "audit").iterdir())
    return {name: sql.statement(f"audit/{name}") for name in names}


def audit_parameters(
    query: str, folder: Path, warehouse: Warehouse, profile: str, run: str | None, value: str | None
) -> dict[str, Any]:
    makers: dict[str, Callable[[], Any]] = {
        "value": lambda: value,
        "file": lambda: _delivered(value or "", warehouse),
        "profile": lambda: profile,
        "run": lambda: _run_id(warehouse, run, profile),
        "business_days": lambda: _business_days(folder, warehouse, profile),
        "stale_runs": lambda: _stale_runs(folder, warehouse, profile),
    }
    return {name: makers[name]() for name in set(re.findall(r"\$(\w+)", query))}


def _run_id(warehouse: Warehouse, name: str | None, profile: str) -> str:
    if name:
        return warehouse.ledger().find_attempt(name, profile).id
    run = warehouse.ledger().last_attempt(profile)
    log.info("Of run %s, for %s (%s). Choose another with --run.", run.id, run.as_of, run.status)
    return run.id


def _delivered(given: str, warehouse: Warehouse) -> str:
    """An unknown file must not look like one on which nothing rests."""
    held = [d for batch in warehouse.ledger().batches for d in batch.deliveries]
    names = {name for d in held for name in (d.file, d.file.rpartition("/")[2])}
    parts = PurePath(given).parts
    for name in ("/".join(parts[start:]) for start in range(len(parts))):
        if name in names:
            return name
    if len(given) >= 6 and any((d.sha256 or "").startswith(given.lower()) for d in held):
        return given
    raise WarehouseError(f'No file "{given}" has been delivered. {suggestion(given, names)}')


def _configuration(folder: Path, warehouse: Warehouse, profile: str) -> "Configuration":
    """The project's, or the latest run's where an auditor has only the warehouse."""
    from .job import Configuration

    with suppress(SettingsError):
        return Configuration.of_project(load_project(folder, profile))
    return Configuration.of_run(warehouse.ledger().last_attempt(profile))


def _business_days(folder: Path, warehouse: Warehouse, profile: str) -> list[date]:
    dates = warehouse.ledger().dates(profile)
    if not dates:
        return []
    schedule = _configuration(folder, warehouse, profile).settings.schedule
    return Calendar(schedule).business_days(min(dates), max(dates))


def _stale_runs(folder: Path, warehouse: Warehouse, profile: str) -> list[dict[str, str]]:
    from ...store.inputs.ingest import Intake
    from ...store.warehouse.entries import now
    from .intake import holdings_at
    from .plan import Planner
    from .rehearsal import rehearsal

    with ExitStack() as stack:
        try:
            planner = stack.enter_context(rehearsal(load_project(folder, profile)))
        except SettingsError:  # An auditor may have only the warehouse.
            ledger, configuration = warehouse.ledger(), _configuration(folder, warehouse, profile)
            holdings = holdings_at(warehouse, ledger.sequence, configuration)
            planner = Planner(ledger, holdings, Intake(now(), ledger.sequence), configuration)
        return [
            {"run_id": day.current.id, "changes": "; ".join(day.changes)}
            for day in planner.plan(date.min, date.max, stale=True, delivered=False)
            if day.current and day.changes
        ]
