"""The transition matrix, the book by grade, and PD term structures."""

import math
from collections import defaultdict
from collections.abc import Iterator

from ..blocks import Absent, Cell, Section, Table
from ..charts import LineChart, line_chart, log_axis, number_axis, shade
from ..source import Source
from ..wording import percent
from .concentrations import breakdown, members

_TITLE = "Ratings and PDs"
_CURVES = {"rating": "Long-run cumulative PD", "point_in_time": "Point-in-time cumulative PD"}
_MOST_CURVES = 8
_MOST_NARROW_GRADES = 10
_LEAST_PD = 1e-6


def ratings(source: Source) -> Section | Absent:
    blocks = [*_heat_map(source), *_by_grade(source), *_term_structures(source)]
    return Section(_TITLE, blocks) if blocks else Absent(_TITLE, source.why_skipped("transitions"))


def _heat_map(source: Source) -> Iterator[Table]:
    used = [r for r in source.table("transition_matrices") if r.adjusted and r.horizon_years == 1]
    if not used:
        return
    chances = {(row.from_rating, row.to_rating): row.probability for row in used}
    scale = source.settings.ratings.scale
    rows = [
        [opening, *(_cell(chances.get((opening, closing), 0)) for closing in scale)]
        for opening in scale[:-1]
    ]
    note = (
        "From the grade at the left to the grade above, as the run uses it: the "
        f"{used[0].estimator.replace('_', ' ')} matrix, adjusted. A dot is below 0.005%."
    )
    style = "heat" + " wide" * (len(scale) > _MOST_NARROW_GRADES)
    yield Table("One-year transitions, in percent", ["From", *scale], rows, note=note, style=style)


def _cell(chance: float) -> Cell:
    text = f"{100 * chance:.2f}"
    return Cell("·" if text == "0.00" else text, shade(chance), hover=percent(chance, 4))


def _by_grade(source: Source) -> Iterator[Table]:
    order = {grade: rank for rank, grade in enumerate((*source.settings.ratings.scale, None))}
    parts = members(source, "grade")
    if any(part.member and part.member in order for part in parts):
        parts = sorted(parts, key=lambda part: order.get(part.member, len(order)))
        yield breakdown(source, "grade", parts, "Unrated")


def _term_structures(source: Source) -> Iterator[LineChart]:
    grades = source.settings.ratings.scale[:-1]
    # Of a long scale, the worst grade and evenly spaced others.
    shown = grades[:: -math.ceil(len(grades) / _MOST_CURVES)][::-1]
    rows = [
        row
        for row in source.query("grade_curves")
        if row.grade in shown and row.horizon_years >= 1 and row.cumulative_pd >= _LEAST_PD
    ]
    for name, title in _CURVES.items():
        series = defaultdict(list)
        for row in sorted(rows, key=lambda row: -shown.index(row.grade)):
            if row.source == name:
                series[row.grade].append((row.horizon_years, row.cumulative_pd))
        if series:
            x = number_axis(row.horizon_years for row in rows)
            y = log_axis(row.cumulative_pd for row in rows)
            yield line_chart(title, series, x, y, x_title="Years ahead")
