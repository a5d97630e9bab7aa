"""Axes with round ticks."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from ..wording import MINUS, level, short_date, unit_of

_MOST_STEPS = 5

_Unit = Callable[[float], tuple[float, str]]
"""Gives the scale and the suffix of labels, from the largest."""


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: Sequence[tuple[float, str]] = ()
    logarithmic: bool = False

    def place(self, value: float) -> float:
        """From 0 at the low end to 100 at the high one."""
        scale = math.log if self.logarithmic else float
        span = scale(self.high) - scale(self.low)
        return round(100 * (scale(value) - scale(self.low)) / span, 2) if span else 50.0


def number_axis(values: Iterable[float]) -> Axis:
    return _from_zero(values, lambda _: (1, ""))


def loss_axis(values: Iterable[float]) -> Axis:
    return _from_zero(values, unit_of)


def amount_axis(values: Iterable[float]) -> Axis:
    return _round_axis(values, unit_of)


def percent_axis(values: Iterable[float]) -> Axis:
    return _round_axis(values, lambda _: (0.01, "%"))


def log_axis(probabilities: Iterable[float], label: Callable[[float], str] = level) -> Axis:
    powers = [round(math.log10(value), 6) for value in probabilities]
    high = math.ceil(max(powers))
    low = min(math.floor(min(powers)), high - 1)
    ticks = [(10.0**power, label(10.0**power)) for power in range(low, high + 1)]
    return Axis(10.0**low, 10.0**high, ticks, logarithmic=True)


def date_axis(days: Sequence[date]) -> Axis:
    """Of days as ordinals. The ends are labelled, and the middle if a date is near it."""
    first, last = days[0], days[-1]
    middle = first + (last - first) / 2
    nearest = min(days, key=lambda day: abs(day - middle))
    shown = {first, last} | ({nearest} if abs(nearest - middle) < (last - first) / 8 else set())
    ticks = [(d.toordinal(), short_date(d, year=first.year != last.year)) for d in sorted(shown)]
    return Axis(first.toordinal(), last.toordinal(), ticks)


def _from_zero(values: Iterable[float], unit: _Unit) -> Axis:
    """It ends where the values do, whether or not that is round."""
    low, *_, high = sorted([0, *values])
    ticks = _round_axis([low, high], unit, _MOST_STEPS + 1).ticks
    return Axis(low, high, [tick for tick in ticks if low <= tick[0] <= high])


def _round_axis(values: Iterable[float], unit: _Unit, steps: int = _MOST_STEPS) -> Axis:
    low, *_, high = sorted([*values] * 2)
    # A flat line, or one that moves in its last digits only, must look flat.
    if (lack := (max(abs(low), abs(high)) / 500 or 1) - (high - low)) > 0:
        low, high = (low - lack / 2, high + lack / 2) if low else (low, high + lack)
    power = 10.0 ** math.floor(math.log10((high - low) / steps))
    step = next(n * power for n in (1, 2, 5, 10, 20) if high - low <= n * power * steps)
    first, last = math.floor(round(low / step, 9)), math.ceil(round(high / step, 9))
    scale, suffix = unit(max(-first, last) * step)
    decimals = max(-math.floor(round(math.log10(step / scale), 9)), 0)
    ticks = [
        (n * step, f"{n * step / scale:,.{decimals}f}{suffix}".replace("-", MINUS) if n else "0")
        for n in range(first, last + 1)
    ]
    return Axis(first * step, last * step, ticks)
