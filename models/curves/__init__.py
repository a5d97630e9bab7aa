"""Survival and discount curves, and their calibration to market quotes."""

from .bonds import bond_prices, bootstrap_bond_prices, bootstrap_bond_spreads
from .cds import bootstrap_cds, par_spreads
from .discount import DiscountCurve
from .nelson_siegel import NelsonSiegel
from .proxy import rating_proxies
from .quotes import HazardBootstrap, QuoteFailure, QuoteProblem, Quotes
from .survival import SurvivalCurves

__all__ = [
    "DiscountCurve",
    "HazardBootstrap",
    "NelsonSiegel",
    "QuoteFailure",
    "QuoteProblem",
    "Quotes",
    "SurvivalCurves",
    "bond_prices",
    "bootstrap_bond_prices",
    "bootstrap_bond_spreads",
    "bootstrap_cds",
    "par_spreads",
    "rating_proxies",
]
