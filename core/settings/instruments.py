"""Settings for pricing credit instruments."""

from pydantic import Field

from .section import Section


class Instruments(Section):
    """How tranches and k-th to default swaps are priced."""

    correlation: float = Field(default=0.3, ge=0, le=0.999)
    """The asset correlation for a k-th to default, and for a tranche of a basket with no quotes."""
    loss_points: int = Field(default=1000, ge=100, le=100_000)
    """The most steps into which a basket's whole loss is divided in the recursion."""
    steps_a_year: int = Field(default=4, ge=1, le=365)
    """How often a basket's expected loss is computed. It is interpolated between."""


class InstrumentSettings(Section):
    instruments: Instruments = Instruments()
