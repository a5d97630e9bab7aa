"""Swaps and forwards on simulated rates: their exposure, and the price of default on them."""

from .adjustments import Credit
from .book import Book
from .collateral import Agreements
from .estimates import Estimate
from .exposure import Exposures, Sampling, simulate_exposures
from .hull_white import HullWhite
from .legs import CashFlows, Legs, cash_flows, present_values
from .paths import Currency, Economy
from .swaptions import Swaptions

__all__ = [
    "Agreements",
    "Book",
    "CashFlows",
    "Credit",
    "Currency",
    "Economy",
    "Estimate",
    "Exposures",
    "HullWhite",
    "Legs",
    "Sampling",
    "Swaptions",
    "cash_flows",
    "present_values",
    "simulate_exposures",
]
