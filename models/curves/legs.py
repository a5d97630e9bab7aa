"""Compiled valuation of default-sensitive cash flows, and the hazard that matches a price.

Every contract is a mix of three legs: one unit paid at default, a unit coupon paid while the
subject survives, and one unit paid on survival to maturity. With hazard and forward rate both
piecewise constant the legs integrate in closed form, so there is no time step to choose.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..compilation import kernel
from .discount import DiscountCurve
from .schedule import Schedules

MATCHED, NEEDS_NEGATIVE_HAZARD, BEYOND_CERTAIN_DEFAULT = range(3)

# Prices are of order one, so a gap this small is rounding.
_PRICE_ROUNDING = 1e-15
# Survival for a second is already nil, so a higher hazard changes no price.
_CERTAIN_DEFAULT = 1e18


class Terms(NamedTuple):
    """Schedules and discounting, laid out for compiled code."""

    boundaries: Floats
    coupon_values: Floats
    accrual_rates: Floats
    """Coupon earned per year towards a payment on default; zero where default forfeits it."""
    rate_ends: Floats
    forwards: Floats
    boundary_discounts: Floats


def terms(schedules: Schedules, discount: DiscountCurve, *, accrues_to_default: bool) -> Terms:
    return Terms(
        boundaries=np.array(schedules.boundaries, order="C"),
        coupon_values=schedules.accruals * discount.discount(schedules.pay_years),
        accrual_rates=schedules.accrual_rates * accrues_to_default,
        rate_ends=np.append(discount.end_years[:-1], np.inf),
        forwards=np.array(discount.forwards),
        boundary_discounts=discount.discount(np.maximum(schedules.boundaries, 0)),
    )


@kernel(inline="always")
def _decay_moments(x: float) -> tuple[float, float, float]:
    """exp(-x), and the integrals of exp(-x u) and u exp(-x u) for u from 0 to 1."""
    if abs(x) < 0.02:
        # The closed forms cancel near zero; these terms of the series reach double precision.
        tail = 1 / 30 - x * (1 / 144 - x * (1 / 840 - x * (1 / 5760 - x / 45360)))
        first = 1 / 2 - x * (1 / 3 - x * (1 / 8 - x * tail))
        decay = math.exp(-x)
        return decay, decay + x * first, first
    decay = math.exp(-x)
    zeroth = (1 - decay) / x
    return decay, zeroth, (zeroth - decay) / x


@kernel()
def _piece(
    terms: Terms, contract: int, start: float, end: float, hazard: float, survival: float
) -> tuple[float, float]:
    """The default and coupon legs earned from `start` to `end` at one hazard."""
    period = 0
    while terms.boundaries[contract, period + 1] <= start:
        period += 1
    # Discount from the period's start up to `start`, across any changes of rate between them.
    now = max(terms.boundaries[contract, period], 0.0)
    discount = terms.boundary_discounts[contract, period]
    rate = int(np.searchsorted(terms.rate_ends, now, side="right"))
    while now < start:
        until = min(start, terms.rate_ends[rate])
        discount *= math.exp(-terms.forwards[rate] * (until - now))
        now = until
        rate += now == terms.rate_ends[rate]

    default_leg = coupon_leg = 0.0
    risky_discount = survival * discount
    while now < end:
        period_end = terms.boundaries[contract, period + 1]
        until = min(end, period_end, terms.rate_ends[rate])
        width = until - now
        decay, zeroth, first = _decay_moments((hazard + terms.forwards[rate]) * width)
        density = risky_discount * hazard * width
        elapsed = now - terms.boundaries[contract, period]
        default_leg += density * zeroth
        accrued = elapsed * zeroth + width * first
        coupon_leg += density * terms.accrual_rates[contract, period] * accrued
        risky_discount *= decay
        now = until
        rate += now == terms.rate_ends[rate]
        if now == period_end:
            survived = risky_discount / terms.boundary_discounts[contract, period + 1]
            coupon_leg += terms.coupon_values[contract, period] * survived
            period += 1
    return default_leg, coupon_leg


@kernel()
def _legs_until(
    terms: Terms, contract: int, end_years: Floats, hazards: Floats, horizon: float
) -> tuple[float, float, float]:
    """The default leg, coupon leg and survival probability up to a horizon, on one curve."""
    default_leg = coupon_leg = start = 0.0
    survival = 1.0
    for piece in range(len(hazards)):
        end = horizon if piece == len(hazards) - 1 else min(end_years[piece], horizon)
        hazard = min(hazards[piece], _CERTAIN_DEFAULT)
        # A default before a forward start ends the contract with no payment.
        idle_until = min(end, terms.boundaries[contract, 0])
        if idle_until > start:
            survival *= math.exp(-hazard * (idle_until - start))
            start = idle_until
        if end > start:
            default, coupon = _piece(terms, contract, start, end, hazard, survival)
            default_leg += default
            coupon_leg += coupon
            survival *= math.exp(-hazard * (end - start))
            start = end
    return default_leg, coupon_leg, survival


@kernel()
def value_legs(terms: Terms, contracts: Ints, end_years: Floats, hazards: Floats) -> Floats:
    """The default, coupon and maturity legs of (curves, n) contracts, as (curves, n, 3)."""
    legs = np.empty((len(hazards), contracts.shape[1], 3))
    for row in range(len(hazards)):
        for column, contract in enumerate(contracts[row]):
            maturity = terms.boundaries[contract, -1]
            default, coupon, survival = _legs_until(
                terms, contract, end_years[row], hazards[row], maturity
            )
            legs[row, column] = default, coupon, survival * terms.boundary_discounts[contract, -1]
    return legs


@kernel()
def _match(
    terms: Terms, contract: int, end_years: Floats, hazards: Floats, weights: Floats, price: float
) -> tuple[float, int, tuple[float, float, float]]:
    """The hazard, after the pieces given, at which the weighted legs are worth `price`.

    The weights must make the value rise with the hazard. Secant steps do the work, and a
    bracket around the root catches those that stray.
    """
    start = end_years[-1] if len(end_years) else 0.0
    maturity = terms.boundaries[contract, -1]
    default_before, coupon_before, survival = _legs_until(
        terms, contract, end_years, hazards, start
    )
    surviving_value = survival * terms.boundary_discounts[contract, -1]
    low, high = 0.0, np.inf
    hazard = previous = previous_gap = 0.0
    while True:
        default, coupon = _piece(terms, contract, start, maturity, hazard, survival)
        principal = surviving_value * math.exp(-hazard * (maturity - start))
        legs = (default_before + default, coupon_before + coupon, principal)
        gap = weights[0] * legs[0] + weights[1] * legs[1] + weights[2] * legs[2] - price
        # Measured against the coupon leg, so that a spread on a short-lived annuity also matches.
        if abs(gap) <= _PRICE_ROUNDING * abs(legs[1]):
            return hazard, MATCHED, legs
        if gap < 0:
            low = hazard
        elif hazard > 0:
            high = hazard
        else:
            return 0.0, NEEDS_NEGATIVE_HAZARD, legs
        if low >= _CERTAIN_DEFAULT:
            return hazard, BEYOND_CERTAIN_DEFAULT, legs

        if hazard == 0:
            step = -gap / (maturity - start)
        elif gap != previous_gap:
            step = -gap * (hazard - previous) / (gap - previous_gap)
        else:
            step = np.inf
        previous, previous_gap = hazard, gap
        if low < hazard + step < high and (hazard == 0 or step < 10 * hazard):
            hazard += step
        else:
            hazard = 4 * low if high == np.inf else (low + high) / 2
        if not low < hazard < high:
            return previous, MATCHED, legs


@kernel()
def solve_hazards(
    terms: Terms, offsets: Ints, usable: Bools, contracts: Ints, weights: Floats, prices: Floats
) -> tuple[Floats, Ints, Floats]:
    """Match each subject's quotes in turn, shortest first: each one's hazard, status and legs."""
    hazards = np.zeros(len(contracts))
    status = np.full(len(contracts), MATCHED)
    legs = np.ones((len(contracts), 3))
    end_years = terms.boundaries[:, -1][contracts]
    for subject in range(len(offsets) - 1):
        first = offsets[subject]
        for quote in range(first, offsets[subject + 1]):
            if not usable[quote]:
                break
            hazards[quote], status[quote], legs[quote] = _match(
                terms,
                contracts[quote],
                end_years[first:quote],
                hazards[first:quote],
                weights[quote],
                prices[quote],
            )
            if status[quote] == BEYOND_CERTAIN_DEFAULT:
                break
    return hazards, status, legs
