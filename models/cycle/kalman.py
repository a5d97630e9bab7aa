"""The common factor of several macro variables, by the Kalman filter.

Chatterjee (2015), appendix, with each variable standardised and given its own noise:

    y[t] = loading * s[t] + ar * y[t - 1] + ma * e[t - 1] + e[t]
    s[t] = persistence * s[t - 1] + shock, scaled so that s has a variance of one
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtri

from ...core.choices.cycle import OwnDynamics
from ...core.errors import ModelError
from ..arrays import Floats, Ints
from ..checks import as_choice
from .macro import without_outliers

_FEWEST_PERIODS = 24
_STATIONARY = 0.98
# Without a floor, the likelihood may declare one variable to be the factor itself.
_LEAST_NOISE = 0.05


@dataclass(frozen=True)
class CommonFactor:
    """The factor in each period, given every period's data, and the fitted parameters.

    `parameters` is the persistence, then each variable's loading, AR term, MA term and noise, in
    blocks. An error is NaN at a bound, and all are if the likelihood is too flat to give them.
    `outliers` counts the values of each variable that were held to the limit.
    """

    factor: Floats
    std_error: Floats
    interval: tuple[Floats, Floats]
    parameters: Floats
    parameter_errors: Floats
    outliers: Ints

    @property
    def loadings(self) -> Floats:
        return np.split(self.parameters[1:], 4)[0]


def common_factor(
    series: Floats,
    signs: Floats,
    confidence: float = 0.95,
    outlier_limit: float = np.inf,
    dynamics: OwnDynamics | str = OwnDynamics.ARMA,
) -> CommonFactor:
    """Maximum likelihood on (periods, variables), in which a gap is NaN.

    `signs` is 1 for a variable that is high in good times and -1 for one that is low. It only
    settles which way up the factor is.
    """
    # statsmodels is slow to import, and most runs never come here.
    from statsmodels.tools.numdiff import approx_hess
    from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

    dynamics = as_choice(dynamics, OwnDynamics, "dynamics")
    periods, variables = min(np.isfinite(series).sum(axis=0), default=0), series.shape[1]
    if variables < 2 or periods < _FEWEST_PERIODS or not (np.nanstd(series, axis=0) > 0).all():
        raise ModelError(
            f"A common factor needs two variables that vary over {_FEWEST_PERIODS} periods each; "
            f"there {'is' if variables == 1 else 'are'} {variables}, and the shortest has "
            f"{periods}. Name or deliver more."
        )
    held = without_outliers(series, outlier_limit)
    standard = (held - np.nanmean(held, axis=0)) / np.nanstd(held, axis=0)
    model: Any = KalmanSmoother(variables, 1 + 2 * variables, 1 + variables)
    model.bind(np.ascontiguousarray(standard))
    model["design"] = np.eye(variables, 1 + 2 * variables, 1)
    model.initialize_stationary()

    def loss(parameters: Floats) -> float:
        _set_parameters(model, parameters)
        return -float(model.loglike())

    def smooth(parameters: Floats) -> tuple[Floats, Floats]:
        _set_parameters(model, parameters)
        smoothed = model.smooth()
        states, covariances = map(np.array, (smoothed.smoothed_state, smoothed.smoothed_state_cov))
        return states[0], covariances[0, 0]

    stationary = (-_STATIONARY, _STATIONARY)
    own = stationary if dynamics == OwnDynamics.ARMA else (0, 0)
    bounds = [stationary, *[(-3, 3)] * variables, *[own] * 2 * variables]
    bounds += [(_LEAST_NOISE, 3)] * variables
    start = np.concatenate([[0.6], 0.6 * signs, np.repeat([0.0, 0.0, 0.6], variables)])
    search = minimize(lambda at: loss(at) / len(series), start, method="L-BFGS-B", bounds=bounds)
    if not search.success:
        raise ModelError(
            "The variables do not settle on a common factor. Leave out near copies, and use the "
            "change or growth of any that trend."
        )
    best = search.x
    best[1 : 1 + variables] *= 1 if np.sum(best[1 : 1 + variables] * signs) >= 0 else -1
    factor, variance = smooth(best)

    # The smoother takes the parameters and the variables' means as known. Neither is.
    variance = variance + (1 + best[0]) / (1 - best[0]) / len(series)
    free = ~np.isclose(best[:, None], bounds).any(axis=1)
    directions = np.eye(len(best))[free]
    information = approx_hess(
        np.zeros(free.sum()), lambda move: loss(best + move @ directions), 1e-4
    )
    errors = np.full(len(best), np.nan)
    if np.linalg.eigvalsh(information).min() > 0:
        covariance = np.linalg.inv(information)
        slopes = np.array([(smooth(best + 1e-5 * one)[0] - factor) / 1e-5 for one in directions])
        variance += np.einsum("at,ab,bt->t", slopes, covariance, slopes)
        errors[free] = np.sqrt(np.diag(covariance))
    margin = ndtri(0.5 + confidence / 2) * np.sqrt(variance)
    interval, outliers = (factor - margin, factor + margin), (abs(held - series) > 0).sum(axis=0)
    return CommonFactor(factor, np.sqrt(variance), interval, best, errors, outliers)


def _set_parameters(model: Any, parameters: Floats) -> None:
    """The state is (s, y, e), so that a gap in y needs no special treatment."""
    persistence, (loading, ar, ma, noise) = parameters[0], parameters[1:].reshape(4, -1)
    variables = len(loading)
    y, e = 1 + np.arange(variables), 1 + variables + np.arange(variables)
    selection = np.zeros((1 + 2 * variables, 1 + variables))
    selection[0, 0], selection[y, 0], selection[y, y], selection[e, y] = 1, loading, 1, 1
    transition = np.zeros((1 + 2 * variables, 1 + 2 * variables))
    transition[:, 0], transition[y, y], transition[y, e] = persistence * selection[:, 0], ar, ma
    model["transition"], model["selection"] = transition, selection
    model["state_cov"] = np.diag(np.append(1 - persistence**2, noise**2))
