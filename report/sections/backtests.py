"""The lights of the backtests of PDs and of losses."""

from ..blocks import Absent, Cell, Section, Table, count
from ..source import Row, Source


def backtests(source: Source) -> Section | Absent:
    if not (found := source.query("backtests")):
        return Absent("Backtests", source.why_skipped("pd_outcomes"))
    rows = [
        [
            Cell(row.subject, note=f"in {row.source}"),
            Cell(_period(row), "word"),
            count(row.green),
            Cell(f"{row.amber:,}", "number" + " caution" * bool(row.amber)),
            Cell(f"{row.red:,}", "number" + " grave" * bool(row.red)),
            Cell(", ".join(row.red_tests or ()), "sentence"),
        ]
        for row in found
    ]
    note = (
        "In a large book, long-run PDs fail the tests that take defaults as independent, in good "
        "years and bad. correlated_binomial allows for the cycle. Each test, and those of earlier "
        "years, is in pd_tests and loss_tests."
    )
    headings = ("Tested", "Over", "Green", "Amber", "Red", "Red in")
    return Section(
        "Backtests",
        [Table("Tests by light", headings, rows, note=note, style="prose")],
        layout="stack",
    )


def _period(row: Row) -> str:
    return {None: "All periods", 1: "The latest year"}.get(row.years, f"{row.years} years together")
