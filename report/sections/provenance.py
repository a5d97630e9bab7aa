"""Who made the run, when and from what, and what the page leaves out."""

import json
from collections.abc import Sequence
from datetime import datetime

from ...core.wording import counted
from ..blocks import Absent, Cell, Section, Table
from ..source import Source


def provenance(source: Source, absent: Sequence[Absent]) -> Section:
    run, stages = source.run, source.table("stages")
    statuses = [row.status for row in stages]
    stopped = [row.stage for row in stages if row.status in ("refused", "failed")]
    seconds = (run.committed_at - run.started_at).total_seconds()
    story = {
        "Run": Cell(run.run_id, "code"),
        "Profile": run.profile,
        "Started": f"{_time(run.started_at)}, by {run.user_name} ({run.triggered_by})",
        "Inputs known by": _time(run.known_at),
        "Steps": f"{statuses.count('completed')} completed and {statuses.count('skipped')} "
        f"skipped, in {counted(max(round(seconds), 1), 'second')}",
        "Stopped in": ", ".join(stopped),
        "Reason": run.reason,
        "Restated for": run.changes,
        "Compared with": source.before and Cell(source.before.run_id, "code"),
        "Approved": run.approved_by and f"{_time(run.approved_at)}, by {run.approved_by}",
    }
    libraries = json.loads(run.libraries)
    identity = {
        "Result hash": run.result_hash and Cell(run.result_hash, "code"),
        "Fingerprint": Cell(run.fingerprint, "code"),
        "Lossbook": Cell(run.code_version, note=run.code_hash[:16]),
        **{
            f"Plug-in {name}": Cell(source_hash[:16])
            for name, source_hash in json.loads(run.plugins or "{}").items()
        },
        "Libraries": ", ".join(f"{name} {version}" for name, version in libraries.items()),
        "To recompute": source.published and Cell(f"lossbook reproduce {run.run_id}", "code"),
    }
    tables = [
        Table(title, (), [[name, fact] for name, fact in facts.items() if fact], style="facts")
        for title, facts in (("The run", story), ("What identifies it", identity))
    ]
    if absent:
        rows = [[part.title, f"{part.reason[0].upper()}{part.reason[1:]}."] for part in absent]
        tables.append(Table("Not in this report", (), rows, style="facts wide"))
    return Section("Provenance", tables)


def _time(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M:%S} UTC"
