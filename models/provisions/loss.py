"""The present value of what loans are expected to lose."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ...core.threads import in_threads
from ..arrays import Floats, Ints
from ..checks import require
from ..curves.schedule import Schedules
from ..repayment import balances
from .batches import batches, whole_years
from .hazards import LoanCurves
from .kernel import add_losses

# A life read as a fraction of a year must not gain a sliver of a period by rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Loans:
    """One entry a loan. `undrawn` is the part that would be drawn by default; rates are yearly."""

    drawn: Floats
    undrawn: Floats
    lgd: Floats
    life_years: Floats
    amortisation: NDArray[np.str_]
    coupon: Floats
    effective_rate: Floats
    prepayment_rate: Floats

    def take(self, rows: Ints) -> Self:
        return type(self)(*(column[rows] for column in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Losses:
    """(paths, loans). `one_year_pd` is for a whole year, even if the loan ends sooner."""

    one_year_pd: Floats
    lifetime_pd: Floats
    twelve_months: Floats
    lifetime: Floats


def expected_losses(loans: Loans, curves: LoanCurves, payments_a_year: int = 12) -> Losses:
    """PDs and losses over twelve months and over the whole life, on each path of the curves.

    A default loses LGD of the balance at the start of its period and of the interest since, so it
    is discounted from that start.
    """
    _check(loans)
    losses = np.empty((4, curves.paths, len(loans.drawn)))

    def measure(rows: Ints) -> None:
        found = LossesAtDefault.of(loans.take(rows), payments_a_year).losses_on(curves.take(rows))
        losses[:, :, rows] = list(vars(found).values())

    list(
        in_threads(
            measure, (rows for rows, _ in batches(loans.life_years)), what="batches of loans"
        )
    )
    return Losses(*losses)


@dataclass(frozen=True, eq=False)
class LossesAtDefault:
    """What a default in each period would cost a few loans. It is the same on every curve."""

    life_years: Floats
    payments_a_year: int
    periods: Ints
    first_years: Floats
    """The first period is what is left of one."""
    values: Floats
    """(loans, periods) discounted to today. A row is undefined after its last period."""

    @classmethod
    def of(cls, loans: Loans, payments_a_year: int) -> Self:
        life, period = loans.life_years, 1 / payments_a_year
        periods = np.ceil(life * payments_a_year - _ROUNDING).astype(np.int64)
        first = np.clip(life - (periods - 1) * period, 0, period)
        values = np.empty((len(life), periods.max()))
        for rows, _ in batches(life):
            if most := periods[rows].max():
                values[rows, :most] = _at_stake(loans.take(rows), first[rows], most, period)
        return cls(life, payments_a_year, periods, first, values)

    def losses_on(self, curves: LoanCurves) -> Losses:
        """`curves` are those of the same loans."""
        examples, curve = curves.distinct()
        hazards = curves.hazards(examples, whole_years(self.life_years).max())
        by_curve = np.ascontiguousarray(hazards.transpose(1, 2, 0))
        sums = np.zeros((3, len(curve), curves.paths))
        terms = self.life_years, self.payments_a_year, self.periods, self.first_years
        add_losses(self.values, *terms, by_curve, curve, *sums)
        lifetime_hazard, twelve_months, lifetime = sums.transpose(0, 2, 1)
        one_year_pd = -np.expm1(-by_curve[:, 0])[curve].T
        return Losses(one_year_pd, -np.expm1(-lifetime_hazard), twelve_months, lifetime)


def _at_stake(loans: Loans, first: Floats, periods: int, period: float) -> Floats:
    """(loans, periods) today's value of LGD times the exposure at each period's start."""
    life = loans.life_years[:, None]
    edges = np.clip(first[:, None] + period * np.arange(-1, periods), 0, life)
    edges[:, -1:] = life
    schedules = Schedules(edges, np.diff(edges), edges[:, 1:])
    starts = edges[:, :-1]
    exposure = loans.drawn[:, None]
    if loans.prepayment_rate.any():
        exposure = exposure * np.exp(np.log1p(-loans.prepayment_rate)[:, None] * starts)
    value = np.exp(-np.log1p(loans.effective_rate)[:, None] * starts)
    value *= (exposure + loans.undrawn[:, None]) * loans.lgd[:, None]
    value *= balances(schedules, loans.amortisation, loans.coupon)[:, :-1]
    return value


def _check(loans: Loans) -> None:
    life, early = loans.life_years, loans.prepayment_rate
    require(np.isfinite(life) & (life >= 0), life, "A loan's life", "zero or more years")
    require((early >= 0) & (early < 1), early, "A prepayment rate", "from 0 to below 1")
    for name, rate in (("A coupon", loans.coupon), ("An effective rate", loans.effective_rate)):
        require(rate > -1, rate, name, "above -1")
