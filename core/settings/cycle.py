"""Settings for the credit cycle and for asset correlation."""

from pydantic import Field

from ..choices.cycle import CycleFactor, InDownturn, OwnDynamics, SegmentPds, Transform
from .section import Section


class MacroVariable(Section):
    """How one variable of the `macro` feed tells of the cycle."""

    in_downturn: InDownturn
    """Whether it is high or low in bad times, once transformed."""
    transform: Transform = Transform.LEVEL
    """What makes it stationary. A variable that trends needs `change` or `growth`."""
    lag_months: int = Field(default=0, ge=0, le=60)
    """By how long it leads the credit cycle."""


class Cycle(Section):
    """The credit cycle, and the point-in-time matrices and curves that follow from it."""

    variables: dict[str, MacroVariable] = Field(default_factory=dict)
    """The macro variables that explain the cycle, by their names in the feed."""
    year_end_month: int = Field(default=12, ge=1, le=12)
    """The month that ends each year in the fits to those variables."""
    minimum_years: int = Field(default=10, ge=1)
    """A measure of the cycle that rests on fewer years draws a warning."""
    years_per_variable: int = Field(default=5, ge=1)
    """So does a regression with fewer years than this for each variable."""
    kalman: bool = False
    """Whether their common factor is estimated, even if `factor` does not choose it."""
    own_dynamics: OwnDynamics = OwnDynamics.ARMA
    """Whether each variable has AR and MA terms, or the common factor holds all that persists."""
    outlier_limit: float = Field(default=3, ge=1)
    """The Kalman filter holds each value within so many interquartile ranges of the median."""
    factor: CycleFactor = CycleFactor.MIGRATIONS
    """Which measure says where the cycle stands today."""
    correlation: float | None = Field(default=None, ge=0, le=0.95)
    """How strongly the cycle moves ratings. Unset, the estimate from the yearly migrations."""
    persistence: float | None = Field(default=None, ge=0, le=0.95)
    """How much of the factor is left a year later. Unset, its estimate, held within 0 to 0.95."""
    matrix_years: int = Field(default=5, ge=1, le=30)
    """For how many coming years a point-in-time matrix is published."""


class AssetCorrelation(Section):
    """Asset correlation from yearly default counts. `[obligors]` says whether it is used."""

    segment_pds: SegmentPds = SegmentPds.ESTIMATED
    """Whether maximum likelihood estimates each segment's PD, or takes it from `default_counts`."""
    minimum_years: int = Field(default=10, ge=1)
    """An estimate that obligors take draws a warning if it rests on fewer years."""
    minimum_defaults: int = Field(default=20, ge=1)
    """So does one that rests on fewer defaults."""
