"""The credit cycle: its one factor, the correlation it causes, and migration given its state."""

from .conditional import curves_along, expected_matrices, factor_outlook
from .correlation import likelihood_correlation, moment_correlation
from .index import CycleIndex, cycle_index
from .kalman import CommonFactor, common_factor
from .likelihood import Correlation
from .regression import Regression, macro_regression, persistence

__all__ = [
    "CommonFactor",
    "Correlation",
    "CycleIndex",
    "Regression",
    "common_factor",
    "curves_along",
    "cycle_index",
    "expected_matrices",
    "factor_outlook",
    "likelihood_correlation",
    "macro_regression",
    "moment_correlation",
    "persistence",
]
