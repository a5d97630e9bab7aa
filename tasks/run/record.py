"""Turns what a run has done into a manifest and audit tables."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict

import pandas as pd
import pyarrow as pa

from ...core.frames import to_arrow, total
from ...core.tables import all_tables
from ...store.code import installed_code
from ...store.hashing import hash_json
from ...store.warehouse.entries import Run, Status, UsedFeed, UsedFile
from ...store.warehouse.warehouse import current_user
from ..engine.content import in_key_order
from ..quality.findings import Finding
from ..quality.gate import Validated
from .intake import Selections, input_hashes
from .job import Configuration, Job
from .journal import Journal


def fingerprint(selections: Selections, configuration: Configuration) -> str:
    return hash_json(
        [input_hashes(selections), configuration.digest(), installed_code().source_hash]
    )


def manifest(
    job: Job, selections: Selections, journal: Journal, status: Status, message: str | None
) -> Run:
    configuration = job.configuration
    inputs = {
        name: UsedFeed(
            content_hash=content_hash,
            files=tuple(
                UsedFile(
                    file=held.delivery.file,
                    sha256=held.delivery.sha256,
                    batch=held.batch.id,
                    instructions=held.delivery.instructions,
                )
                for held in selections[name].current
            ),
        )
        for name, content_hash in input_hashes(selections).items()
    }
    return Run(
        user=current_user(),
        as_of=job.as_of,
        profile=configuration.profile,
        status=status,
        message=message,
        trigger=job.trigger,
        reason=job.reason,
        flow_run_id=job.flow_run_id,
        started_at=journal.started_at,
        known_at=job.intake.known_at,
        known_sequence=job.intake.sequence,
        settings=configuration.recorded_settings(),
        own_feeds=tuple(sorted(configuration.own_feeds)),
        suites=dict(configuration.suites),
        code=installed_code(),
        plugins=configuration.plugins(),
        inputs=inputs,
        fingerprint=fingerprint(selections, configuration),
    )


def reconciliation(validated: Validated, results: Mapping[str, pa.Table]) -> pa.Table:
    """The account of each feed, carried through to the result for exposures."""
    reached = {}
    if risk := results.get("exposure_risk"):
        amounts = risk["drawn"].to_pandas() + risk["undrawn"].to_pandas()
        reached = {"rows_in_result": risk.num_rows, "amount_in_result": total(amounts)}
    rows = [
        row | reached if row["feed"] == "exposures" else row for row in validated.reconciliation
    ]
    return _table("reconciliation", pd.DataFrame(rows))


def audit_tables(
    selections: Selections,
    validated: Validated,
    findings: Sequence[Finding],
    results: Mapping[str, pa.Table],
    journal: Journal,
) -> dict[str, pa.Table]:
    files = [
        {
            "feed": name,
            "file": held.delivery.file,
            "file_hash": held.delivery.sha256,
            "delivery_id": number,
            "row_count": selection.contributions.get(number, 0),
        }
        for name, selection in selections.items()
        for number, held in selection.held.items()
        if number in selection.contributions or any(held is h for h in selection.current)
    ]
    frames = {
        "stages": pd.DataFrame(journal.rows),
        "checks": pd.DataFrame([asdict(found) | {"passed": found.passed} for found in findings]),
        "rejected_rows": pd.concat(validated.rejected or [pd.DataFrame()]),
        "input_files": pd.DataFrame(files),
    }
    tables = {name: _table(name, frame) for name, frame in frames.items()}
    return tables | {"reconciliation": reconciliation(validated, results)}


def _table(name: str, frame: pd.DataFrame) -> pa.Table:
    table = all_tables()[name]
    return in_key_order(to_arrow(frame, table.columns), table.key)
