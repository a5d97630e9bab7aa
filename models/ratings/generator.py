"""The generator of a transition matrix: its logarithm, repaired where that has negative rates.

Israel, Rosenthal and Wei (2001); Kreinin and Sidelnikova (2001).
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm, expm_frechet, sqrtm

from ...core.choices.ratings import GeneratorRepair
from ...core.progress import counting
from ..arrays import Bools, Floats
from ..checks import as_choice

# Below this, an eigenvalue or a rate is rounding error.
_NEGLIGIBLE = 1e-12
# A grade that everyone left has an infinite exit rate; this keeps it finite.
_LEAST_STAYING = 1e-4
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


@dataclass(frozen=True)
class GeneratorFit:
    """A valid generator, and how far its exponential is from the matrix.

    `logarithm` is None if the matrix has no real principal one. The generator then assumes at
    most one move a period (Jarrow, Lando and Turnbull, 1997).
    """

    generator: Floats
    logarithm: Floats | None
    max_error: float
    total_error: float


def fit_generator(
    matrix: Floats,
    repair: GeneratorRepair | str = GeneratorRepair.WEIGHTED,
    period_years: float = 1.0,
) -> GeneratorFit:
    """Yearly rates from a stochastic matrix over `period_years`."""
    repair = as_choice(repair, GeneratorRepair, "repair")
    logarithm = real_logarithm(matrix)
    rates = _single_move_rates(matrix) if logarithm is None else _REPAIRS[repair](logarithm)
    rates = with_row_sums(np.maximum(rates, 0.0), 0.0)
    error = np.abs(expm(rates) - matrix)
    return GeneratorFit(
        generator=rates / period_years,
        logarithm=None if logarithm is None else logarithm / period_years,
        max_error=float(error.max()),
        total_error=float(error.sum()),
    )


def transition_matrix(generator: Floats, horizon_years: float = 1.0) -> Floats:
    """exp(horizon * generator), free of rounding error outside [0, 1]."""
    matrix = np.maximum(expm(horizon_years * generator), 0.0)
    return matrix / matrix.sum(axis=-1, keepdims=True)


def sensitivities(generator: Floats, free: Bools) -> Floats:
    """The derivative of the one-year matrix by each free rate: (rates, from, to)."""
    unit = np.eye(len(generator))
    moves = (
        np.outer(unit[i], unit[j] - unit[i])
        for i, j in counting(np.argwhere(free), "rates' errors")
    )
    slopes = [expm_frechet(generator, move, compute_expm=False) for move in moves]
    return np.array(slopes, dtype=float).reshape(-1, *generator.shape)


def off_diagonal(square: Floats) -> Floats:
    """A copy with a zero diagonal."""
    return square * (1 - np.eye(square.shape[-1]))


def with_row_sums(square: Floats, total: float) -> Floats:
    """A copy whose diagonal makes each row sum to `total`."""
    moves = off_diagonal(square)
    return moves + np.eye(square.shape[-1]) * (total - moves.sum(axis=-1, keepdims=True))


def real_logarithm(matrix: Floats) -> Floats | None:
    """The principal logarithm; None if an eigenvalue is zero or negative.

    Square roots bring the matrix near the identity, where a Pade approximant is exact to rounding
    (Higham, 2001). SciPy's logm does the same, but draws random numbers, so its last bits vary.
    """
    eigenvalues = np.linalg.eigvals(matrix)
    # A repeated zero eigenvalue is computed only to the square root of the rounding error.
    margin = np.sqrt(_NEGLIGIBLE)
    if ((eigenvalues.real < margin) & (np.abs(eigenvalues.imag) < margin)).any():
        return None
    identity, roots = np.eye(len(matrix)), 0
    while np.linalg.norm(matrix - identity, 1) > 0.25:
        matrix, roots = np.real(np.asarray(sqrtm(matrix))), roots + 1
    gap = matrix - identity
    terms = np.linalg.solve(identity + (_NODES[:, None, None] + 1) / 2 * gap, gap)
    logarithm = 2.0**roots * np.tensordot(_WEIGHTS / 2, terms, 1)
    return np.where(np.abs(logarithm) < _NEGLIGIBLE, 0.0, logarithm)


def _single_move_rates(matrix: Floats) -> Floats:
    moves = off_diagonal(matrix)
    leaving = moves.sum(axis=1, keepdims=True)
    exit_rate = -np.log(np.maximum(1 - leaving, _LEAST_STAYING))
    return moves * exit_rate / np.where(leaving > 0, leaving, 1.0)


def _diagonal(logarithm: Floats) -> Floats:
    return np.maximum(logarithm, 0.0)


def _weighted(logarithm: Floats) -> Floats:
    negative = np.minimum(off_diagonal(logarithm), 0.0)
    kept = logarithm - negative
    size = np.abs(kept).sum(axis=1, keepdims=True)
    return kept + np.abs(kept) * negative.sum(axis=1, keepdims=True) / np.where(size > 0, size, 1)


def _nearest_rows(logarithm: Floats) -> Floats:
    """Each row's Euclidean projection: every rate falls by one amount, and stops at zero."""
    states = len(logarithm)
    moves = logarithm[~np.eye(states, dtype=bool)].reshape(states, states - 1)
    largest_first = np.column_stack([np.diag(logarithm), -np.sort(-moves, axis=1)])
    shift = (np.cumsum(largest_first, axis=1) / np.arange(1, states + 1)).max(axis=1)
    return logarithm - shift[:, None]


_REPAIRS = {
    GeneratorRepair.DIAGONAL: _diagonal,
    GeneratorRepair.WEIGHTED: _weighted,
    GeneratorRepair.QUASI_OPTIMISATION: _nearest_rows,
}
