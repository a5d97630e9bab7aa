"""A logistic scorecard: the log odds of default is a sum of one effect for each characteristic."""

from dataclasses import dataclass, replace
from typing import Self, cast

import numpy as np
from scipy import sparse
from scipy.optimize import brentq
from scipy.special import expit, logit

from ...core.errors import ModelError
from ...core.progress import counting
from ..arrays import Bools, Floats, Ints
from .bins import UNSEEN

_MOST_STEPS = 100
_SETTLED = 1e-9
_FOLDS = 5
# Cases made dense at a time: a dense product is several times faster than a sparse one.
_BLOCK = 4096


@dataclass(frozen=True, eq=False)
class Scorecard:
    """Arrays have an element a bin, one characteristic after another.

    Cases come as (cases, characteristics) bins, each counted within its characteristic.
    """

    offsets: Ints
    """Where each characteristic's bins begin."""
    base: float
    """The log odds of a case that is average in everything."""
    effects: Floats
    """Within a characteristic, they average zero over the cases fitted."""
    std_errors: Floats

    def log_odds(self, bins: Ints) -> Floats:
        """An UNSEEN bin counts as average."""
        effects = np.where(bins == UNSEEN, 0, self.effects[bins + self.offsets])
        return self.base + effects.sum(axis=1)

    def for_default_rate(self, rate: float, bins: Ints, defaulted: Bools) -> Self:
        """Move the base so that the mean PD is `rate`, with defaults given that share of cases.

        This undoes a sample that holds more defaults than the population.
        """
        share, log_odds = defaulted.mean(), self.log_odds(bins)
        weights = np.where(defaulted, rate / share, (1 - rate) / (1 - share))
        shift = brentq(lambda by: np.average(expit(log_odds + by), weights=weights) - rate, -50, 50)
        return replace(self, base=self.base + cast(float, shift))


def fit_scorecard(bins: Ints, sizes: Ints, defaulted: Bools, prior_std: float) -> Scorecard:
    """The most probable effects under a normal prior, which keeps a bin with no default finite.

    `sizes` is each characteristic's number of bins.
    """
    design = _design(bins, sizes)
    coefficients, curvature = _mode(design, defaulted, prior_std)
    owner = np.repeat(np.arange(len(sizes)), sizes)
    shares = design.sum(axis=0) / len(bins)
    centre = np.eye(len(owner)) - (owner[:, None] == owner) * shares[1:]
    covariance = np.linalg.inv(curvature)[1:, 1:]
    return Scorecard(
        offsets=np.cumsum(sizes) - sizes,
        base=float(np.sum(shares * coefficients)),
        effects=np.sum(centre * coefficients[1:], axis=1),
        std_errors=np.sqrt(np.maximum(np.sum(centre @ covariance * centre, axis=1), 0)),
    )


def cross_validated_log_odds(
    bins: Ints, sizes: Ints, defaulted: Bools, prior_std: float, groups: Ints
) -> Floats:
    """Each case's log odds from a fit to the other four fifths of the groups, such as obligors."""
    design, log_odds = _design(bins, sizes), np.empty(len(bins))
    # Dealing the defaulters first gives every fold its share of them.
    order = np.argsort(np.bincount(groups, defaulted) == 0, kind="stable")
    folds, coefficients = (np.argsort(order) % _FOLDS)[groups], None
    for fold in counting(range(_FOLDS), "folds"):
        held = folds == fold
        coefficients, _ = _mode(design[~held], defaulted[~held], prior_std, coefficients)
        log_odds[held] = design[held] @ coefficients
    return log_odds


def _design(bins: Ints, sizes: Ints) -> sparse.csr_array:
    """A column of ones, then one for each bin."""
    columns = np.column_stack([np.zeros(len(bins), dtype=int), 1 + bins + np.cumsum(sizes) - sizes])
    starts = np.arange(len(bins) + 1) * columns.shape[1]
    cells = np.ones(columns.size), columns.ravel(), starts
    return sparse.csr_array(cells, shape=(len(bins), 1 + sizes.sum()))


def _mode(
    design: sparse.csr_array, defaulted: Bools, prior_std: float, start: Floats | None = None
) -> tuple[Floats, Floats]:
    """Newton's method: the coefficients, and the curvature of the log posterior there."""
    if defaulted.all() or not defaulted.any():
        raise ModelError("A scorecard needs both defaults and survivors, from several obligors.")
    precision = np.full_like(design.sum(axis=0), prior_std**-2)
    precision[0] = 0
    coefficients = np.where(precision > 0, 0, logit(defaulted.mean())) if start is None else start

    def cost(trial: Floats) -> float:
        log_odds = design @ trial
        misfit = np.logaddexp(0, np.where(defaulted, -log_odds, log_odds)).sum()
        return misfit + np.sum(precision * trial**2) / 2

    for _ in range(_MOST_STEPS):
        pds = expit(design @ coefficients)
        slope = design.T @ (defaulted - pds) - precision * coefficients
        curvature = np.diag(precision)
        for first in range(0, len(pds), _BLOCK):
            rows = slice(first, first + _BLOCK)
            root = design[rows].toarray() * np.sqrt(pds[rows] * (1 - pds[rows]))[:, None]
            curvature += root.T @ root
        step = np.linalg.solve(curvature, slope)
        if np.sum(step * slope) < _SETTLED:
            return coefficients + step, curvature
        before = cost(coefficients) * (1 + 1e-12)
        while cost(coefficients + step) > before:
            step /= 2
        coefficients = coefficients + step
    raise ModelError("The scorecard does not settle. Use fewer characteristics or a tighter prior.")
