"""Prices of credit swaps, tranches and bonds, on calibrated survival curves."""

from .base_correlation import (
    BaseCorrelations,
    TrancheProblem,
    TrancheQuote,
    bootstrap_base_correlations,
)
from .basket import Basket
from .kth_to_default import price_kth_to_default
from .swaps import SwapLegs, Swaps
from .tranches import BasketPrice, price_tranche

__all__ = [
    "BaseCorrelations",
    "Basket",
    "BasketPrice",
    "SwapLegs",
    "Swaps",
    "TrancheProblem",
    "TrancheQuote",
    "bootstrap_base_correlations",
    "price_kth_to_default",
    "price_tranche",
]
