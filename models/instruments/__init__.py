"""Prices of credit swaps, tranches and bonds, on calibrated survival curves."""

from .base_correlation import (
    BaseCorrelations,
    TrancheProblem,
    TrancheQuote,
    bootstrap_base_correlations,
)
from .basket import Basket
from .bonds import Bonds, BondValues
from .convertibles import barrier_intensities, price_intensities
from .kth_to_default import price_kth_to_default
from .swaps import SwapLegs, Swaps
from .tranches import BasketPrice, base_tranche, price_tranche

__all__ = [
    "BaseCorrelations",
    "Basket",
    "BasketPrice",
    "BondValues",
    "Bonds",
    "SwapLegs",
    "Swaps",
    "TrancheProblem",
    "TrancheQuote",
    "barrier_intensities",
    "base_tranche",
    "bootstrap_base_correlations",
    "price_intensities",
    "price_kth_to_default",
    "price_tranche",
]
