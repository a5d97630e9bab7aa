"""Failed checks, rejected rows, fallbacks, and what became of each feed's rows."""

from collections.abc import Iterator

from ...core.wording import counted
from ..blocks import Amount, Cell, Section, Table, count, first_of, number
from ..source import Source
from ..wording import MISSING, money

_MOST_REJECTED = {True: 15, False: 200}
"""By whether the run was published."""


def quality(source: Source) -> Section | None:
    checks = source.table("checks")
    tables = [*_rejected(source), *_failed(source), *_fallbacks(source), *_feeds(source)]
    lead = f"{sum(row.passed for row in checks):,} of {counted(len(checks), 'check')} passed."
    return (
        Section("Data quality", tables, lead if checks else None, layout="stack")
        if tables
        else None
    )


def _failed(source: Source) -> Iterator[Table]:
    """A check that rejects rows is told of by those rows."""
    failed = [r for r in source.table("checks") if not r.passed and r.severity != "reject"]
    rows = [
        [
            Cell(row.subject, note=row.check_name),
            Cell("Refuses", "word grave") if row.severity == "refuse" else Cell("Warns", "word"),
            count(row.rows_failed),
            Cell(row.message or "", "sentence"),
        ]
        for row in sorted(failed, key=lambda row: row.severity != "refuse")
    ]
    if rows:
        headings = ("Check", "Effect", "Rows", "First failure")
        yield Table("Failed checks", headings, rows, style="prose")


def _rejected(source: Source) -> Iterator[Table]:
    rows = [
        [
            Cell(row.file, note=None if row.file.startswith(row.feed) else row.feed),
            number(MISSING if row.line is None else str(row.line)),
            row.row_key or "",
            Amount(row.amount).alone(),
            Cell(row.reason, "sentence"),
        ]
        for row in source.query("rejected", most=_MOST_REJECTED[source.published])
    ]
    if rows:
        rejected = sum(row.rows_rejected for row in source.table("reconciliation"))
        note = first_of(rows, rejected, f"For all: lossbook audit rejected {source.run.run_id}")
        headings = ("File", "Line", "Row", "Amount", "Why")
        yield Table("Rejected rows", headings, rows, note=note, style="prose")


def _fallbacks(source: Source) -> Iterator[Table]:
    rows = [
        [
            row.setting,
            count(row.cases),
            Cell(f"{row.subject}:", "sentence", row.treatment),
            number(_effect(row.effect)),
        ]
        for row in source.query("fallbacks")
    ]
    if rows:
        note = f"For every case: lossbook audit fallbacks {source.run.run_id}"
        headings = ("Setting", "Cases", "The first case", "Its effect")
        yield Table("Fallbacks, floors and repairs", headings, rows, note=note, style="prose")


def _effect(value: float | None) -> str:
    """It may be an amount, a count or a probability."""
    if value is None or abs(value) >= 10_000:
        return money(value)
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _feeds(source: Source) -> Iterator[Table]:
    files = {row.feed: row for row in source.query("files")}
    rows = [
        [
            row.feed,
            Cell(files[row.feed].latest, note=_more(files[row.feed].files))
            if row.feed in files
            else None,
            count(row.rows_in),
            count(row.rows_filtered),
            count(row.rows_superseded + row.rows_repeated),
            Cell(f"{row.rows_rejected:,}", "number" + " caution" * bool(row.rows_rejected)),
            count(row.rows_used),
        ]
        for row in source.table("reconciliation")
        if row.rows_in
    ]
    if rows:
        headings = (
            "Feed",
            "From",
            "Rows in",
            "Filtered",
            "Replaced or repeated",
            "Rejected",
            "Used",
        )
        yield Table("Every row, accounted for", headings, rows, style="ledger")


def _more(files: int) -> str | None:
    return f"and {files - 1:,} more" if files > 1 else None
