"""Line charts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .axes import Axis

Series = Mapping[str, Sequence[tuple[float, float]]]
"""The points of each line, by its name."""

_SHORT_NAME = 4
_LABEL_HEIGHT = 6.5
_ROOM_TO_THE_RIGHT = 74


@dataclass(frozen=True)
class Line:
    name: str
    points: Sequence[tuple[float, float]]
    """From the top left."""
    label_at: float | None = None
    """The height of its name at the right, where there is no legend."""


@dataclass(frozen=True)
class LineChart:
    title: str
    x: Axis
    y: Axis
    lines: Sequence[Line]
    x_title: str | None
    marks: Sequence[tuple[float, str, bool]]
    """Upright rules, each with whether its label is on its left. The first label is the highest."""
    floor: tuple[float, str] | None
    """A level rule."""
    style: str


def line_chart(
    title: str,
    series: Series,
    x: Axis,
    y: Axis,
    *,
    x_title: str | None = None,
    marks: Sequence[tuple[float, str]] = (),
    floor: tuple[float, str] | None = None,
    style: str = "",
) -> LineChart:
    placed = {name: _placed(points, x, y) for name, points in series.items() if points}
    ends = {name: points[-1][1] for name, points in placed.items()}
    labels = _apart(ends) if len(ends) > 1 and max(map(len, ends)) <= _SHORT_NAME else {}
    return LineChart(
        title,
        x,
        y,
        [Line(name, points, labels.get(name)) for name, points in placed.items()],
        x_title,
        _staggered(marks, x),
        floor and (round(100 - y.place(floor[0]), 2), floor[1]),
        style,
    )


def sparkline(points: Sequence[tuple[float, float]], y: Axis) -> Line:
    return Line("", _placed(points, Axis(points[0][0], points[-1][0]), y))


def _placed(points: Sequence[tuple[float, float]], x: Axis, y: Axis) -> list[tuple[float, float]]:
    return [(x.place(across), round(100 - y.place(up), 2)) for across, up in points]


def _staggered(marks: Sequence[tuple[float, str]], x: Axis) -> list[tuple[float, str, bool]]:
    """In such an order that a label passes over the top of the next rule."""
    placed = [(at := x.place(value), label, at > _ROOM_TO_THE_RIGHT) for value, label in marks]
    return sorted(placed, key=lambda mark: (mark[2], -mark[0] if mark[2] else mark[0]))


def _apart(heights: Mapping[str, float]) -> dict[str, float]:
    """Each moved down until it clears the one above, and then up until it is inside the chart."""
    moved, limit = {}, -_LABEL_HEIGHT
    for name in sorted(heights, key=heights.__getitem__):
        moved[name] = limit = max(heights[name], limit + _LABEL_HEIGHT)
    limit = 100 + _LABEL_HEIGHT
    for name in reversed(moved):
        moved[name] = limit = round(min(moved[name], limit - _LABEL_HEIGHT), 2)
    return moved
