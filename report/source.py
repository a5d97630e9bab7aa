"""What a page reads: rows of one run, from the catalog."""

import json
import re
from dataclasses import dataclass, field
from functools import cached_property
from types import SimpleNamespace
from typing import Any

from pydantic import ValidationError

from ..core.definitions import built_in_part
from ..core.errors import SettingsError, WarehouseError
from ..core.feeds import all_feeds
from ..core.settings import Settings, capital_basis
from ..core.tables import all_tables
from ..sql import Connection, identifiers, statement

Row = SimpleNamespace

# Each date of a trend is a scan of its book, so a large book shows fewer dates.
_FEWEST_DATES, _MOST_DATES, _MOST_ROWS = 10, 60, 10_000_000


@dataclass(frozen=True)
class Catalog:
    """An open catalog. It keeps each run's totals, which the pages of a backfill share."""

    connection: Connection
    _totals: dict[str, Row] = field(default_factory=dict)

    def rows(self, query: str, **parameters: Any) -> list[Row]:
        used = {name: parameters[name] for name in re.findall(r"\$([a-z_]+)", query)}
        cursor = self.connection.execute(query, used)
        names = [column[0] for column in cursor.description]
        return [Row(**dict(zip(names, row, strict=True))) for row in cursor.fetchall()]

    def totals(self, runs: list[Row]) -> list[Row]:
        """The headline figures of published runs."""
        if new := [run for run in runs if run.run_id not in self._totals]:
            bases = [_basis(run) for run in new]
            found = self.rows(
                statement("report/totals"),
                runs=[run.run_id for run in new],
                first=min(run.as_of for run in new),
                last=max(run.as_of for run in new),
                models=[model for model, _ in bases],
                levels=[level for _, level in bases],
            )
            self._totals.update({row.run_id: row for row in found})
        return [self._totals[run.run_id] for run in runs]


def settings_of(run: Row) -> Settings:
    try:
        recorded = json.loads(run.settings)
        return Settings.model_validate(built_in_part(recorded) if run.plugins else recorded)
    except ValidationError:
        raise WarehouseError(
            f"Run {run.run_id} has settings that this Lossbook does not know. It was made by "
            f"version {run.code_version}: install that or a later one."
        ) from None


def _basis(run: Row) -> tuple[str, float]:
    settings = settings_of(run)
    try:
        model, level = capital_basis(settings)
    except SettingsError:
        # Such a run is published only if it allocates no capital.
        unset = settings.returns.model_copy(update={"model": None, "confidence": None})
        model, level = capital_basis(settings.model_copy(update={"returns": unset}))
    return model.value, level


class Source:
    """A run, and the one that it is compared with."""

    def __init__(self, catalog: Catalog, run_id: str, before_id: str | None) -> None:
        self._catalog = catalog
        self._answers: dict[tuple[str, str], list[Row]] = {}
        self.run = self._run(run_id)
        self.published = self.run.status == "published"
        self.settings = settings_of(self.run)
        before = self._run(before_id) if before_id and self.published else None
        self.before = before if before and before.currency == self.run.currency else None

    def query(self, name: str, **parameters: Any) -> list[Row]:
        """The rows of `sql/report/<name>.sql`, in which `$run` and `$as_of` are this run's."""
        return self._rows(statement(f"report/{name}"), **parameters)

    def table(self, name: str) -> list[Row]:
        """All of the run's rows of a small table."""
        table = all_tables()[name]
        return self._rows(
            f"FROM {'audit' if table.audit else 'history'}.{name} "
            f"WHERE as_of = $as_of AND run_id = $run ORDER BY {identifiers(table.key) or 'ALL'}"
        )

    def why_skipped(self, stage: str) -> str:
        """For a section with nothing to show."""
        for row in self.table("stages"):
            if row.stage == stage:
                lack = (row.reason or "").removeprefix("there is no ")
                is_feed = lack in all_feeds()
                return f"there is no {lack} feed" if is_feed else row.reason or "it has no rows"
        return "the version of Lossbook that made this run did not measure it"

    @cached_property
    def totals(self) -> Row:
        return self._catalog.totals([self.run])[0]

    @cached_property
    def totals_before(self) -> Row | None:
        return self._catalog.totals([self.before])[0] if self.before else None

    @cached_property
    def history(self) -> list[Row]:
        """The totals of the latest dates, oldest first. The last are this run's."""
        dates = min(max(_MOST_ROWS // max(self.totals.exposures, 1), _FEWEST_DATES), _MOST_DATES)
        earlier = self.query(
            "earlier_runs", profile=self.run.profile, currency=self.run.currency, most=dates - 1
        )
        return self._catalog.totals([*reversed(earlier), self.run])

    def _rows(self, query: str, **parameters: Any) -> list[Row]:
        if (key := (query, repr(parameters))) not in self._answers:
            own = {"run": self.run.run_id, "as_of": self.run.as_of}
            self._answers[key] = self._catalog.rows(query, **own, **parameters)
        return self._answers[key]

    def _run(self, run_id: str) -> Row:
        if found := self._catalog.rows(statement("report/run"), run=run_id):
            return found[0]
        raise WarehouseError(f"Run {run_id} is not in the catalog. Run lossbook verify.")
