"""Settings for the portfolio models."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ..choices.portfolio import Copula, Groups, PortfolioModel, PricingCurves, RecoveryOf
from .section import Fraction, Section


class CreditRiskPlus(Section):
    """What only CreditRisk+ needs."""

    volatility_ratio: float = Field(default=1.0, ge=0)
    """For an obligor with no `pd_volatility`: the standard deviation of its PD over its PD."""
    specific_share: Fraction = 0.0
    """The share of each PD that moves with no sector."""
    common_share: Fraction = 0.0
    """Of the rest, the share that moves with one sector common to all, which ties the others."""
    loss_unit: float | None = Field(default=None, gt=0)
    """The step of the loss grid, in base currency. Unset, one too fine to matter."""


class Portfolio(Section):
    """The portfolio models, and what they measure."""

    models: tuple[PortfolioModel, ...] = (PortfolioModel.VASICEK, PortfolioModel.SIMULATION_DEFAULT)
    """The models to run."""
    confidence: tuple[Annotated[float, Field(gt=0, lt=1)], ...] = Field(
        default=(0.99, 0.999), min_length=1
    )
    """The levels of VaR, ES and economic capital."""
    horizon_years: float = Field(default=1.0, gt=0, le=30)
    """The time over which losses are measured."""
    periods: int = Field(default=1, ge=1, le=40)
    """Above 1, the simulations also give the loss in each of this many equal periods."""
    segments: tuple[str, ...] = ("sector",)
    """What to measure stand-alone risk by: text columns of `exposure_risk`, or its segments."""

    copula: Copula = Copula.GAUSSIAN
    """The joint law of asset returns in the simulations."""
    degrees_of_freedom: float = Field(default=5.0, ge=2)
    """Of the t copula. Fewer is more dependence in the tail."""
    factor_correlation: Fraction = 0.5
    """The correlation between factors, where no feed gives it."""
    country_weight: Fraction | None = None
    """The country's weight in an obligor's factor; its sector has the rest. Unset, it is 0 unless
    a feed gives the country's correlations: then 0.5, or 1 for an obligor with no sector."""
    groups: Groups = Groups.DEFAULT_TOGETHER
    """Whether obligors with one `group_id` share an asset return."""
    retail_pool_share: Fraction = 0.001
    """A retail obligor with at most this share of the retail book's EAD is pooled: it loses its
    mean given the factors. 0 pools none."""
    pools: tuple[str, ...] = ()
    """Obligor ids that each stand for a whole pool of small loans."""
    lgd_volatility: float = Field(default=0.0, ge=0, lt=0.5)
    """Above 0, LGD is a beta variable, with this standard deviation where its mean is one half."""
    lgd_correlation: Fraction = 0.0
    """The share of a random LGD's driver that is systematic. It raises the expected loss."""
    recognise_protection: bool = True
    """Whether bought CDS and index protection lowers the loss on a name, if its seller survives."""
    pricing_curves: PricingCurves = PricingCurves.SPREADS
    """In migration mode, what prices each rating. With no market curves, historical PDs do."""
    recovery_of: RecoveryOf = RecoveryOf.EAD
    """In migration mode, a default recovers 1 - LGD of the EAD, but no more than the loan is worth
    under any rating; or of its value had the rating stayed."""

    scenarios: int = Field(default=100_000, ge=1)
    """How many scenarios to simulate."""
    precision: float | None = Field(default=None, gt=0, lt=1)
    """In place of `scenarios`: simulate until the standard error of ES is this share of ES."""
    importance_sampling: bool = True
    """Whether to draw most scenarios from the tail and weight them."""
    seed: int = Field(default=1, ge=0)
    """Seeds the simulation."""
    threads: int | None = Field(default=None, ge=1)
    """Threads to simulate on. Unset, one for each core. It changes no result."""
    scheduler: str | None = None
    """The address of a Dask scheduler to spread each simulation over. It changes no result."""

    creditrisk_plus: CreditRiskPlus = CreditRiskPlus()

    @model_validator(mode="after")
    def _a_fixed_lgd_has_no_correlation(self) -> Self:
        if self.lgd_correlation and not self.lgd_volatility:
            raise ValueError("lgd_correlation does nothing while lgd_volatility is 0. Set both")
        return self


class PortfolioSettings(Section):
    portfolio: Portfolio = Portfolio()
