"""Settings for curves and market-implied risk."""

from typing import Literal

from pydantic import Field

from ..choices.curves import CdsDates, DiscountFit, NegativeHazard
from .section import Fraction, Section


class Market(Section):
    """How discount curves and risk-neutral default curves are built from quotes."""

    par_frequency: int = Field(default=2, ge=1, le=12)
    """Coupons a year on the bonds behind par rates. US Treasuries pay two."""
    discount_fit: DiscountFit = DiscountFit.BOOTSTRAP
    """Whether discount curves pass through every rate, or are Nelson-Siegel fits to them."""
    fallback_rate: float = Field(default=0.0, ge=-0.1, le=1)
    """The flat, continuously compounded rate for a currency that has no usable curve."""
    recovery: float = Field(default=0.4, ge=0, lt=1)
    """The recovery assumed by a quote that gives none."""
    negative_hazard: NegativeHazard = NegativeHazard.REFUSE_CURVE
    """What happens to a curve with a quote that is too low, given the shorter ones, to match."""
    cds_dates: CdsDates = CdsDates.YEAR_FRACTIONS
    """Whether a CDS runs for exactly its tenor, or is the standard contract of that name."""
    bond_frequency: int = Field(default=2, ge=1, le=12)
    """Coupons a year on a bond whose price gives no `frequency`."""
    bond_spacing: float = Field(default=0.3, ge=0)
    """A bond shapes its issuer's curve if it is longer by this share than the last that did."""
    proxy_peers: int = Field(default=3, ge=1)
    """The fewest quoted obligors from which a grade with no quote of its own gets its curve."""
    risk_premium: float = Field(default=0.3, ge=0)
    """With no proxy curves: the Sharpe ratio that parts risk-neutral from real PDs."""
    disagreement_grades: int = Field(default=2, ge=1)
    """How far the market's grade must be from the rating to be flagged. Raise it for notches."""


class Structural(Section):
    """How PDs are inferred from share prices."""

    method: Literal["two_equation", "iterative"] = "two_equation"
    """Merton's assets match today's equity and its volatility, or the whole history of equity."""
    horizon_years: float = Field(default=1.0, gt=0, le=30)
    """When the debt is taken to fall due, and the horizon of `structural_pds`."""
    long_term_share: float = Field(default=0.5, gt=0, le=1)
    """The share of long-term debt in the default point."""
    asset_drift: float | None = Field(default=None, ge=-1, le=1)
    """The yearly growth of assets. Unset, the riskless rate, which gives risk-neutral PDs."""
    history_years: int = Field(default=1, ge=1, le=50)
    """How many years of share prices, ending with the latest, give a volatility."""
    minimum_returns: int = Field(default=50, ge=3)
    """The fewest moves in its share price from which a volatility is estimated."""
    max_age_days: int = Field(default=7, ge=0)
    """An obligor whose last share price is older has no structural PD."""
    barrier_recovery: float = Field(default=0.5, gt=0, le=1)
    """In CreditGrades: the mean barrier, as a share of all debt."""
    barrier_volatility: float = Field(default=0.3, ge=0, le=2)
    """In CreditGrades: the standard deviation of the barrier's logarithm."""


class Factors(Section):
    """How the correlations between sector and country factors are estimated."""

    history_years: int = Field(default=10, ge=1, le=200)
    """How many years of returns, ending with the latest, are used."""
    minimum_returns: int = Field(default=24, ge=4)
    """A pair of factors that shares fewer returns takes `portfolio.factor_correlation`."""
    shrinkage: Fraction | None = None
    """The weight of the mean correlation in each estimate. Unset, the one with the least error."""
    invalid_matrix: Literal["nearest", "refuse"] = "nearest"
    """Correlations that no factors could have give way to the nearest valid ones, or stop a run."""


class MarketSettings(Section):
    market: Market = Market()
    structural: Structural = Structural()
    factors: Factors = Factors()
