"""For the schedule: whether a date's files have come, and which dates were missed."""

import logging
import time
from datetime import date, timedelta

import pandas as pd

from ...core.calendar import Calendar
from ...core.project import Project
from ...store.warehouse.ledger import Ledger
from ...store.warehouse.warehouse import Warehouse
from .intake import holdings_at, select_inputs, take_in
from .job import Configuration

log = logging.getLogger("lossbook")


def wait_for_files(project: Project, as_of: date) -> None:
    """Returns when they are in or time is up. The quality gate then decides what that means."""
    schedule = project.settings.schedule
    deadline, announced = time.monotonic() + 60 * schedule.wait_minutes, []
    while (left := deadline - time.monotonic()) > 0 and (late := _late_feeds(project, as_of)):
        if late != announced:
            log.info("Waiting up to %.0f minutes for %s of %s", left / 60, ", ".join(late), as_of)
        announced = late
        time.sleep(min(schedule.poll_seconds, left))


def _late_feeds(project: Project, as_of: date) -> list[str]:
    warehouse, configuration = (
        Warehouse.open(project.warehouse_dir),
        Configuration.of_project(project),
    )
    holdings = holdings_at(warehouse, take_in(project, warehouse, None).sequence, configuration)
    awaited = {name: holdings[name] for name in project.settings.schedule.wait_for}
    return [
        name
        for name, chosen in select_inputs(awaited, as_of, configuration).items()
        if chosen.rows.empty or chosen.rows[chosen.feed.date].max() < pd.Timestamp(as_of)
    ]


def missed_dates(ledger: Ledger, project: Project, as_of: date) -> list[date]:
    """Recent business days with no version. Those before the project's first run were never due."""
    schedule = project.settings.schedule
    calendar, published = Calendar(schedule), ledger.current(project.profile)
    began = min(ledger.dates(project.profile), default=as_of)
    back = min(schedule.catch_up_days, max((as_of - began).days, 0))
    first = max(calendar.before(as_of, back), began)
    days = calendar.business_days(first, as_of - timedelta(days=1))
    return [day for day in days if day not in published]
