"""Trades' values on paths, as weights on a few functions of the path that all trades share.

A bond is exp(A - B x), so a power series in `x` holds every known payment of a currency. Each
floating period that has fixed on the path adds one more function. No array is trades by paths.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from ...core.day_count import DAYS_A_YEAR
from ...core.errors import ModelError
from ..arrays import Floats, Ints
from .legs import Amounts, CashFlows, Deposits
from .paths import Paths

# The first term that the series leaves out, as a share of the payment, on the farthest path.
_TOLERANCE = 1e-13
# Beyond this, the series' terms of opposite sign would cancel away too many digits.
_WIDEST_LOG_MOVE = 25


@dataclass(frozen=True, eq=False)
class PathValues:
    """Trade `trade[i]` holds `weight[i]` of row `function[i]` of `functions` (rows, paths)."""

    trade: Ints
    function: Ints
    weight: Floats
    functions: Floats

    def of_groups(self, group: Ints, groups: int) -> Floats:
        """(groups, paths): the value in base currency of the trades of each group."""
        width = len(self.functions)
        held = np.bincount(group[self.trade] * width + self.function, self.weight, groups * width)
        return held.reshape(groups, width) @ self.functions

    def weighted_sums(self, group: Ints, weights: Floats, batches: int) -> Floats:
        """(trades, batches): value times its group's weight, summed over each batch of paths."""
        width, size = len(self.functions), weights.shape[1] // batches
        sums = np.matmul(
            weights.reshape(len(weights), batches, size).transpose(1, 0, 2),
            self.functions.reshape(width, batches, size).transpose(1, 2, 0),
        ).reshape(batches, -1)
        cells = (self.trade, group[self.trade] * width + self.function)
        return csr_array((self.weight, cells), (len(group), sums.shape[1])) @ sums.T


class Valuer:
    """Values cash flows on any date of the paths."""

    def __init__(self, flows: CashFlows, paths: Paths) -> None:
        self._paths = paths
        self._currencies = [
            _InCurrency(
                int(currency),
                flows.known.take(flows.known.currency == currency),
                flows.deposits.take(flows.deposits.currency == currency),
                paths,
            )
            for currency in np.union1d(flows.known.currency, flows.deposits.currency)
        ]

    def at(self, day: int, unpaid_after: int | None = None) -> PathValues:
        """The values after that day's payments.

        Payments due after the day `unpaid_after` are still owed, with no interest.
        """
        date = int(np.searchsorted(self._paths.days, day))
        paid = day if unpaid_after is None else unpaid_after
        none = np.zeros(0, np.int64)
        parts = [PathValues(none, none, np.zeros(0), self._paths.discounts[:0])]
        parts += [part for each in self._currencies for part in each.at(date, paid)]
        offsets = np.cumsum([len(part.functions) for part in parts])
        return PathValues(
            np.concatenate([part.trade for part in parts]),
            np.concatenate(
                [p.function + end - len(p.functions) for p, end in zip(parts, offsets, strict=True)]
            ),
            np.concatenate([part.weight for part in parts]),
            np.vstack([part.functions for part in parts]),
        )


