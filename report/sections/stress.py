"""Macro paths, shocks and reverse stress."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from ...core.choices.stress import VALUE_MEASURES
from ..blocks import (
    Absent,
    Amount,
    Cell,
    Content,
    Section,
    Table,
    count,
    error_note,
    first_of,
    number,
    share,
)
from ..charts import LineChart, amount_axis, line_chart, number_axis, percent_axis
from ..source import Row, Source
from ..wording import MISSING, odds, percent
from .capital import headroom, required_ratio

_MOST_PATHS = 6
_MOST_SCENARIOS = 16

_Measures = dict[str, list[Row]]
"""A scenario's rows for each measure, by period."""


def stress(source: Source) -> Section | Absent:
    found: dict[tuple[str, str], _Measures] = defaultdict(lambda: defaultdict(list))
    for row in sorted(source.table("stress_results"), key=lambda row: row.period):
        found[row.kind, row.scenario][row.measure].append(row)
    worst_first = dict(sorted(found.items(), key=lambda item: -_impairment(item[1])))
    paths = {name: measures for (kind, name), measures in worst_first.items() if kind == "path"}
    blocks: list[Table | LineChart] = [*_paths(source, dict([*paths.items()][:_MOST_PATHS]))]
    blocks += [_scenarios(worst_first)] if found else []
    blocks += [_reverse(rows)] if (rows := source.table("reverse_stress")) else []
    if not blocks:
        return Absent("Stress", source.why_skipped("stress_paths"))
    return Section("Stress", blocks)


def _impairment(measures: _Measures) -> float:
    return sum(row.value for row in measures["impairment"])


def _paths(source: Source, paths: dict[str, _Measures]) -> Iterator[LineChart]:
    def series(measure: str) -> dict[str, list[tuple[float, float]]]:
        return {name: [(r.period, r.value) for r in of[measure]] for name, of in paths.items()}

    def chart(title: str, lines: dict, floor: tuple[float, str] | None = None) -> LineChart:
        quarters, values = zip(*(point for line in lines.values() for point in line), strict=True)
        y = percent_axis([floor[0], *values]) if floor else amount_axis([0, *values])
        x = number_axis(quarters)
        return line_chart(title, lines, x, y, x_title="Quarters ahead", floor=floor)

    if not paths:
        return
    charges = {
        name: [*accumulate(points, lambda so_far, p: (p[0], so_far[1] + p[1]), initial=(0, 0))]
        for name, points in series("impairment").items()
    }
    yield chart("Cumulative impairment", charges)
    if any((ratios := series("cet1_ratio")).values()):
        required = required_ratio(source, "cet1")
        yield chart("CET1 ratio", ratios, (required, f"Minimum and buffer, {percent(required)}"))
    else:
        yield chart("Provisions", series("provisions"))


def _scenarios(found: dict[tuple[str, str], _Measures]) -> Table:
    funded = any(measures["cet1_ratio"] for measures in found.values())
    values = [name for name in VALUE_MEASURES if any(of[name] for of in found.values())]
    rows = [
        [
            name,
            number(str(measures["rwa"][-1].period or "At once")),
            Amount(_impairment(measures)),
            *(Amount(measures[name][0].change) if measures[name] else None for name in values),
            Amount(max(row.value for row in measures["rwa"])),
        ]
        + (_capital_at_worst(measures) if funded else [])
        for (_, name), measures in [*found.items()][:_MOST_SCENARIOS]
    ]
    headings = [
        "Scenario",
        "Quarters",
        "Impairment",
        *(VALUE_MEASURES[n] for n in values),
        "Peak RWA",
    ]
    headings += ["Lowest CET1", "Headroom"] if funded else []
    note = first_of(rows, len(found), "The rest are in stress_results.")
    if funded and not note:
        note = (
            "Headroom is the least by which CET1, Tier 1 or total capital is above its minimum and "
            "the buffer. So a bank can be short with enough CET1."
        )
    style = "wide" if len(headings) > 7 else ""
    return Table("Scenarios and shocks, costliest first", headings, rows, note=note, style=style)


def _capital_at_worst(measures: _Measures) -> list[Content]:
    ratio, surplus = (
        min(row.value for row in measures[name]) for name in ("cet1_ratio", "surplus")
    )
    return [share(ratio, 2), headroom(surplus)]


def _reverse(losses: Sequence[Row]) -> Table:
    rows = [
        [
            Amount(row.loss),
            share(row.capital_share, 0),
            number(MISSING if row.distance is None else f"{row.distance:.1f}"),
            _chance(row),
            count(row.fewest_defaults),
        ]
        for row in losses
    ]
    headings = ("Loss", "Of CET1", "Factor move", "Chance", "Fewest defaults")
    note = (
        "The move of the factors, in standard deviations, that makes this the mean loss; its "
        "chance from any cause; and how many of the largest names would cause it alone."
    )
    return Table("Reverse stress", headings, rows, note=note)


def _chance(row: Row) -> Cell:
    if not row.probability:
        return number(MISSING)
    return number(odds(row.probability), error_note((row.std_error or 0) / row.probability**2))
