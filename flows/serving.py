"""Serves the scheduled flow as a Prefect deployment."""

import logging
import re

from ..core.calendar import Calendar, calendar_warnings
from ..core.errors import SettingsError
from ..core.project import DEFAULT_PROFILE, Project
from ..store.hashing import hash_json
from ..store.warehouse.warehouse import Warehouse
from .server import announcing, orchestration

log = logging.getLogger("lossbook")


def serve(project: Project, port: int, fix_data_dir: bool) -> None:
    """Until interrupted. Each run reads the settings afresh, but for cron and timezone."""
    schedule, warehouse = project.settings.schedule, Warehouse.open(project.warehouse_dir)
    Calendar(schedule)  # So that a wrong one shows now, and not at six in the morning.
    for warning in calendar_warnings(schedule):
        log.warning("%s", warning)
    with orchestration(warehouse, ui_port=port) as url, announcing(warehouse, url):
        from prefect.schedules import Cron
        from prefect.types.entrypoint import EntrypointType

        from .schedule import scheduled

        try:
            cron = Cron(schedule.cron, timezone=schedule.timezone)
        except ValueError:
            raise SettingsError(
                f'lossbook.toml: schedule.cron is "{schedule.cron}", which is no cron expression. '
                'For 06:00 on weekdays, write "0 6 * * 1-5".'
            ) from None
        log.info(
            "Serving at %s (%s). Prefect's API is at %s", schedule.cron, schedule.timezone, url
        )
        log.info("Its UI is at %s. Stop with Ctrl-C.", url.rstrip("/").removesuffix("/api"))
        scheduled.serve(
            name=_deployment_name(project),
            schedule=cron,
            parameters={"project": str(project.root), "profile": project.profile}
            | ({"data_dir": str(project.data_dir)} if fix_data_dir else {}),
            limit=1,
            # Runs that fall due while this is down must still be there when it is back.
            pause_on_shutdown=False,
            print_starting_message=False,
            entrypoint_type=EntrypointType.MODULE_PATH,
        )


def run_as_scheduled(project: Project) -> None:
    """One scheduled run now, for a scheduler other than Prefect's."""
    with orchestration(Warehouse.open(project.warehouse_dir)):
        from .schedule import scheduled

        scheduled(str(project.root), project.profile, str(project.data_dir))


def _deployment_name(project: Project) -> str:
    """Two projects on one server must not take each other's deployment."""
    profile = "" if project.profile == DEFAULT_PROFILE else project.profile
    words = re.findall(r"\w+", f"{project.root.name} {profile}")
    return "-".join([*words, hash_json(str(project.root))[:6]])
