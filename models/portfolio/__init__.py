"""The loss distribution of a whole book, and the risk measures read from it."""

from .allocation import Allocation, allocate
from .book import Book
from .concentration import concentration
from .contributions import Contributions
from .creditrisk_plus import CreditRiskPlus, creditrisk_plus
from .exposures import Exposures
from .factors import FactorModel
from .granularity import granularity_adjustment
from .measures import Figure, Measure, RiskMeasures, exact_measures, sampled_measures
from .pareto import pareto_fit
from .protection import Protection
from .random_lgd import RandomLgd
from .revaluation import Loans
from .simulation import Sampling, Simulation, simulate
from .vasicek import vasicek, vasicek_contributions, vasicek_quantiles

__all__ = [
    "Allocation",
    "Book",
    "Contributions",
    "CreditRiskPlus",
    "Exposures",
    "FactorModel",
    "Figure",
    "Loans",
    "Measure",
    "Protection",
    "RandomLgd",
    "RiskMeasures",
    "Sampling",
    "Simulation",
    "allocate",
    "concentration",
    "creditrisk_plus",
    "exact_measures",
    "granularity_adjustment",
    "pareto_fit",
    "sampled_measures",
    "simulate",
    "vasicek",
    "vasicek_contributions",
    "vasicek_quantiles",
]
