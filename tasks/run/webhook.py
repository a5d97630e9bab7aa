"""Tells the user's own endpoint that a date is not published or not shown. Nothing else is sent."""

import logging
import os
from datetime import date

import httpx

from ...core.project import Project

log = logging.getLogger("lossbook")

CATALOG_BEHIND = "catalog_behind"


def report_failure(
    project: Project, as_of: date, status: str, message: str | None, run_id: str | None
) -> None:
    """The address is never logged, since it is often the only secret."""
    if (address := project.settings.schedule.webhook) is None:
        return
    if address.startswith("env:") and not (address := os.environ.get(address[4:])):
        log.warning("The webhook is not called: %s is not set.", project.settings.schedule.webhook)
        return
    news = f"is not published ({status})"
    if status == CATALOG_BEHIND:
        news = "stands as committed, but warehouse.duckdb does not show it"
    body = {
        "text": f"Lossbook: {project.root.name} for {as_of} {news}.",
        "project": project.root.name,
        "profile": project.profile,
        "as_of": as_of.isoformat(),
        "status": status,
        "run_id": run_id,
        "message": message,
    }
    try:
        response = httpx.post(address, json=body, timeout=10)
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        log.warning("The webhook failed: %s. Check schedule.webhook.", type(error).__name__)
    else:
        if not response.is_success:
            log.warning("The webhook answered %d. Check schedule.webhook.", response.status_code)
