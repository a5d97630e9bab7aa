"""Survival curves from bonds."""

import numpy as np
from numpy.typing import ArrayLike

from ...core.choices.curves import NegativeHazard
from ..arrays import Bools, Floats
from ..checks import as_choice, require
from .discount import DiscountCurve
from .legs import BEYOND_CERTAIN_DEFAULT, NEEDS_NEGATIVE_HAZARD, solve_hazards, terms, value_legs
from .quotes import HazardBootstrap, QuoteProblem, Quotes, collect
from .schedule import Schedules
from .survival import SurvivalCurves

_ROUNDING = 1e-14


def bootstrap_bond_spreads(
    quotes: Quotes, negative_hazard: NegativeHazard | str = NegativeHazard.REFUSE_CURVE
) -> HazardBootstrap:
    """Curves from continuously compounded zero-coupon spreads over the riskless rate.

    Duffie and Singleton (1999): where default takes a fixed share of market value, the spread is
    the average hazard times one less the recovery, whatever the riskless rate.
    """
    negative_hazard = as_choice(negative_hazard, NegativeHazard, "negative_hazard")
    problems = quotes.unusable()
    usable = quotes.of_subjects_without(problems)
    tenors = np.where(usable, quotes.tenor_years, 1)
    loss = np.where(usable, 1 - quotes.recoveries, 1)
    needed = np.where(usable, quotes.values, 0) * tenors / loss

    rows = quotes.rows
    own = rows, np.arange(len(rows)) - quotes.offsets[rows]
    reached = np.maximum.accumulate(np.maximum(needed[quotes.padded], 0), axis=1)
    widths = np.diff(tenors[quotes.padded], prepend=0)[own]
    hazards = np.diff(reached, prepend=0)[own] / np.where(usable, widths, 1)

    problems[QuoteProblem.NEGATIVE_HAZARD] = needed < reached[own] - _ROUNDING
    repriced = reached[own] * loss / tenors
    return collect(quotes, tenors, hazards, repriced, problems, negative_hazard)


def bootstrap_bond_prices(
    quotes: Quotes,
    coupons: ArrayLike,
    discount: DiscountCurve,
    negative_hazard: NegativeHazard | str = NegativeHazard.REFUSE_CURVE,
    frequency: ArrayLike = 2,
) -> HazardBootstrap:
    """Curves from the clean prices, per unit of face, of fixed-coupon bullet bonds.

    `coupons` and `frequency` are for each quote as given. The terms are those of `bond_prices`.
    """
    negative_hazard = as_choice(negative_hazard, NegativeHazard, "negative_hazard")
    coupons = np.broadcast_to(coupons, quotes.positions.shape)[quotes.positions].astype(float)
    problems = quotes.unusable()
    problems[QuoteProblem.OUT_OF_RANGE] |= ~np.isfinite(coupons)
    usable = quotes.of_subjects_without(problems)
    tenors = np.where(usable, quotes.tenor_years, 1)
    schedules = Schedules.seasoned(
        tenors, np.broadcast_to(frequency, len(tenors))[quotes.positions]
    )
    accrued = coupons * schedules.accrued
    holdings = np.column_stack([quotes.recoveries, coupons, np.ones_like(coupons)])
    # It is a short position whose value rises with the hazard.
    hazards, status, legs = solve_hazards(
        terms(schedules, discount, accrues_to_default=False),
        quotes.offsets,
        usable,
        np.arange(len(tenors)),
        weights=-holdings,
        prices=-(quotes.values + accrued),
    )
    problems[QuoteProblem.NEGATIVE_HAZARD] = status == NEEDS_NEGATIVE_HAZARD
    problems[QuoteProblem.BEYOND_CERTAIN_DEFAULT] = status == BEYOND_CERTAIN_DEFAULT
    repriced = np.sum(holdings * legs, axis=1) - accrued
    return collect(quotes, tenors, hazards, repriced, problems, negative_hazard)


def bond_prices(
    curves: SurvivalCurves,
    maturity_years: ArrayLike,
    coupons: ArrayLike,
    recovery: ArrayLike,
    discount: DiscountCurve,
    frequency: ArrayLike = 2,
) -> Floats:
    """The clean price, per unit of face, of one fixed-coupon bullet bond on each curve.

    Coupons are yearly rates. Default pays the recovery on the face value at once, and forfeits
    the running coupon.
    """
    years = np.broadcast_to(maturity_years, len(curves)).astype(float)
    require(np.isfinite(years) & (years > 0), years, "A maturity", "a positive number of years")
    schedules = Schedules.seasoned(years, frequency)
    default, coupon, principal = bond_legs(curves, schedules, discount)
    return default * recovery + (coupon - schedules.accrued) * coupons + principal


def bond_legs(curves: SurvivalCurves, schedules: Schedules, discount: DiscountCurve) -> Floats:
    """(3, bonds) values of one unit paid at default, as a yearly coupon, and at maturity."""
    return value_legs(
        terms(schedules, discount, accrues_to_default=False),
        np.arange(len(curves)).reshape(-1, 1),
        curves.end_years,
        curves.hazards,
    )[:, 0].T


def well_spaced(quotes: Quotes, spacing: float) -> Bools:
    """Which quotes, as given, are longer by this share than the subject's last such quote.

    Between two close maturities a small gap in price would need a wild or negative hazard.
    """
    chosen = np.zeros(len(quotes.positions), dtype=bool)
    last = np.zeros(len(quotes.subjects))
    for quote in quotes.padded.T:
        tenors = quotes.tenor_years[quote]
        far = tenors > last * (1 + spacing)
        chosen[quotes.positions[quote[far]]] = True
        last = np.where(far, tenors, last)
    return chosen
