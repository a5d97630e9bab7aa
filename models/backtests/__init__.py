"""Tests of PDs and of loss forecasts against what followed."""

from .calibration import binomial_test, brier_score, hosmer_lemeshow, jeffreys_test
from .discrimination import accuracy_ratio, area_under_curve
from .stability import population_stability
from .statistic import Statistic

__all__ = [
    "Statistic",
    "accuracy_ratio",
    "area_under_curve",
    "binomial_test",
    "brier_score",
    "hosmer_lemeshow",
    "jeffreys_test",
    "population_stability",
]
