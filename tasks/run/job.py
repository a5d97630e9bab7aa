"""What a run is asked to do. A job can be sent to another process."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from pydantic import ValidationError

from ...core.definitions import Definitions, definitions_of
from ...core.errors import WarehouseError
from ...core.project import Project
from ...core.settings import Settings
from ...core.settings.limits import as_they_bound
from ...expectations.suites import read_project_suites
from ...store.hashing import hash_json
from ...store.inputs.ingest import Intake
from ...store.warehouse.entries import Run, UsedPlugin
from ...store.warehouse.plugins import recorded_definitions, source_hashes, used
from ...store.warehouse.warehouse import Warehouse
from ..engine.registry import graph_of


@dataclass(frozen=True)
class Configuration:
    """All that decides a result besides the inputs and the code. A manifest holds the whole."""

    profile: str
    settings: Settings
    own_feeds: frozenset[str]
    suites: Mapping[str, str]

    @classmethod
    def of_project(cls, project: Project) -> "Configuration":
        definitions, folder = (
            project.definitions,
            project.root / project.settings.quality.suites_dir,
        )
        if definitions.plugins:
            graph_of(
                definitions
            )  # A stage that is declared wrongly stops the run before it starts.
        suites = read_project_suites(folder, [*definitions.feeds, *definitions.tables])
        return cls(project.profile, project.settings, project.own_feeds, suites)

    @classmethod
    def of_run(cls, run: Run, definitions: Definitions | None = None) -> "Configuration":
        """To compute with it, give the run's `stored_definitions`."""
        try:
            model = (definitions or recorded_definitions(run)).settings
            settings = model.model_validate(as_they_bound(run.settings))
        except ValidationError:
            raise WarehouseError(
                f"Run {run.id} has settings that this Lossbook does not know. It was made by "
                f"version {run.code.version}: install that or a later one."
            ) from None
        return cls(run.profile, settings, frozenset(run.own_feeds), run.suites)

    @property
    def definitions(self) -> Definitions:
        return definitions_of(self.settings)

    def plugins(self) -> tuple[UsedPlugin, ...]:
        return tuple(used(plugin) for plugin in self.definitions.plugins if plugin.source)

    def recorded_settings(self) -> dict[str, Any]:
        # A webhook's address is often its only secret.
        return self.settings.model_dump(mode="json", exclude={"schedule": {"webhook"}})

    def digest(self) -> str:
        return hash_json(
            [self.settings.material(), dict(self.suites), source_hashes(self.plugins())]
        )


@dataclass(frozen=True)
class Job:
    warehouse: Warehouse
    as_of: date
    configuration: Configuration
    intake: Intake
    trigger: str = "manual"
    reason: str | None = None
    flow_run_id: str | None = None
