"""Takes in the files that are new or changed since they were last seen."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

from ...core.calendar import calendar_warnings
from ...core.errors import WarehouseError, suggestion
from ...core.feeds.definition import Feed
from ...core.progress import working_on
from ...core.project import Project, input_profile
from ...core.wording import counted, with_count
from ..hashing import hash_file
from ..instructions import instructions_for
from ..reading.reader import no_rows
from ..warehouse.entries import Batch, Delivery, now
from ..warehouse.ledger import Ledger
from ..warehouse.plugins import require_types_on_record
from ..warehouse.raw import keep_raw
from ..warehouse.warehouse import Warehouse, current_user
from .difference import store_difference
from .files import find_files, sources_of, strays
from .holdings import Holdings
from .outdated import outdated_versions
from .staging import Arrival, Staging, UnreadFile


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
        require_types_on_record(project.definitions, ledger)
        ids = _free_ids(ledger)
        for feed in project.definitions.feeds.values():
            held = _holdings(project, warehouse, ledger, feed)
            news = list(_news(project, held))
            if not news and not any(outdated_versions(held.taken_by(project.settings))):
                continue
            with warehouse.staging() as folder:

                def keep(data: bytes, scratch: Path = folder.parent) -> None:
                    keep_raw(warehouse.root, data, scratch)

                staging = Staging(project, held, ids, folder, keep, unread=unread)
                staging.take(news)
                if (batch := _batch(project, feed, staging.deliveries)).deliveries:
                    batches.append(warehouse.commit(folder, lambda _, batch=batch: batch))
        ledger = warehouse.ledger()
        known_at = max([now(), *(entry.committed_at for entry in ledger.entries[-1:])])
    warnings = (*_warnings(project), *_changed_readings(batches))
    return Intake(known_at, ledger.sequence, tuple(batches), tuple(unread), warnings)


def rehearse_ingest(
    project: Project, warehouse: Warehouse, scratch: Path
) -> tuple[Intake, dict[str, Holdings]]:
    """What `ingest` would leave, with the new batches in `scratch` and the warehouse untouched."""
    ledger = warehouse.ledger().require_whole()
    require_types_on_record(project.definitions, ledger)
    ids, batches, unread, holdings = _free_ids(ledger), [], [], {}
    for feed in project.definitions.feeds.values():
        held = _holdings(project, warehouse, ledger, feed)
        staging = Staging(project, held, ids, scratch, len, unread=unread)
        staging.take(list(_news(project, held)))
        batch = _batch(project, feed, staging.deliveries)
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


def _warnings(project: Project) -> tuple[str, ...]:
    settings = project.settings
    return (*strays(project.data_dir, settings), *calendar_warnings(settings.schedule))


def _changed_readings(batches: list[Batch]) -> Iterator[str]:
    for batch in batches:
        changed = [d for d in batch.deliveries if d.rereads and (d.rows_added or d.rows_retracted)]
        if changed:
            rows = counted(max(changed[0].rows_added, changed[0].rows_retracted), "row")
            message = (
                f"{batch.feed}: this release reads {rows} of {changed[0].file} otherwise than an "
                "earlier one did. What was published from them stands until backfill --stale "
                "restates it."
            )
            yield with_count(message, len(changed))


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


def _news(project: Project, held: Holdings) -> Iterator[Arrival]:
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
                yield Arrival(name, position, instructions)
