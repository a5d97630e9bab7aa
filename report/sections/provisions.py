"""Provisions by stage, and why exposures are in each."""

from collections.abc import Sequence

from ..blocks import Absent, Amount, Cell, Content, Section, Table, count, share
from ..charts import bars
from ..source import Row, Source
from ..wording import in_words, money, ratio

_STAGES = {1: "Stage 1", 2: "Stage 2", 3: "Stage 3"}
_MEANINGS = {1: "performing", 2: "underperforming", 3: "in default"}
_REASONS = {
    "pd_increase": "PD has risen",
    "past_due_default": "Long past due",
    "origination_unknown": "PD at origination unknown",
}


def provisions(source: Source) -> Section | Absent:
    if not (summary := source.table("ecl_summary")):
        return Absent("Provisions", source.why_skipped("provisions"))
    stages = {n: rows for n in _STAGES if (rows := [row for row in summary if row.stage == n])}
    sizes = bars([sum(row.ecl for row in rows) for rows in stages.values()])
    by_stage = [
        [Cell(_STAGES[n], note=_MEANINGS[n]), *_figures(rows), bar]
        for (n, rows), bar in zip(stages.items(), sizes, strict=True)
    ]
    by_reason = [
        [
            Cell(
                _REASONS.get(row.stage_reason, in_words(row.stage_reason)),
                note=f"stage {row.stage}",
            ),
            *_figures([row]),
        ]
        for row in sorted(summary, key=lambda row: (row.stage, -row.ecl))
    ]
    overlay = sum(row.overlay for row in summary)
    note = f"Management's overlays are {money(overlay)} of the total." if overlay else None
    headings = ("Exposures", "EAD", "Cover", "Provision")
    total = ["Total", *_figures(summary), None]
    tables = [
        Table("By stage", ("Stage", *headings, ""), by_stage, total, note),
        Table("By reason for the stage", ("Reason", *headings), by_reason),
    ]
    return Section("Provisions", tables, "Expected credit loss. Cover is the provision over EAD.")


def _figures(rows: Sequence[Row]) -> list[Content]:
    exposures, ead, ecl = (sum(getattr(r, n) for r in rows) for n in ("exposures", "ead", "ecl"))
    return [count(exposures), Amount(ead), share(ratio(ecl, ead), 2), Amount(ecl)]
