"""What a backtest returns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Statistic:
    """A figure, with its confidence interval and its p-value where it has them."""

    value: float
    lower: float | None = None
    upper: float | None = None
    p_value: float | None = None
