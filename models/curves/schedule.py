"""When contracts pay their coupons."""

from dataclasses import dataclass
from datetime import date
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ...core.day_count import DAYS_A_YEAR
from ..arrays import Dates, Floats, Ints
from ..checks import require

# A tenor read as a fraction of a year must not gain a sliver of a period by rounding.
_ROUNDING = 1e-9
_PERIODS_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Schedules:
    """Coupon periods, one row a contract, in years from today.

    `boundaries` is (contracts, periods + 1) and ends at maturity. `accruals` (the coupon for a
    unit rate) and `pay_years` are (contracts, periods). Short rows begin with empty periods.
    """

    boundaries: Floats
    accruals: Floats
    pay_years: Floats

    @classmethod
    def starting_today(cls, maturity_years: Floats, frequency: ArrayLike) -> Self:
        """Equal periods counted back from maturity; the first is short if they do not fit."""
        frequency = np.reshape(frequency, (-1, 1))
        require(frequency >= 1, frequency, "The coupon frequency", "one or more a year")
        counts = np.maximum(np.ceil(maturity_years[:, None] * frequency - _ROUNDING), 1)
        to_come = np.arange(counts.max(initial=1), -1, -1)
        boundaries = np.where(to_come < counts, maturity_years[:, None] - to_come / frequency, 0)
        return cls(boundaries, np.diff(boundaries), boundaries[:, 1:])

    @classmethod
    def seasoned(cls, maturity_years: Floats, frequency: ArrayLike) -> Self:
        """Equal periods counted back from maturity; the first began before today."""
        boundaries = cls.starting_today(maturity_years, frequency).boundaries
        first_payment = np.where(boundaries > 0, boundaries, np.inf).min(axis=1, keepdims=True)
        last_payment = np.minimum(first_payment - 1 / np.reshape(frequency, (-1, 1)), 0)
        boundaries = np.where(boundaries > 0, boundaries, last_payment)
        return cls(boundaries, np.diff(boundaries), np.maximum(boundaries[:, 1:], 0))

    @classmethod
    def standard_cds(cls, trade_date: date, quarters: Ints) -> Self:
        """ISDA's standard contracts under the half-yearly roll of 2015, with tenors in quarters."""
        today = np.datetime64(trade_date, "D")
        recent = _quarter(today) - np.arange(3)
        # Tenors count from 20 June once 20 March has come, and from 20 December after 20 September.
        last_roll = recent[(_twentieth(recent) <= today) & (recent % 2 == 0)].max()
        return cls.standard_cds_until(trade_date, _twentieth(last_roll + 1 + quarters))

    @classmethod
    def standard_cds_until(cls, trade_date: date, maturities: Dates) -> Self:
        """Contracts on ISDA's standard dates. The last period is short if one matures off them.

        Premiums accrue by actual days / 360 between the 20ths of March, June, September and
        December, moved past weekends. A date stands for the end of its day, so a period that runs
        from one 20th up to the next is bounded by the days before them.
        """
        today, maturities = np.datetime64(trade_date, "D"), maturities[:, None]
        recent = _quarter(today) - np.arange(3)
        first = recent[_past_weekend(_twentieth(recent)) <= today + 1].max()
        last = _quarter(maturities) + (maturities > _twentieth(_quarter(maturities)))
        # The last period takes in the maturity date, so it has a day left on the eve of that date.
        first = np.minimum(first, last - 1)

        quarter = np.maximum(last - np.arange((last - first).max(initial=1), -1, -1), first)
        paid = _past_weekend(np.minimum(_twentieth(quarter), maturities))
        ends = np.where(quarter == last, maturities, paid - 1)
        boundaries = (ends - today).astype(float) / DAYS_A_YEAR
        pay_years = np.maximum((paid[:, 1:] - today).astype(float), 0) / DAYS_A_YEAR
        return cls(boundaries, np.diff(ends).astype(float) / 360, pay_years)

    def not_before(self, start_years: Floats) -> Self:
        """The same contracts, with nothing earned or covered before each one's start."""
        boundaries = np.maximum(self.boundaries, start_years[:, None])
        return type(self)(boundaries, self.accrual_rates * np.diff(boundaries), self.pay_years)

    @property
    def maturity_years(self) -> Floats:
        return self.boundaries[:, -1]

    @property
    def accrual_rates(self) -> Floats:
        """The coupon that a unit rate earns per year of each period."""
        widths = np.diff(self.boundaries)
        return self.accruals / np.where(widths > 0, widths, 1)

    @property
    def accrued(self) -> Floats:
        """The coupon that a unit rate has earned in the running period."""
        first = np.argmax(self.boundaries[:, 1:] > 0, axis=1)
        contracts = np.arange(len(first))
        elapsed = np.maximum(-self.boundaries[contracts, first], 0)
        return elapsed * self.accrual_rates[contracts, first]


def of_like_length(periods: Floats, most_contracts: int | None = None) -> list[Ints]:
    """Positions, in batches whose schedules stay small though one contract may run to 9999."""
    order, batches = np.argsort(periods, kind="stable"), []
    while len(order):
        lengths = np.ceil(periods[order[:most_contracts]])
        count = max(np.sum(np.arange(1, len(lengths) + 1) * lengths <= _PERIODS_AT_ONCE), 1)
        batches.append(order[:count])
        order = order[count:]
    return batches


def _quarter(days: Dates | np.datetime64) -> Ints:
    return np.asarray(days).astype("datetime64[M]").astype(np.int64) // 3


def _twentieth(quarter: Ints) -> Dates:
    """The 20th of the last month of each quarter, counted from the first of 1970."""
    return (3 * quarter + 2).astype("datetime64[M]").astype("datetime64[D]") + 19


def _past_weekend(days: Dates) -> Dates:
    return np.busday_offset(days, 0, roll="following")
