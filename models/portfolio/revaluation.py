"""The value of loans and bonds at the horizon under each rating, as in CreditMetrics."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...core.progress import counting
from ..arrays import Floats, Ints
from ..curves import DiscountCurve, SurvivalCurves
from ..curves.schedule import Schedules, of_like_length
from ..repayment import balances

_AT_ONCE = 4096
_HIGHEST_HAZARD = 100.0


@dataclass(frozen=True)
class Loans:
    """Terms for each unit of principal. Coupons are yearly, counted back from maturity.

    A coupon of NaN stands for the one at which the loan is worth par at the horizon if it keeps
    its `grade`, as a floating-rate loan would be.
    """

    grade: Ints
    maturity_years: Floats
    coupon: Floats
    amortisation: NDArray[np.str_]
    lgd: Floats

    def take(self, rows: Ints) -> "Loans":
        return Loans(*(column[rows] for column in vars(self).values()))


def pricing_curves(historical: SurvivalCurves, market: SurvivalCurves, best: int) -> SurvivalCurves:
    """A risk-neutral curve for every grade, from `market` curves for those from `best` on.

    A grade beyond them takes the nearest's hazard, plus the difference in `historical` hazard.
    """
    ends = np.union1d(historical.end_years, market.end_years)
    nearest = np.arange(len(historical)).clip(best, best + len(market) - 1)
    past = np.minimum(historical.hazard(ends), _HIGHEST_HAZARD)
    hazards = market.hazard(ends)[nearest - best] + past - past[nearest]
    return SurvivalCurves(np.tile(ends, (len(historical), 1)), np.maximum(hazards, 0))


def horizon_values(
    loans: Loans, horizon_years: float, riskless: DiscountCurve, grades: SurvivalCurves
) -> Floats:
    """(loans, grades) what is paid by the horizon, plus the value then of what is paid later.

    `riskless` starts today. `grades` are the pricing curves of default, and start at the horizon.
    A later default pays 1 - LGD of the balance at the end of its period.
    """
    values = np.empty((len(loans.grade), len(grades)))
    # Each of a loan's yearly periods is valued under every grade.
    batches = of_like_length(loans.maturity_years * len(grades), _AT_ONCE)
    for rows in counting(batches, "batches of loans revalued"):
        values[rows] = _values(loans.take(rows), horizon_years, riskless, grades)
    return values


def _values(
    loans: Loans, horizon: float, riskless: DiscountCurve, grades: SurvivalCurves
) -> Floats:
    schedules = Schedules.starting_today(loans.maturity_years, frequency=1)
    owed = balances(schedules, loans.amortisation, np.nan_to_num(loans.coupon))
    opening, closing = owed[:, :-1], owed[:, 1:]
    later = np.maximum(schedules.boundaries - horizon, 0)
    discount = riskless.discount(horizon + later[:, 1:]) / riskless.discount(horizon)
    times, position = np.unique(later, return_inverse=True)
    survival = grades.survival(times).T[position]

    def value_of(payments: Floats, chance: Floats) -> Floats:
        return np.einsum("lp,lpg->lg", discount * payments, chance)

    recovery = value_of(opening * (1 - loans.lgd[:, None]), -np.diff(survival, axis=1))
    principal = value_of(opening - closing, survival[:, 1:]) + recovery
    interest = value_of(opening * schedules.accruals, survival[:, 1:])

    own = np.arange(len(loans.grade)), loans.grade
    earned = np.sum(opening * np.diff(np.minimum(schedules.boundaries, horizon)), axis=1)
    to_earn = interest[own] - earned
    par = np.divide(1 - principal[own], to_earn, out=np.zeros(len(earned)), where=to_earn > 1e-6)
    return principal + np.where(np.isnan(loans.coupon), par, loans.coupon)[:, None] * interest
