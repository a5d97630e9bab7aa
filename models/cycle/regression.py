"""Regressions of the cycle: on its own past, and on macro variables."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc, stdtr, stdtrit

from ...core.errors import ModelError
from ...core.wording import counted
from ..arrays import Floats

# Fewer degrees of freedom than this leave the residual variance all but unknown.
_FEWEST_SPARE_YEARS = 3


@dataclass(frozen=True)
class Regression:
    """Ordinary least squares. With no intercept, `r_squared` measures squares from zero.

    `forecast_errors` and `forecast_interval` are for a new year with each year's variables.
    `residuals` are those of the years fitted.
    """

    coefficients: Floats
    std_errors: Floats
    interval: tuple[Floats, Floats]
    p_values: Floats
    fitted: Floats
    forecast_errors: Floats
    forecast_interval: tuple[Floats, Floats]
    residuals: Floats
    residual_std: float
    r_squared: float

    @property
    def durbin_watson(self) -> float:
        """Near 2 if the residuals are independent, as the standard errors assume."""
        return float(np.sum(np.diff(self.residuals) ** 2) / np.sum(self.residuals**2))

    @property
    def joint_p_value(self) -> float:
        """Of the F test that every coefficient but the first is zero."""
        slopes, spare = len(self.coefficients) - 1, len(self.residuals) - len(self.coefficients)
        ratio = self.r_squared / max(1 - self.r_squared, 1e-300) * spare / slopes
        return float(fdtrc(slopes, spare, ratio))


def persistence(factor: Floats, confidence: float = 0.95) -> Regression:
    """Each year's factor on the one before, with no intercept. A missing year is NaN."""
    pairs = np.isfinite(factor[1:] + factor[:-1])
    return _least_squares(factor[1:][pairs], factor[:-1][pairs, None], 0.0, confidence)


def macro_regression(factor: Floats, variables: Floats, confidence: float = 0.95) -> Regression:
    """The factor on an intercept, which comes first, and on (years, variables).

    A year whose factor is NaN takes no part, and only gets a fitted value.
    """
    design = np.column_stack([np.ones(len(factor)), variables])
    mean = np.nansum(factor) / max(np.isfinite(factor).sum(), 1)
    return _least_squares(factor, design, mean, confidence)


def _least_squares(target: Floats, rows: Floats, centre: float, confidence: float) -> Regression:
    known = np.isfinite(target)
    target, design = target[known], rows[known]
    years, terms = design.shape
    spare = years - terms
    if spare < _FEWEST_SPARE_YEARS:
        raise ModelError(
            f"{counted(years, 'year is', 'years are')} too few to estimate "
            f"{counted(terms, 'coefficient')}. "
            f"Deliver at least {terms + _FEWEST_SPARE_YEARS}, or use fewer variables."
        )
    if np.ptp(target) < 1e-6:
        raise ModelError("The migrations show no cycle to explain. Deliver a longer history.")
    size = np.maximum(np.linalg.norm(design, axis=0), 1e-300)
    if np.linalg.matrix_rank(design / size, tol=1e-8) < terms:
        raise ModelError("One variable is constant, or a combination of the others. Leave it out.")
    solver = np.linalg.pinv(design / size) / size[:, None]
    coefficients = solver @ target
    fitted = rows @ coefficients
    residuals = target - fitted[known]
    squares = float(np.sum(residuals**2))
    std_errors = np.sqrt(squares / spare) * np.linalg.norm(solver, axis=1)
    forecast_errors = np.sqrt(squares / spare * (1 + np.sum((rows @ solver) ** 2, axis=1)))
    quantile = stdtrit(spare, 0.5 + confidence / 2)
    margin, forecast_margin = quantile * std_errors, quantile * forecast_errors
    return Regression(
        coefficients=coefficients,
        std_errors=std_errors,
        interval=(coefficients - margin, coefficients + margin),
        p_values=2 * stdtr(spare, -np.abs(coefficients / std_errors)),
        fitted=fitted,
        forecast_errors=forecast_errors,
        forecast_interval=(fitted - forecast_margin, fitted + forecast_margin),
        residuals=residuals,
        residual_std=float(np.sqrt(squares / spare)),
        r_squared=1 - squares / float(np.sum((target - centre) ** 2)),
    )
