"""What the legs of swaps and forwards pay, and on which days from today."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import date
from typing import Self

import numpy as np

from ...core.day_count import DAYS_A_YEAR
from ..arrays import Bools, Dates, Floats, Ints
from ..curves import DiscountCurve


@dataclass(frozen=True, eq=False)
class Rows:
    """Arrays of one length."""

    def take(self, rows: Ints | Bools | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))


@dataclass(frozen=True, eq=False)
class Legs(Rows):
    """One row for each leg. Its periods are whole months counted back from maturity."""

    trade: Ints
    currency: Ints
    notional: Floats
    """Positive if the bank receives the leg."""
    start: Dates
    """NaT if it began long ago."""
    maturity: Dates
    frequency: Ints
    rate: Floats
    """The fixed rate, or the spread over the floating one. Interest is for actual days / 365."""
    floats: Bools
    last_fixing: Floats
    """NaN is the curve's rate from today to the end of the running period."""
    exchanged: Bools
    """Whether the notional is lent at the start and repaid at maturity."""


@dataclass(frozen=True, eq=False)
class Amounts(Rows):
    """One row for each amount, in its own currency."""

    trade: Ints
    currency: Ints
    day: Ints
    amount: Floats


@dataclass(frozen=True, eq=False)
class Deposits(Amounts):
    """Amounts that earn the floating rate from `day`, when it fixes, until `end_day`."""

    end_day: Ints


@dataclass(frozen=True, eq=False)
class CashFlows:
    """A floating coupon is a deposit of the notional, less the notional as a known payment."""

    known: Amounts
    deposits: Deposits


def cash_flows(legs: Legs, today: date, curves: Sequence[DiscountCurve]) -> tuple[CashFlows, Ints]:
    """All that is paid after today, and the trades with a past fixing that had to be estimated."""
    now = np.datetime64(today, "D")
    leg, begin, end = _periods(legs, now)
    notional, currency = legs.notional[leg], legs.currency[leg]
    accrual = (end - begin) / DAYS_A_YEAR
    running, to_fix = legs.floats[leg] & (begin <= 0), legs.floats[leg] & (begin > 0)
    fixing = np.where(running, legs.last_fixing[leg], 0)
    unknown = np.isnan(fixing)
    for position, curve in enumerate(curves):
        rows = unknown & (currency == position)
        fixing[rows] = (1 / curve.discount(end[rows] / DAYS_A_YEAR) - 1) / (end[rows] / DAYS_A_YEAR)
    coupons = notional * ((legs.rate[leg] + fixing) * accrual - to_fix)

    repaid = np.flatnonzero(legs.exchanged)
    lent = np.flatnonzero(legs.exchanged & (legs.start > now))
    of = np.concatenate([leg, repaid, lent])
    days = [end, _days(legs.maturity[repaid], now), _days(legs.start[lent], now)]
    amounts = np.concatenate([coupons, legs.notional[repaid], -legs.notional[lent]])
    known = Amounts(legs.trade[of], legs.currency[of], np.concatenate(days), amounts)
    deposits = Deposits(legs.trade[leg], currency, begin, notional, end)
    estimated = np.unique(legs.trade[leg[unknown & (begin < 0)]])
    return CashFlows(known.take(amounts != 0), deposits.take(to_fix)), estimated


def present_values(
    flows: CashFlows, curves: Sequence[DiscountCurve], fx_rates: Floats, trades: int
) -> Floats:
    """Each trade's value in base currency. A deposit is worth its amount on the day it is made."""
    values = np.zeros(trades)
    for currency, curve in enumerate(curves):
        for amounts in (flows.known, flows.deposits):
            own = amounts.take(amounts.currency == currency)
            discounted = own.amount * curve.discount(own.day / DAYS_A_YEAR) * fx_rates[currency]
            values += np.bincount(own.trade, discounted, trades)
    return values


def _periods(legs: Legs, now: np.datetime64) -> tuple[Ints, Ints, Ints]:
    """The leg, first day and last day of each period that ends after today.

    `Schedules` counts back in fractions of a year, which drifts from the calendar by days: near a
    payment date that would count a coupon that has been paid, or miss one that has not.
    """
    last_month = legs.maturity.astype("datetime64[M]")
    day_of_month = legs.maturity - last_month.astype("datetime64[D]")
    months = 12 // legs.frequency
    counts = (last_month - now.astype("datetime64[M]")).astype(np.int64) // months + 1
    leg = np.repeat(np.arange(len(counts)), counts)
    to_come = np.arange(len(leg)) - np.repeat(np.cumsum(counts) - counts, counts)

    def boundary(periods: Ints) -> Ints:
        month = last_month[leg] - periods * months[leg]
        first, following = month.astype("datetime64[D]"), (month + 1).astype("datetime64[D]")
        day = np.minimum(first + day_of_month[leg], following - 1)
        return _days(np.fmax(day, legs.start[leg]), now)

    begin, end = boundary(to_come + 1), boundary(to_come)
    left = end > np.maximum(begin, 0)
    return leg[left], begin[left], end[left]


def _days(dates: Dates, now: np.datetime64) -> Ints:
    return (dates - now).astype(np.int64)
