"""Decides which dates of a backfill have to be run, and why."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date

from ...core.calendar import Calendar
from ...core.progress import counting
from ...core.settings.sizes import check_backfill
from ...store.code import installed_code
from ...store.inputs.holdings import Holdings
from ...store.inputs.ingest import Intake
from ...store.warehouse.changes import changed_feeds, changed_plugins, changed_settings
from ...store.warehouse.entries import Run
from ...store.warehouse.ledger import Ledger
from ..quality.files import may_matter
from .intake import book_dates, input_hashes, select_inputs
from .job import Configuration


@dataclass(frozen=True)
class PlannedDate:
    as_of: date
    current: Run | None
    changes: tuple[str, ...] = ()

    @property
    def is_due(self) -> bool:
        return self.current is None or bool(self.changes)

    def describe(self) -> str:
        if self.current is None:
            return "run: it has no version"
        if self.changes:
            return f"restate: {'; '.join(self.changes)}"
        return f"skip: version {self.current.version} is current"


@dataclass(frozen=True)
class Planner:
    ledger: Ledger
    holdings: Mapping[str, Holdings]
    intake: Intake
    configuration: Configuration

    def plan(self, first: date, last: date, *, stale: bool, delivered: bool) -> list[PlannedDate]:
        """Other code makes a date due in a range, as it would for `run`, but not stale."""
        versions = self.ledger.current(self.configuration.profile)
        dates = {*versions}
        if not stale:
            dates = {*book_dates(self.holdings, self.intake, self.configuration)}
        if not stale and not delivered:
            check_backfill(self.configuration.settings, (first, last))
            dates |= {*Calendar(self.configuration.settings.schedule).business_days(first, last)}
        planned = []
        for day in counting(sorted(day for day in dates if first <= day <= last), "dates planned"):
            run = versions.get(day)
            changes = [*self._changes(run)] if run else []
            if run and not stale and run.code.source_hash != installed_code().source_hash:
                changes.append("code")
            planned.append(PlannedDate(day, run, tuple(changes)))
        return planned

    def _changes(self, run: Run) -> Iterator[str]:
        then, now = Configuration.of_run(run), self.configuration
        if suspects := {n: h for n, h in self.holdings.items() if self._may_differ(h, run, then)}:
            selections = select_inputs(suspects, run.as_of, now)
            before = {
                name: used.content_hash for name, used in run.inputs.items() if name in suspects
            }
            yield from changed_feeds(before, input_hashes(selections))
            for file in self.intake.unread:
                if may_matter(file, selections[file.feed], run.as_of):
                    yield f"{file.file} cannot be read"
        yield from changed_settings(then.settings.material(), now.settings.material())
        if then.suites != now.suites:
            yield "the project's suites"
        if all(plugin.source for plugin in now.definitions.plugins):
            yield from changed_plugins(run.plugins, now.plugins())

    def _may_differ(self, holdings: Holdings, run: Run, then: Configuration) -> bool:
        """False only where a new selection is certain to give what the run had."""
        feed, now = holdings.feed, self.configuration
        reading = [
            (c.settings.sources(feed), c.settings.max_age_days(feed), feed.name in c.own_feeds)
            for c in (then, now)
        ]
        news = holdings.between(date.min, run.as_of).held
        return (
            reading[0] != reading[1]
            or self.intake.sequence < run.known_sequence
            or any(file.feed == feed.name for file in self.intake.unread)
            or any(held.batch.sequence > run.known_sequence for held in news)
        )
