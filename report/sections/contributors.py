"""The obligors that contribute most to the tail, and to expected loss."""

from collections.abc import Sequence

from ..blocks import Absent, Amount, Cell, Section, Table, obligor, share
from ..source import Row, Source
from ..wording import level, percent, ratio

_TITLE = "Largest contributors"
_MOST = 10


def contributors(source: Source) -> Section | Absent:
    totals, tables = source.totals, []
    found = source.query(
        "contributors", model=totals.model, confidence=totals.confidence, most=_MOST
    )
    performing = (totals.expected_loss or 0) - (totals.defaulted_expected_loss or 0)
    for measure, title, heading, whole in (
        ("es", f"To expected shortfall at {level(totals.confidence)}", "ES", totals.es),
        ("expected_loss", "To expected loss", "EL", performing),
    ):
        if rows := [row for row in found if row.measure == measure]:
            tables.append(_table(title, heading, rows, whole))
    if not tables:
        return Absent(_TITLE, "no performing obligor can cause a loss")
    return Section(
        _TITLE, tables, "Performing obligors, and their shares of the performing book's figures."
    )


def _table(title: str, heading: str, largest: Sequence[Row], whole: float) -> Table:
    rows = [
        [
            obligor(row),
            Cell(row.rating or percent(row.pd, 2), "word"),
            Amount(row.ead),
            Amount(row.value, row.std_error),
            share(ratio(row.value, whole)),
        ]
        for row in largest
    ]
    value, ead = sum(row.value for row in largest), sum(row.ead or 0 for row in largest)
    total = ["Together", None, Amount(ead), Amount(value), share(ratio(value, whole))]
    headings = ("Obligor", "Grade or PD", "EAD", heading, "Share")
    return Table(title, headings, rows, total if len(rows) > 1 else ())
