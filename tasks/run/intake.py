"""The first step of a run: find out what is known, and select the inputs of a date."""

import logging
from collections.abc import Mapping
from datetime import date, datetime

from ...core.errors import DataError
from ...core.feeds import all_feeds
from ...core.project import Project, input_profile
from ...sql import workspace
from ...store.inputs.holdings import Holdings
from ...store.inputs.ingest import Intake, ingest
from ...store.inputs.selection import Selection, select
from ...store.warehouse.entries import Batch, now
from ...store.warehouse.warehouse import Warehouse
from ..quality.files import DERIVATIVES_ALONE, no_file_message
from .job import Configuration

log = logging.getLogger("lossbook")

Selections = Mapping[str, Selection]


def take_in(project: Project, warehouse: Warehouse, known_at: datetime | None) -> Intake:
    """What is delivered now cannot have been known at a past time, so then nothing is read."""
    if known_at is None or known_at >= now():
        intake = ingest(project, warehouse)
        log_intake(intake)
        return intake
    ledger = warehouse.ledger().require_whole()
    if not (sequence := ledger.sequence_at(known_at)):
        since = (
            f"; its first file came at {ledger.entries[0].committed_at}" if ledger.entries else ""
        )
        raise DataError(
            f"The warehouse knew nothing at {known_at}{since}. A file is known from when a run "
            "first reads it. Give a later time, or leave --known-at out."
        )
    return Intake(known_at, sequence, is_latest=False)


def log_intake(intake: Intake) -> None:
    for batch in intake.batches:
        log.info("%s", describe_batch(batch))
    for warning in intake.warnings:
        log.warning("%s", warning)


def describe_batch(batch: Batch) -> str:
    files = sorted({delivery.file for delivery in batch.deliveries})
    added = sum(delivery.rows_added for delivery in batch.deliveries)
    retracted = sum(delivery.rows_retracted for delivery in batch.deliveries)
    where = files[0] if len(files) == 1 else f"{len(files)} files"
    return f"{batch.feed}: {where}, {added:,} row{'s' * (added != 1)} added" + (
        f", {retracted:,} retracted" if retracted else ""
    )


def holdings_at(
    warehouse: Warehouse, sequence: int, configuration: Configuration
) -> dict[str, Holdings]:
    batches = [batch for batch in warehouse.ledger().batches if batch.sequence <= sequence]
    profile, own = configuration.profile, configuration.own_feeds
    return {
        name: Holdings.of(warehouse, batches, feed, input_profile(name, profile, own))
        for name, feed in configuration.definitions.feeds.items()
    }


def select_inputs(
    holdings: Mapping[str, Holdings], as_of: date, configuration: Configuration
) -> Selections:
    with workspace() as connection:
        return {
            name: select(connection, held, as_of, configuration.settings)
            for name, held in holdings.items()
        }


def input_hashes(selections: Selections) -> dict[str, str]:
    return {name: chosen.content_hash for name, chosen in selections.items() if len(chosen.rows)}


def book_dates(
    holdings: Mapping[str, Holdings], intake: Intake, configuration: Configuration
) -> list[date]:
    """The dates for which exposures have come, whether or not they could be read."""
    held = holdings["exposures"].taken_by(configuration.settings).snapshot_dates()
    unread = [file.dates[1] for file in intake.unread if file.feed == "exposures" and file.dates]
    return sorted({*held, *unread})


def latest_book_date(
    holdings: Mapping[str, Holdings], intake: Intake, configuration: Configuration
) -> date:
    if dates := book_dates(holdings, intake, configuration):
        return dates[-1]
    problems = [file.message for file in intake.unread]
    if not any(file.feed == "exposures" for file in intake.unread):
        empty = f"exposures: the files have no rows. Add one for each loan. {DERIVATIVES_ALONE}"
        absent = no_file_message(all_feeds()["exposures"], configuration.settings)
        problems.append(empty if holdings["exposures"].held else absent)
    raise DataError("\n".join(problems))
