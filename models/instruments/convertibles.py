"""The intensity at which a contingent convertible is triggered (Chatterjee 2015, section 3).

It is then a bond on the curve of its trigger, whose recovery is what the trigger leaves.
"""

import numpy as np

from ..arrays import Floats
from ..curves import Quotes, SurvivalCurves, bootstrap_bond_prices
from ..structural.barrier import touch_probability
from .bonds import Bonds


def barrier_intensities(
    bonds: Bonds, share_price: Floats, barrier: Floats, volatility: Floats, dividend_yield: Floats
) -> Floats:
    """The constant intensity that triggers by maturity as often as the share falls to a barrier.

    De Spiegeleer and Schoutens (2011). The share is lognormal, and grows at the riskless rate less
    its dividends.
    """
    years = bonds.maturity_years
    growth = bonds.discount.zero_rate(years) - dividend_yield
    touched = touch_probability(share_price, barrier, volatility, growth, years)
    return SurvivalCurves.from_cumulative_pds(years[:, None], touched[:, None]).hazards[:, 0]


def price_intensities(bonds: Bonds, clean_prices: Floats) -> Floats:
    """The constant intensity that gives each price for a unit of face, or NaN if none does."""
    labels = np.arange(len(clean_prices)).astype(str)
    quotes = Quotes.of(labels, bonds.maturity_years, clean_prices, bonds.recovery)
    fit = bootstrap_bond_prices(quotes, bonds.coupons, bonds.discount, frequency=bonds.frequency)
    intensities = np.full(len(labels), np.nan)
    intensities[fit.subjects.astype(int)] = fit.curves.hazards[:, 0]
    return intensities


def no_safer_than(
    issuers: SurvivalCurves, intensities: Floats, maturity_years: Floats
) -> tuple[SurvivalCurves, Floats]:
    """Curves of the trigger, raised where default would be likelier, and the most that each rose.

    Default sets off the trigger, so by no date can it be the likelier of the two.
    """
    years = maturity_years[:, None]
    ends = np.hstack([np.minimum(issuers.end_years, years), years])
    own, default = intensities[:, None] * ends, issuers.cumulative_hazard(ends)
    widths, cumulative = np.diff(ends, prepend=0), np.maximum(own, default)
    with np.errstate(invalid="ignore"):
        hazards = np.maximum(np.diff(cumulative, prepend=0), 0) / np.where(widths > 0, widths, 1)
    curves = SurvivalCurves(ends, np.where(np.isinf(cumulative), np.inf, hazards))
    return curves, (np.exp(-own) - np.exp(-cumulative)).max(axis=1)
