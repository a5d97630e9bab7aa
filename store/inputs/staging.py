"""Reads a feed's files into the deliveries of one batch, in a folder that is not yet committed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from ...core.progress import counting, noting
from ...core.project import Project
from ..hashing import hash_bytes
from ..instructions import Instructions, recorded_instructions
from ..reading.context import Unreadable
from ..reading.dates import date_in_name
from ..reading.reader import Reading, read_file, read_path
from ..warehouse.entries import Batch, DateRange, Delivery
from ..warehouse.raw import raw_path, read_raw
from .difference import ALL_DATES, store_difference, store_reading_again
from .holdings import Holdings
from .outdated import Version, outdated_versions


@dataclass(frozen=True)
class UnreadFile:
    """It stays out of the warehouse, and refuses the dates that it may be about."""

    feed: str
    file: str
    message: str
    dates: DateRange | None


@dataclass(frozen=True)
class Arrival:
    file: str
    source: int
    instructions: Instructions


@dataclass
class Staging:
    project: Project
    held: Holdings
    ids: Iterator[int]
    folder: Path
    keep: Callable[[bytes], object]
    """Keeps a copy of a file."""
    deliveries: list[Delivery] = field(default_factory=list)
    unread: list[UnreadFile] = field(default_factory=list)

    def take(self, news: list[Arrival]) -> None:
        """What is new in the folder, and then whatever an earlier reader still has the say on."""
        name = self.held.feed.name
        refused = [a for a in counting(news, f"files of {name}") if not self._take_arrival(a)]
        streams = {(arrival.file, arrival.source) for arrival in refused}
        outdated = outdated_versions(self._staged().taken_by(self.project.settings))
        for version in counting(outdated, f"earlier files of {name}"):
            if version.later or version.delivery.stream not in streams:
                self._take_again(version)

    def _take_arrival(self, arrival: Arrival) -> bool:
        instructions, stream = arrival.instructions, (arrival.file, arrival.source)
        own = self.held.where(lambda delivery: delivery.stream == stream)
        last, same = own.latest().get(stream), None
        try:
            with noting(f"reading {arrival.file}"):
                data = read_path(self.project.data_dir / arrival.file, arrival.file, instructions)
                sha256 = hash_bytes(data)
                same = last if last and last.sha256 == sha256 else None
                reading = read_file(data, arrival.file, instructions)
        except Unreadable as error:
            dates = error.dates or (
                same.dates if same and instructions.are_those_of(same) else None
            )
            self.unread.append(UnreadFile(own.feed.name, arrival.file, str(error), dates))
            return False
        for content in (data, *(lookup for _, lookup in instructions.lookups.values())):
            self.keep(content)
        if same and instructions.are_those_of(same):
            self._deliver_again(Version(same), instructions, reading, own)
            return True
        also_covers = None
        if same:
            # The same bytes under other settings: whatever they were read as before is void.
            also_covers = same.dates or ALL_DATES
        elif not reading.rows.num_rows and (day := date_in_name(arrival.file)):
            also_covers = day, day
        number, mode = next(self.ids), instructions.source.mode
        counts = store_difference(number, reading.rows, own, mode, also_covers, self.folder)
        self.deliveries.append(_delivery(number, arrival, sha256, reading, counts))
        return True

    def _take_again(self, version: Version) -> None:
        """From the warehouse's copy, and under the settings of the time."""
        old, project, feed = version.delivery, self.project, self.held.feed
        own = self._staged().where(lambda delivery: delivery.stream == old.stream)
        raw, sha256 = partial(read_raw, project.warehouse_dir), old.sha256 or ""
        try:
            with noting(f"reading {old.file} again"):
                instructions = recorded_instructions(old, feed, project.settings.limits, raw)
                reading = read_file(raw(sha256), old.file, instructions)
        except (Unreadable, OSError) as error:
            if version.speaks_for_rows(own):
                fault = error if isinstance(error, Unreadable) else f"{old.file}: {error}."
                message = (
                    f"{fault} This is the version that an earlier release read, kept as "
                    f"{raw_path(Path(), sha256).as_posix()} in the warehouse, and its rows are in "
                    f"doubt. Deliver them again as {old.file}, or retract that file."
                )
                self.unread.append(UnreadFile(feed.name, old.file, message, old.dates))
        else:
            self._deliver_again(version, instructions, reading, own)

    def _deliver_again(
        self, version: Version, instructions: Instructions, reading: Reading, own: Holdings
    ) -> None:
        old, number = version.delivery, next(self.ids)
        mode, scope = instructions.source.mode, version.scope(own)
        void = old.dates if mode == "replace" and reading.dates != old.dates else None
        counts = store_reading_again(number, reading.rows, own, mode, void, old, scope, self.folder)
        arrival = Arrival(old.file, old.source, instructions)
        counts |= {"rereads": old.arrival}
        self.deliveries.append(_delivery(number, arrival, old.sha256, reading, counts))

    def _staged(self) -> Holdings:
        files = dict.fromkeys((path.name for path in self.folder.iterdir()), "")
        batch = Batch(user="", feed="", profile="", deliveries=tuple(self.deliveries), files=files)
        return self.held.plus(batch, self.folder)


def _delivery(
    number: int, arrival: Arrival, sha256: str | None, reading: Reading, counts: dict
) -> Delivery:
    again = ("read again by a later release",) * ("rereads" in counts)
    return Delivery(
        id=number,
        file=arrival.file,
        source=arrival.source,
        sha256=sha256,
        instructions=arrival.instructions.record(),
        instructions_hash=arrival.instructions.digest(),
        dates=reading.dates,
        rows_in_file=reading.rows_in_file,
        rows_filtered=reading.rows_filtered,
        notes=(*again, *reading.notes),
        warnings=reading.warnings,
        **counts,
    )
