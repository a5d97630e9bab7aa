"""Settings for the capital of derivatives and securitisations."""

from typing import Annotated, Literal

from pydantic import Field

from .section import Fraction, Section


class SaCcr(Section):
    """The standardised approach for counterparty credit risk."""

    rate_shifts: dict[Annotated[str, Field(pattern=r"^[A-Z]{3}$")], Fraction] = Field(
        default_factory=dict
    )
    """By currency: what is added to a swaption's rate and strike, so that both are above 0."""
    unrated_reference: Literal["BBB", "BB", "B", "CCC"] = "BB"
    """The rating of a name in a credit derivative that no agency rates."""
    sold_options: Literal["measured", "exempt_alone", "exempt_together"] = "measured"
    """If premiums are paid up front: no EAD for an unmargined set of one sold option, or of any."""


class StructuredCapitalSettings(Section):
    sa_ccr: SaCcr = SaCcr()
