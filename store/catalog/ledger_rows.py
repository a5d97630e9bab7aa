"""The manifests as rows of the `audit` schema."""

import json
from collections.abc import Iterator
from typing import Any

import pyarrow as pa

from ...core.frames import arrow_schema
from ...core.tables.ledger import LEDGER_TABLES
from ..warehouse.changes import changes_between
from ..warehouse.entries import Run, Status
from ..warehouse.ledger import Ledger
from ..warehouse.plugins import source_hashes

Rows = Iterator[dict[str, Any]]


def ledger_tables(ledger: Ledger) -> dict[str, pa.Table]:
    rows = {"ledger": _entries, "runs": _runs, "deliveries": _deliveries, "approvals": _approvals}
    return {
        table.name: pa.Table.from_pylist(
            list(rows[table.name](ledger)), arrow_schema(table.columns)
        )
        for table in LEDGER_TABLES
    }


def _entries(ledger: Ledger) -> Rows:
    for entry in ledger.entries:
        yield dict(entry) | {
            "folder": entry.folder,
            "user_name": entry.user,
            "previous_hash": entry.previous,
        }


def _runs(ledger: Ledger) -> Rows:
    published = [run for run in ledger.runs if run.status is Status.PUBLISHED]
    latest = {(run.as_of, run.profile): run.id for run in published}
    versions: dict[tuple[Any, ...], Run] = {(r.as_of, r.profile, r.version): r for r in published}
    for run in ledger.runs:
        before = versions.get((run.as_of, run.profile, (run.version or 0) - 1))
        yield dict(run) | {
            "run_id": run.id,
            "is_current": latest.get((run.as_of, run.profile)) == run.id,
            "user_name": run.user,
            "triggered_by": run.trigger,
            "changes": before and "; ".join(changes_between(before, run)),
            "code_version": run.code.version,
            "code_hash": run.code.source_hash,
            "libraries": json.dumps(run.code.libraries),
            "settings": json.dumps(run.settings),
            "plugins": json.dumps(source_hashes(run.plugins)) if run.plugins else None,
        }


def _deliveries(ledger: Ledger) -> Rows:
    for batch in ledger.batches:
        for delivery in batch.deliveries:
            first, last = delivery.dates or (None, None)
            yield dict(delivery) | {
                "delivery_id": delivery.id,
                "feed": batch.feed,
                "profile": batch.profile,
                "file_hash": delivery.sha256,
                "known_at": batch.committed_at,
                "user_name": batch.user,
                "first_date": first,
                "last_date": last,
                "notes": "; ".join((*delivery.notes, *delivery.warnings)) or None,
                "settings": json.dumps(delivery.instructions.get("settings", {})),
                "feed_sql": delivery.instructions.get("sql"),
                "reason": batch.reason,
            }


def _approvals(ledger: Ledger) -> Rows:
    for approval in ledger.approvals:
        yield dict(approval) | {
            "approved_at": approval.committed_at,
            "approved_by": approval.approver,
            "user_name": approval.user,
        }
