"""Parametric laws of the time to default, fitted to one grade's lives."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares, minimize
from scipy.special import exprel, ndtri

from ...core.choices.ratings import Law, LawFitting
from ...core.errors import ModelError
from ...core.wording import counted
from ..arrays import Floats
from ..checks import as_choice
from ..curves import SurvivalCurves
from .lives import Lives
from .mortality import MortalityTable

# Two parameters fitted to fewer defaulted obligors than this say nothing about the shape.
_FEWEST_DEFAULTS = 5
# The log of a Weibull or log-logistic shape, or a Gompertz yearly growth, stays within this.
_WIDEST_SHAPE = 3.0
_STEP = 1e-4


@dataclass(frozen=True)
class LawFit:
    """A law, whose cumulative hazard at t years is:

    exponential   rate * t
    weibull       rate * t ** shape
    gompertz      rate * (exp(shape * t) - 1) / shape
    log_logistic  log(1 + rate * t ** shape)

    `parameters` are unbounded forms of the rate and shape. Least squares gives no `covariance`.
    `max_error` is the widest gap to the mortality table's cumulative PDs.
    """

    law: Law
    parameters: Floats
    covariance: Floats | None
    aic: float
    max_error: float

    @property
    def rate(self) -> float:
        return float(np.exp(self.parameters[0]))

    @property
    def shape(self) -> float | None:
        if self.law == Law.EXPONENTIAL:
            return None
        return float(self.parameters[1] if self.law == Law.GOMPERTZ else np.exp(self.parameters[1]))

    def curve(self, years: Floats) -> SurvivalCurves:
        """Exact at each of these rising horizons."""
        cumulative, _ = _hazards(self.law, self.parameters, years)
        hazards = np.diff(cumulative, prepend=0) / np.diff(years, prepend=0)
        return SurvivalCurves(years[None], np.maximum(hazards, 0)[None])

    def interval(self, years: Floats, confidence: float = 0.95) -> tuple[Floats, Floats] | None:
        """Bounds on the cumulative PD, by the delta method on the log of the cumulative hazard."""
        if self.covariance is None:
            return None

        def log_hazard(parameters: Floats) -> Floats:
            return np.log(_hazards(self.law, parameters, years)[0])

        slope = _jacobian(log_hazard, self.parameters)
        variance = np.einsum("ta,ab,tb->t", slope, self.covariance, slope)
        margin = ndtri(0.5 + confidence / 2) * np.sqrt(variance)
        ends = log_hazard(self.parameters) + np.array([-margin, margin])
        lower, upper = -np.expm1(-np.exp(np.minimum(ends, 50)))
        return lower, upper


def fit_law(
    law: Law | str,
    lives: Lives,
    table: MortalityTable,
    method: LawFitting | str = LawFitting.MAXIMUM_LIKELIHOOD,
) -> LawFit:
    """Fit to the censored lives, or by unweighted least squares to the table's cumulative PDs."""
    law = as_choice(law, Law, "law")
    method = as_choice(method, LawFitting, "method")
    defaulters = np.unique(lives.obligor[lives.defaulted]).size
    if defaulters < _FEWEST_DEFAULTS:
        raise ModelError(
            f"{counted(defaulters, 'obligor')} defaulted, and a law needs {_FEWEST_DEFAULTS}. "
            "Use a longer history or a coarser scale."
        )
    fates, defaults = lives.fates, lives.defaulted.sum()

    def log_likelihoods(parameters: Floats) -> Floats:
        cumulative, log_hazard = _hazards(law, parameters, fates.years)
        return fates.defaulted * log_hazard - cumulative

    def loss(parameters: Floats) -> float:
        return -np.sum(fates.lives * log_likelihoods(parameters)) / defaults

    def errors(parameters: Floats) -> Floats:
        return -np.expm1(-_hazards(law, parameters, table.end_years)[0]) - table.cumulative_pd

    size = 1 if law == Law.EXPONENTIAL else 2
    start = np.array([np.log(defaults / lives.years.sum()), 0.0])[:size]
    bounds = np.array([[-40, 10], [-_WIDEST_SHAPE, _WIDEST_SHAPE]])[:size]
    if method == LawFitting.LEAST_SQUARES:
        best = least_squares(errors, start, bounds=tuple(bounds.T), gtol=1e-15, ftol=1e-14).x
        identified = np.count_nonzero(table.cumulative_pd) >= size
    else:
        search = minimize(loss, start, method="SLSQP", bounds=bounds, jac="3-point", tol=1e-13)
        best, identified = search.x, search.success
    if not identified or np.isclose(best[:, None], bounds, atol=1e-3).any():
        raise ModelError(
            f"The defaults are too bunched in time to give a {law} law a shape. "
            "Use the mortality table, or a longer history."
        )

    covariance = None
    if method == LawFitting.MAXIMUM_LIKELIHOOD:
        scores = fates.by_obligor @ _jacobian(log_likelihoods, best)
        curvature = _jacobian(lambda at: _jacobian(loss, at)[0], best) * defaults
        influence = np.linalg.solve(curvature, scores.T)
        covariance = np.einsum("ai,bi->ab", influence, influence)
    aic = 2 * size + 2 * defaults * loss(best)
    return LawFit(law, best, covariance, float(aic), float(np.abs(errors(best)).max()))


def _hazards(law: Law, parameters: Floats, years: Floats) -> tuple[Floats, Floats]:
    """The cumulative hazard, and the log of the hazard."""
    log_rate, shape = parameters[0], 0.0 if law == Law.EXPONENTIAL else parameters[1]
    if law == Law.GOMPERTZ:
        return np.exp(log_rate) * years * exprel(shape * years), log_rate + shape * years
    log_power = log_rate + np.exp(shape) * np.log(years)
    log_hazard = shape + log_power - np.log(years)
    if law == Law.LOG_LOGISTIC:
        cumulative = np.logaddexp(0, log_power)
        return cumulative, log_hazard - cumulative
    return np.exp(log_power), log_hazard


def _jacobian(function: Callable[[Floats], Floats | float], at: Floats) -> Floats:
    moves = _STEP * np.eye(len(at))
    return np.column_stack([function(at + d) - function(at - d) for d in moves]) / (2 * _STEP)
