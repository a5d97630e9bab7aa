"""Settings for the tests of PDs against the defaults that followed."""

from typing import Self

from pydantic import Field, model_validator

from .section import Fraction, Section


class Backtests(Section):
    """Which years are tested, and where the traffic lights change."""

    years: int = Field(default=5, ge=0, le=100)
    """How many of the latest years are tested."""
    correlation: float = Field(default=0.12, ge=0, le=0.95)
    """The asset correlation that the correlated binomial test allows for."""
    minimum_obligors: int = Field(default=30, ge=1)
    """A test of fewer obligors is never green, and their stability has no light."""
    minimum_defaults: int = Field(default=5, ge=1)
    """With fewer defaults, the AUC and the accuracy ratio have no light."""
    amber_p_value: Fraction = 0.05
    """A test is amber below this p-value."""
    red_p_value: Fraction = 0.01
    """A test is red below this p-value."""
    amber_auc: Fraction = 0.7
    """The AUC and the accuracy ratio are amber below this AUC."""
    red_auc: Fraction = 0.6
    """They are red below this AUC."""
    amber_stability: float = Field(default=0.1, gt=0)
    """The population stability index is amber above this."""
    red_stability: float = Field(default=0.25, gt=0)
    """It is red above this."""

    @model_validator(mode="after")
    def _amber_comes_first(self) -> Self:
        if (
            self.red_p_value > self.amber_p_value
            or self.red_auc > self.amber_auc
            or self.red_stability < self.amber_stability
        ):
            raise ValueError("set each red limit beyond its amber one")
        return self
