"""The compiled sum over a loan's periods. Its inner loops run over paths, several at a time."""

import math

import numpy as np

from ..arrays import Floats, Ints
from ..compilation import kernel

# Below this, ten terms of the exponential's series give every bit of a double.
_SMALL = 0.1
_SERIES = tuple((-1) ** n / math.factorial(n + 1) for n in reversed(range(10)))


@kernel()
def add_losses(
    at_default: Floats,
    life_years: Floats,
    payments_a_year: int,
    periods: Ints,
    first_years: Floats,
    hazards: Floats,
    curve: Ints,
    lifetime_hazard: Floats,
    twelve_months: Floats,
    lifetime: Floats,
) -> None:
    """Each loan takes its `curve` of the (curves, years, paths) hazards. Sums are (loans, paths).

    A year holds the end of one period, then whole ones, then the start of the next.
    """
    period, paths = 1 / payments_a_year, hazards.shape[2]
    alive, pd = np.empty(paths), np.empty(paths)
    for loan in range(len(curve)):
        stake, first, loss = at_default[loan, : periods[loan]], first_years[loan], lifetime[loan]
        alive[:] = 1
        for year in range(math.ceil(life_years[loan])):
            hazard, start = hazards[curve[loan], year], year * payments_a_year
            lived = min(life_years[loan] - year, 1)
            for path in range(paths):
                lifetime_hazard[loan, path] += hazard[path] * lived
            end = start + payments_a_year
            _pass_periods(stake[start : start + 1], first, hazard, pd, alive, loss)
            _pass_periods(stake[start + 1 : end], period, hazard, pd, alive, loss)
            _pass_periods(stake[end : end + 1], period - first, hazard, pd, alive, loss)
            if year == 0:
                for path in range(paths):
                    twelve_months[loan, path] = loss[path]


@kernel(inline="always")
def _pass_periods(
    at_default: Floats, years: float, hazard: Floats, pd: Floats, alive: Floats, loss: Floats
) -> None:
    """Periods of so many `years` each. `pd` is working space."""
    if not len(at_default):
        return
    # A call of expm1 takes one path at a time, and would be most of the work.
    large = 0
    for path in range(len(pd)):
        x, terms = hazard[path] * years, 0.0
        for coefficient in _SERIES:
            terms = terms * x + coefficient
        pd[path] = terms * x
        large += x > _SMALL
    for path in range(len(pd) if large else 0):
        if hazard[path] * years > _SMALL:
            pd[path] = -math.expm1(-hazard[path] * years)
    for stake in at_default:
        for path in range(len(pd)):
            defaults = alive[path] * pd[path]
            loss[path] += defaults * stake
            alive[path] -= defaults