class _InCurrency:
    def __init__(self, currency: int, known: Amounts, deposits: Deposits, paths: Paths) -> None:
        own = paths.economy.currencies[currency]
        self.code, self.model, self.days = own.code, own.rates, paths.days
        self.x, self.log_fx = paths.states[currency], paths.log_fx[currency]

        self.trades, row = np.unique(np.append(known.trade, deposits.trade), return_inverse=True)
        self.pay_days, column = np.unique(np.append(known.day, deposits.day), return_inverse=True)
        amounts = np.append(known.amount, deposits.amount)
        self.amounts = csr_array((amounts, (row, column)))

        self.deposits = deposits.take(np.argsort(deposits.day, kind="stable"))
        self.longest = np.max(deposits.end_day - deposits.day, initial=0)
        span = self.longest + 1
        begin, end = self.deposits.day, self.deposits.end_day
        periods, self.period = np.unique(begin * span + end - begin, return_inverse=True)
        self.begin, self.end = periods // span, periods // span + periods % span

        # A rate that fixes between two dates takes its expected value, given x on both.
        self.after = np.searchsorted(self.days, self.begin).clip(max=len(self.days) - 1)
        since, until = self.begin - self.days[self.after - 1], self.days[self.after] - self.begin
        reached = until >= 0
        before, after, variance = self.model.bridge(
            np.where(reached, since, 1) / DAYS_A_YEAR, np.where(reached, until, 1) / DAYS_A_YEAR
        )
        mean, mean_before, mean_after = paths.economy.quanto_drift(
            currency, np.array([self.begin, self.begin - since, self.begin + until]) / DAYS_A_YEAR
        )
        level, duration = self.model.log_bond(self.begin / DAYS_A_YEAR, self.end / DAYS_A_YEAR)
        drift = mean - before * mean_before - after * mean_after
        self.log_growth = duration * drift + duration**2 * variance / 2 - level
        self.slopes = duration * before, duration * after

    def at(self, date: int, paid: int) -> Iterator[PathValues]:
        if self.pay_days[-1] > paid:
            yield self._known(date, paid)
        first, last = np.searchsorted(self.deposits.day, [paid - self.longest, self.days[date] + 1])
        running = first + np.flatnonzero(self.deposits.end_day[first:last] > paid)
        if len(running):
            yield self._fixed_on_path(date, paid, running)

    def _bonds(self, date: int, days: Ints) -> tuple[Floats, Floats]:
        return self.model.log_bond(
            self.days[date] / DAYS_A_YEAR, np.maximum(days, self.days[date]) / DAYS_A_YEAR
        )

    def _known(self, date: int, paid: int) -> PathValues:
        first, x = np.searchsorted(self.pay_days, paid, side="right"), self.x[date]
        level, duration = self._bonds(date, self.pay_days[first:])
        terms = self._terms(duration[-1] * np.abs(x).max())
        series, powers = np.zeros((terms, len(self.pay_days))), np.empty((terms, len(x)))
        series[0, first:], powers[0] = np.exp(level), np.exp(self.log_fx[date])
        for power in range(1, terms):
            series[power, first:] = series[power - 1, first:] * duration / -power
            np.multiply(powers[power - 1], x, out=powers[power])
        weights = self.amounts @ series.T
        row, function = np.nonzero(weights)
        return PathValues(self.trades[row], function, weights[row, function], powers)

    def _fixed_on_path(self, date: int, paid: int, running: Ints) -> PathValues:
        periods, function = np.unique(self.period[running], return_inverse=True)
        level, duration = self._bonds(date, self.end[periods])
        after, rows = self.after[periods], np.arange(len(periods))
        first = after.min() - 1
        drivers = np.vstack([self.x[first : date + 1], self.log_fx[date], np.ones_like(self.x[0])])
        slopes = np.zeros((len(periods), len(drivers)))
        slopes[rows, after - 1 - first] = self.slopes[0][periods]
        slopes[rows, after - first] = self.slopes[1][periods]
        slopes[:, -3] -= duration
        slopes[:, -2], slopes[:, -1] = 1, self.log_growth[periods] + level
        functions = slopes @ drivers
        np.exp(functions, out=functions)
        # A deposit made since the last payment is still among the known amounts.
        functions[self.begin[periods] > paid] -= np.exp(self.log_fx[date])
        deposits = self.deposits
        return PathValues(deposits.trade[running], function, deposits.amount[running], functions)

    def _terms(self, log_move: float) -> int:
        if log_move > _WIDEST_LOG_MOVE:
            raise ModelError(
                f"On some path a {self.code} bond moves by a factor of e^{log_move:.0f}, which no "
                f"number of paths can average. Its rate volatility is {self.model.volatility:g} "
                f"and its mean reversion {self.model.mean_reversion:g}: lower the one, or raise "
                "the other."
            )
        return next(n for n in range(1, 200) if log_move**n / math.factorial(n) < _TOLERANCE)
