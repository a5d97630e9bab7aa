"""What a run is asked to do. A job can be sent to another process."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from pydantic import ValidationError

from ...core.errors import WarehouseError
from ...core.project import Project
from ...core.settings import Settings
from ...core.settings.limits import as_they_bound
from ...expectations.suites import read_project_suites
from ...store.hashing import hash_json
from ...store.inputs.ingest import Intake
from ...store.warehouse.entries import Run
from ...store.warehouse.warehouse import Warehouse


@dataclass(frozen=True)
class Configuration:
    """All that decides a result besides the inputs and the code. A manifest holds the whole."""

    profile: str
    settings: Settings
    own_feeds: frozenset[str]
    suites: Mapping[str, str]

    @classmethod
    def of_project(cls, project: Project) -> "Configuration":
        suites = read_project_suites(project.root / project.settings.quality.suites_dir)
        return cls(project.profile, project.settings, project.own_feeds, suites)

    @classmethod
    def of_run(cls, run: Run) -> "Configuration":
        try:
            settings = Settings.model_validate(as_they_bound(run.settings))
        except ValidationError:
            raise WarehouseError(
                f"Run {run.id} has settings that this Lossbook does not know. It was made by "
                f"version {run.code.version}: install that or a later one."
            ) from None
        return cls(run.profile, settings, frozenset(run.own_feeds), run.suites)

    def recorded_settings(self) -> dict[str, Any]:
        # A webhook's address is often its only secret.
        return self.settings.model_dump(mode="json", exclude={"schedule": {"webhook"}})

    def digest(self) -> str:
        return hash_json([self.settings.material(), dict(self.suites)])


@dataclass(frozen=True)
class Job:
    warehouse: Warehouse
    as_of: date
    configuration: Configuration
    intake: Intake
    trigger: str = "manual"
    reason: str | None = None
    flow_run_id: str | None = None
