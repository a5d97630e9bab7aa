"""Takes in the files that are new or changed since they were last seen."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

from ...core.calendar import calendar_warnings
from ...core.errors import WarehouseError, suggestion
from ...core.feeds import all_feeds
from ...core.feeds.definition import Feed
from ...core.progress import counting, noting, working_on
from ...core.project import Project, input_profile
from ..hashing import hash_bytes, hash_file
from ..instructions import Instructions, instructions_for
from ..reading.context import Unreadable
from ..reading.dates import date_in_name
from ..reading.reader import Reading, no_rows, read_file, read_path
from ..warehouse.entries import Batch, DateRange, Delivery, now
from ..warehouse.ledger import Ledger
from ..warehouse.raw import keep_raw
from ..warehouse.warehouse import Warehouse, current_user
from .difference import ALL_DATES, store_difference
from .files import find_files, sources_of, strays
from .holdings import Holdings


@dataclass(frozen=True)
class UnreadFile:
    """It stays out of the warehouse, and refuses the dates that it may be about."""

    feed: str
    file: str
    message: str
    dates: DateRange | None


@dataclass(frozen=True)
class Intake:
    """What is known once the folder has been looked at."""

    known_at: datetime
    sequence: int
    batches: tuple[Batch, ...] = ()
    unread: tuple[UnreadFile, ...] = ()
    warnings: tuple[str, ...] = ()
    is_latest: bool = True
    """False if a past time was asked for."""


@working_on("ingest")
def ingest(project: Project, warehouse: Warehouse) -> Intake:
    """Commit a batch for each feed that has news. One ingest runs at a time."""
    batches, unread = [], []
    with warehouse.lock("ingest"):
        ledger = warehouse.ledger().require_whole()
        ids = _free_ids(ledger)
        for feed in all_feeds().values():
            held = _holdings(project, warehouse, ledger, feed)
            if not (news := list(_news(project, held))):
                continue
            with warehouse.staging() as folder:

                def keep(data: bytes, scratch: Path = folder.parent) -> None:
                    keep_raw(warehouse.root, data, scratch)

                batch = _stage(project, held, news, ids, folder, unread, keep)
                if batch.deliveries:
                    batches.append(warehouse.commit(folder, lambda _, batch=batch: batch))
        ledger = warehouse.ledger()
        known_at = max([now(), *(entry.committed_at for entry in ledger.entries[-1:])])
    warnings = _warnings(project)
    return Intake(known_at, ledger.sequence, tuple(batches), tuple(unread), warnings)


def rehearse_ingest(
    project: Project, warehouse: Warehouse, scratch: Path
) -> tuple[Intake, dict[str, Holdings]]:
    """What `ingest` would leave, with the new batches in `scratch` and the warehouse untouched."""
    ledger = warehouse.ledger().require_whole()
    ids, batches, unread, holdings = _free_ids(ledger), [], [], {}
    for feed in all_feeds().values():
        held = _holdings(project, warehouse, ledger, feed)
        batch = _stage(project, held, list(_news(project, held)), ids, scratch, unread, len)
        files = dict.fromkeys((path.name for path in scratch.iterdir()), "")
        batch = batch.model_copy(update={"sequence": ledger.sequence + 1, "files": files})
        holdings[feed.name] = held.plus(batch, scratch)
        batches += [batch] if batch.deliveries else []
    warnings = _warnings(project)
    return Intake(now(), ledger.sequence, tuple(batches), tuple(unread), warnings), holdings


@working_on("retract")
def retract(project: Project, warehouse: Warehouse, feed: Feed, file: str, reason: str) -> Batch:
    """Withdraw every row that a file name holds. They stay on record as known until now."""
    with warehouse.lock("ingest"), warehouse.staging() as folder:
        ledger = warehouse.ledger().require_whole()
        held = _holdings(project, warehouse, ledger, feed)
        streams = [stream for stream, last in held.latest().items() if last.sha256]
        deliveries = []
        for stream, number in zip((s for s in streams if s[0] == file), _free_ids(ledger)):  # noqa: B905
            own = held.where(lambda delivery, stream=stream: delivery.stream == stream)
            counts = store_difference(number, no_rows(feed), own, "full", None, folder)
            deliveries.append(
                Delivery(id=number, file=file, source=stream[1], sha256=None, **counts)
            )
        if not deliveries:
            hint = suggestion(file, {name for name, _ in streams}) if streams else "It has none."
            raise WarehouseError(f'The {feed.name} feed holds no file called "{file}". {hint}')
        batch = _batch(project, feed, deliveries, reason)
        return warehouse.commit(folder, lambda _: batch)


@dataclass(frozen=True)
class _Arrival:
    file: str
    source: int
    instructions: Instructions


def _warnings(project: Project) -> tuple[str, ...]:
    settings = project.settings
    return (*strays(project.data_dir, settings), *calendar_warnings(settings.schedule))


def _free_ids(ledger: Ledger) -> Iterator[int]:
    return count(max((batch.deliveries[-1].id for batch in ledger.batches), default=0) + 1)


def _holdings(project: Project, warehouse: Warehouse, ledger: Ledger, feed: Feed) -> Holdings:
    profile = input_profile(feed.name, project.profile, project.own_feeds)
    return Holdings.of(warehouse, ledger.batches, feed, profile)


def _batch(
    project: Project, feed: Feed, deliveries: list[Delivery], reason: str | None = None
) -> Batch:
    return Batch(
        user=current_user(),
        feed=feed.name,
        profile=input_profile(feed.name, project.profile, project.own_feeds),
        reason=reason,
        deliveries=tuple(deliveries),
    )


def _news(project: Project, held: Holdings) -> Iterator[_Arrival]:
    """Content decides what is new: a name, size and time can all stay as they were."""
    feed, latest = held.feed, held.latest()
    for name in find_files(project.data_dir, feed, project.settings):
        for position, source in enumerate(sources_of(name, feed, project.settings)):
            instructions = instructions_for(project, feed, source)
            last = latest.get((name, position))
            try:
                seen = last is not None and (last.sha256, last.instructions_hash) == (
                    hash_file(project.data_dir / name),
                    instructions.digest(),
                )
            except OSError:
                seen = False
            if not seen:
                yield _Arrival(name, position, instructions)


def _stage(
    project: Project,
    held: Holdings,
    news: list[_Arrival],
    ids: Iterator[int],
    folder: Path,
    unread: list[UnreadFile],
    keep: Callable[[bytes], object],
) -> Batch:
    deliveries = []
    for arrival in counting(news, f"files of {held.feed.name}"):
        instructions = arrival.instructions
        try:
            with noting(f"reading {arrival.file}"):
                data = read_path(project.data_dir / arrival.file, arrival.file, instructions)
                reading = read_file(data, arrival.file, instructions)
        except Unreadable as error:
            unread.append(UnreadFile(held.feed.name, arrival.file, str(error), error.dates))
            continue
        for content in (data, *(lookup for _, lookup in instructions.lookups.values())):
            keep(content)
        deliveries.append(_deliver(next(ids), arrival, hash_bytes(data), reading, held, folder))
    return _batch(project, held.feed, deliveries)


def _deliver(
    number: int, arrival: _Arrival, sha256: str, reading: Reading, held: Holdings, folder: Path
) -> Delivery:
    stream = arrival.file, arrival.source
    own = held.where(lambda delivery: delivery.stream == stream)
    last = own.latest().get(stream)
    also_covers = None
    if last and last.sha256 == sha256:
        # The same bytes under other settings: whatever they were read as before is void.
        also_covers = last.dates or ALL_DATES
    elif not reading.rows.num_rows and (day := date_in_name(arrival.file)):
        also_covers = day, day
    mode = arrival.instructions.source.mode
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
        notes=reading.notes,
        warnings=reading.warnings,
        **store_difference(number, reading.rows, own, mode, also_covers, folder),
    )
