"""The book by sector and country, how unevenly it is spread, and the use of limits."""

from collections.abc import Sequence

from ..blocks import Absent, Amount, Cell, Section, Table, count, number, obligor, share
from ..charts import bars
from ..source import Row, Source
from ..wording import in_words, percent, ratio

_MOST_MEMBERS = 12
_MOST_GROUPS = 8


def limits(source: Source) -> list[Row]:
    return source.query("limits", most=_MOST_GROUPS)


def members(source: Source, dimension: str) -> list[Row]:
    """Nothing, if no exposure is labelled."""
    rows = [r for r in source.query("segments", most=_MOST_MEMBERS) if r.dimension == dimension]
    return rows if any(row.member for row in rows) else []


def breakdown(
    source: Source, dimension: str, parts: Sequence[Row], unlabelled: str = "Not given"
) -> Table:
    rows = [
        [
            f"{part.members:,} others" if part.members > 1 else part.member or unlabelled,
            Amount(part.ead),
            share(ratio(part.ead, source.totals.ead)),
            bar,
            Amount(part.expected_loss),
            share(ratio(part.expected_loss, source.totals.expected_loss)),
        ]
        for part, bar in zip(parts, bars([part.ead for part in parts]), strict=True)
    ]
    headings = (in_words(dimension), "EAD", "Share", "", "Expected loss", "Share")
    return Table(f"By {dimension}", headings, rows)


def concentrations(source: Source) -> Section | Absent:
    tables = [_limits(groups)] if (groups := limits(source)) else []
    tables += [_spread(rows)] if (rows := source.table("concentrations")) else []
    for dimension in ("sector", "country"):
        tables += [breakdown(source, dimension, p)] if (p := members(source, dimension)) else []
    if not tables:
        return Absent("Concentrations", source.why_skipped("concentrations"))
    return Section("Concentrations", tables, layout="flow")


def _limits(groups: Sequence[Row]) -> Table:
    rows = [
        [
            obligor(row),
            Amount(row.exposure),
            share(row.share_of_tier1),
            Amount(row.limit),
            _use(row),
        ]
        for row in groups
    ]
    headings = ("Group or obligor", "Exposure", "Of Tier 1", "Limit", "Used")
    return Table("Nearest to their limits", headings, rows, note="Exposure is after mitigation.")


def _use(group: Row) -> Cell:
    used = percent(group.used, 0)
    return Cell(f"Breach {used}", "number grave") if group.breached else number(used)


def _spread(measures: Sequence[Row]) -> Table:
    rows = [
        [
            in_words(row.dimension),
            count(row.members),
            number(f"{row.effective_members:,.{0 if row.effective_members >= 100 else 1}f}"),
            number(f"{row.herfindahl:.4f}"),
            share(row.largest_share),
            share(row.top_ten_share),
        ]
        for row in sorted(measures, key=lambda row: -row.members)
        if row.members > 1 or row.dimension == "name"
    ]
    headings = ("By", "Members", "Effective number", "Herfindahl", "Largest", "Top ten")
    note = "The effective number is how many equal members would be as concentrated."
    return Table("How evenly performing EAD is spread", headings, rows, note=note)
