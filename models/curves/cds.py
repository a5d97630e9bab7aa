"""Credit default swaps: par spreads from curves, and curves from par spreads.

Premiums are quarterly in arrears. At default the seller pays one less the recovery, and the buyer
the premium accrued so far. Tenors are exact year fractions, unless a trade date is given: then they
name the standard contracts traded on that date.
"""

from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from ...core.choices.curves import NegativeHazard
from ...core.day_count import DAYS_A_YEAR
from ..arrays import Bools, Floats
from ..checks import as_choice, require
from .discount import DiscountCurve
from .legs import BEYOND_CERTAIN_DEFAULT, NEEDS_NEGATIVE_HAZARD, solve_hazards, terms, value_legs
from .quotes import HazardBootstrap, QuoteProblem, Quotes, collect
from .schedule import Schedules
from .survival import SurvivalCurves

_PREMIUMS_A_YEAR = 4
_SETTLEMENT_BUSINESS_DAYS = 3


def par_spreads(
    curves: SurvivalCurves,
    tenor_years: ArrayLike,
    recovery: ArrayLike,
    discount: DiscountCurve,
    trade_date: date | None = None,
) -> Floats:
    """(subjects, tenors) spreads at which a swap is worth nothing. Recovery is one a subject."""
    tenors = np.atleast_1d(np.asarray(tenor_years, dtype=float))
    require(np.isfinite(tenors) & (tenors > 0), tenors, "A tenor", "a positive number of years")
    if trade_date is not None:
        require(_whole_quarters(tenors), tenors, "A standard tenor", "a whole number of quarters")
    schedules, rebates = _contracts(tenors, discount, trade_date)
    legs = value_legs(
        terms(schedules, discount, accrues_to_default=True),
        np.tile(np.arange(len(tenors)), (len(curves), 1)),
        curves.end_years,
        curves.hazards,
    )
    return (1 - np.reshape(recovery, (-1, 1))) * legs[..., 0] / (legs[..., 1] - rebates)


def bootstrap_cds(
    quotes: Quotes,
    discount: DiscountCurve,
    negative_hazard: NegativeHazard | str = NegativeHazard.REFUSE_CURVE,
    trade_date: date | None = None,
) -> HazardBootstrap:
    """For each subject, the curve with one hazard a tenor on which every par spread is matched."""
    negative_hazard = as_choice(negative_hazard, NegativeHazard, "negative_hazard")
    problems = quotes.unusable()
    if trade_date is not None:
        in_range = ~problems[QuoteProblem.OUT_OF_RANGE]
        problems[QuoteProblem.NO_STANDARD_CONTRACT] = ~_whole_quarters(
            np.where(in_range, quotes.tenor_years, 1)
        )
    usable = quotes.of_subjects_without(problems)
    tenors, contracts = np.unique(np.where(usable, quotes.tenor_years, 1), return_inverse=True)
    schedules, rebates = _contracts(tenors, discount, trade_date)
    loss, spreads = 1 - quotes.recoveries, np.where(usable, quotes.values, 0)
    hazards, status, legs = solve_hazards(
        terms(schedules, discount, accrues_to_default=True),
        quotes.offsets,
        usable,
        contracts,
        weights=np.column_stack([loss, -spreads, np.zeros_like(spreads)]),
        prices=-spreads * rebates[contracts],
    )
    problems[QuoteProblem.NEGATIVE_HAZARD] = status == NEEDS_NEGATIVE_HAZARD
    problems[QuoteProblem.BEYOND_CERTAIN_DEFAULT] = status == BEYOND_CERTAIN_DEFAULT
    repriced = loss * legs[:, 0] / (legs[:, 1] - rebates[contracts])
    end_years = schedules.maturity_years[contracts]
    return collect(quotes, end_years, hazards, repriced, problems, negative_hazard)


def widened(
    curves: SurvivalCurves,
    recovery: Floats,
    shift: float,
    discount: DiscountCurve,
    trade_date: date | None = None,
) -> SurvivalCurves:
    """The curves on which the par spread to the end of each piece is higher by `shift`.

    For a curve from `bootstrap_cds`, those spreads are its quotes. With a trade date, the pieces
    must end on whole days. A curve of certain default stays as it is.
    """
    rows, end_years, _ = curves.pieces()
    ends, contracts = np.unique(end_years, return_inverse=True)
    schedules, rebates = booked_contracts(np.zeros_like(ends), ends, discount, trade_date)
    laid_out = terms(schedules, discount, accrues_to_default=True)
    legs = value_legs(laid_out, contracts[:, None], curves.end_years[rows], curves.hazards[rows])
    alive, loss = np.isfinite(curves.hazards[rows, 0]), 1 - recovery[rows]
    annuities = np.where(alive, legs[:, 0, 1] - rebates[contracts], 1)
    spreads = loss * legs[:, 0, 0] / annuities + shift
    hazards, _, _ = solve_hazards(
        laid_out,
        np.append(0, np.cumsum(np.bincount(rows))),
        alive,
        contracts,
        weights=np.column_stack([loss, -spreads, np.zeros_like(spreads)]),
        prices=-spreads * rebates[contracts],
    )
    return SurvivalCurves.from_pieces(rows, end_years, np.where(alive, hazards, np.inf))


def booked_contracts(
    start_years: Floats, maturity_years: Floats, discount: DiscountCurve, trade_date: date | None
) -> tuple[Schedules, Floats]:
    """The schedules of swaps with dates of their own, and the value of the unit premium accrued.

    A start of NaN is long ago. On standard dates, a swap that has begun owes a whole first premium.
    """
    if trade_date is None:
        schedules = Schedules.seasoned(maturity_years, _PREMIUMS_A_YEAR)
        schedules = schedules.not_before(np.nan_to_num(start_years, nan=-np.inf))
        return schedules, schedules.accrued
    maturities = np.datetime64(trade_date, "D") + np.rint(DAYS_A_YEAR * maturity_years).astype(
        np.int64
    )
    eves = (np.rint(DAYS_A_YEAR * start_years) - 1) / DAYS_A_YEAR
    schedules = Schedules.standard_cds_until(trade_date, maturities)
    schedules = schedules.not_before(np.where(eves > 0, eves, -np.inf))
    return schedules, _rebates(schedules, discount, trade_date)


def _contracts(
    tenor_years: Floats, discount: DiscountCurve, trade_date: date | None
) -> tuple[Schedules, Floats]:
    """The schedules, and the value of the unit premium that the seller refunds at settlement."""
    if trade_date is None:
        return Schedules.starting_today(tenor_years, _PREMIUMS_A_YEAR), np.zeros_like(tenor_years)
    quarters = np.rint(tenor_years * _PREMIUMS_A_YEAR).astype(np.int64)
    schedules = Schedules.standard_cds(trade_date, quarters)
    return schedules, _rebates(schedules, discount, trade_date)


def _rebates(schedules: Schedules, discount: DiscountCurve, trade_date: date) -> Floats:
    settled = np.busday_offset(trade_date, _SETTLEMENT_BUSINESS_DAYS, roll="preceding")
    settlement_years = (settled - np.datetime64(trade_date)).astype(float) / DAYS_A_YEAR
    return schedules.accrued * discount.discount(settlement_years)


def _whole_quarters(tenor_years: Floats) -> Bools:
    return tenor_years * _PREMIUMS_A_YEAR % 1 == 0
