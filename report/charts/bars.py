"""What is drawn in the cells of a table: bars, waterfalls and the shades of a heat map."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from .axes import Axis

_SHADES_FROM = (0.0005, 0.005, 0.02, 0.1, 0.5)


@dataclass(frozen=True)
class Bar:
    start: float
    end: float
    style: str = "plain"
    """plain; or in a waterfall opening, rise, fall or closing."""


def bars(values: Sequence[float | None]) -> list[Bar]:
    sizes = [value or 0 for value in values]
    axis = Axis(min([0, *sizes]), max([0, *sizes]))
    return [Bar(axis.place(0), axis.place(size)) for size in sizes]


def waterfall(changes: Sequence[float]) -> list[Bar]:
    """The opening level, a bar for each change, and the closing level.

    Only the changes are to scale: a day's would not show beside the whole.
    """
    levels = list(accumulate(changes, initial=0.0))
    places = list(map(Axis(min(levels), max(levels)).place, levels))
    steps = (
        Bar(start, end, "rise" if change > 0 else "fall")
        for (start, end), change in zip(pairwise(places), changes, strict=True)
    )
    return [Bar(places[0], places[0], "opening"), *steps, Bar(places[-1], places[-1], "closing")]


def shade(probability: float) -> str:
    """The class of a cell. The steps widen, since most moves are rare."""
    return f"shade-{bisect_right(_SHADES_FROM, probability)}"
