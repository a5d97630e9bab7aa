"""Settings for the capital of derivatives and securitisations."""

from typing import Annotated, Literal

from pydantic import Field

from ..choices.capital import ExposureClass
from ..choices.structured_capital import CvaSector, SecuritisationApproach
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


class CvaCapital(Section):
    """Capital for CVA risk, by the basic approach."""

    sectors: dict[str, CvaSector] = Field(default_factory=dict)
    """Basel's sector for each `sector` in obligors. What has none is `other`, the heaviest."""
    exposure_classes: dict[ExposureClass, CvaSector] = Field(
        default_factory=lambda: {
            ExposureClass.SOVEREIGN: CvaSector.SOVEREIGN,
            ExposureClass.BANK: CvaSector.FINANCIAL,
            ExposureClass.FINANCIAL: CvaSector.FINANCIAL,
        }
    )
    """The same by exposure class. Where both give a sector, the heavier holds."""
    hedges: dict[str, str] = Field(default_factory=dict)
    """For each bought CDS that hedges CVA, by trade_id: the counterparty that it hedges."""
    index_hedges: tuple[str, ...] = ()
    """The bought index CDS that hedge CVA, by trade_id."""
    central_counterparties: tuple[str, ...] = ()
    """The obligors that are qualifying central counterparties, whose trades need none."""


class Securitisation(Section):
    """Capital for positions in securitisations."""

    hierarchy: tuple[SecuritisationApproach, ...] = Field(
        default=tuple(SecuritisationApproach), min_length=1
    )
    """The approaches in the order tried. Leave out `sec_erba` where ratings may not be used."""


class StructuredCapitalSettings(Section):
    sa_ccr: SaCcr = SaCcr()
    cva_capital: CvaCapital = CvaCapital()
    securitisation: Securitisation = Securitisation()
