"""The basic approach to capital for CVA risk (MAR50.13 to MAR50.26)."""

import math
from dataclasses import dataclass

import numpy as np

from ...core.choices.structured_capital import CvaSector
from ...core.rules.counterparty import BasicCvaRules
from ..arrays import Floats, Ints
from .lookups import BBB, UNRATED, Keywords, Labels


@dataclass(frozen=True)
class CvaCapital:
    k_reduced: float
    k_hedged: float
    capital: float


def risk_weight(sector: Labels, rating: Ints, rules: BasicCvaRules) -> Floats:
    """The unrated count as high yield."""
    sectors = Keywords(sector, CvaSector, "A sector")
    sound = (rating != UNRATED) & (rating <= BBB)
    return np.where(sound, sectors.pick(rules.investment_grade), sectors.pick(rules.high_yield))


def discounted_years(maturity_years: Floats, rules: BasicCvaRules) -> Floats:
    """Maturity times the supervisory discount factor."""
    return -np.expm1(-rules.discount_rate * maturity_years) / rules.discount_rate


def basic_cva_capital(
    standalone: Floats, hedged: Floats, mismatch: Floats, index_hedges: float, rules: BasicCvaRules
) -> CvaCapital:
    """From each counterparty's SCVA, SNH and HMA, and from IH. With no hedges, the reduced form."""
    rho = rules.correlation

    def combined(parts: Floats, index: float, unmatched: float) -> float:
        systematic = rho * math.fsum(parts) - index
        return math.sqrt(systematic**2 + (1 - rho**2) * math.fsum(parts**2) + unmatched)

    reduced = combined(standalone, 0, 0)
    with_hedges = combined(standalone - hedged, index_hedges, math.fsum(mismatch))
    full = reduced + (1 - rules.unhedged_share) * (with_hedges - reduced)
    return CvaCapital(reduced, with_hedges, rules.discount_scalar * full)
