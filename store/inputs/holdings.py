"""The deliveries of one feed that were known at some point, and the rows that they leave."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from pathlib import Path

from ...core.feeds.definition import Feed
from ...core.settings import Settings
from ..warehouse.entries import Batch, Delivery
from ..warehouse.warehouse import Warehouse
from .files import sources_of
from .parts import Part, relation


@dataclass(frozen=True)
class Held:
    delivery: Delivery
    batch: Batch
    locate: Callable[[str], Path]

    def paths(self, part: Part) -> list[Path]:
        name = part.file_name(self.delivery)
        return [self.locate(name)] if name in self.batch.files else []


@dataclass(frozen=True)
class Holdings:
    feed: Feed
    held: tuple[Held, ...] = ()
    """Oldest first."""

    @classmethod
    def of(
        cls, warehouse: Warehouse, batches: Iterable[Batch], feed: Feed, profile: str
    ) -> "Holdings":
        held = (
            Held(delivery, batch, partial(warehouse.checked_file, batch))
            for batch in batches
            if (batch.feed, batch.profile) == (feed.name, profile)
            for delivery in batch.deliveries
        )
        return cls(feed, tuple(held))

    def plus(self, batch: Batch, folder: Path) -> "Holdings":
        """With a batch that is not in the warehouse."""
        more = (Held(delivery, batch, folder.joinpath) for delivery in batch.deliveries)
        return replace(self, held=(*self.held, *more))

    def where(self, keep: Callable[[Delivery], bool]) -> "Holdings":
        return replace(self, held=tuple(held for held in self.held if keep(held.delivery)))

    def taken_by(self, settings: Settings) -> "Holdings":
        """Those of files that the feed's paths still match, and that so belong to it."""
        readers = {name: len(sources_of(name, self.feed, settings)) for name, _ in self.latest()}
        return self.where(lambda delivery: delivery.source < readers[delivery.file])

    def between(self, first: date, last: date) -> "Holdings":
        """Enough for the rows of those dates."""
        return self.where(
            lambda delivery: (
                delivery.changed_dates is not None
                and delivery.changed_dates[0] <= last
                and delivery.changed_dates[1] >= first
            )
        )

    def latest(self) -> dict[tuple[str, int], Delivery]:
        return {version.stream: version for version in self.versions()}

    def versions(self) -> list[Delivery]:
        """The last reading of each version of a file, in the order in which the versions came."""
        readings = {held.delivery.arrival: held.delivery for held in self.held}
        return [readings[arrival] for arrival in sorted(readings)]

    def snapshot_dates(self) -> list[date]:
        rows: Counter[date] = Counter()
        for held in self.held:
            rows.update(held.delivery.rows_by_date)
        return sorted(+rows)

    def part(self, part: Part) -> str:
        return relation(self.feed, part, [path for held in self.held for path in held.paths(part)])

    def live_rows(self) -> str:
        """A subquery of the rows that are not retracted."""
        added, retracted = self.part(Part.ADDED), self.part(Part.RETRACTED)
        return f"(FROM {added} AS added ANTI JOIN {retracted} AS retracted USING (_row))"
