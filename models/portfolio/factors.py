"""How asset returns move together: the systematic factors and the copula."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.integrate import tanhsinh
from scipy.special import gammainccinv, gammaincinv, ndtr, ndtri, stdtrit

from ...core.errors import ModelError
from ..arrays import Floats, Ints

_TOLERANCE = 1e-8
_GRID = np.linspace(-12, 12, 4801)


@dataclass(frozen=True)
class FactorModel:
    """An asset return is (sqrt(rho) Y + sqrt(1 - rho) e) / S, for standard normal Y and e.

    Attributes:
        correlation: Between the factors. Any valid matrix, singular or not.
        weights: (mixes, factors). If given, `Book.factor` picks a row, and Y is that mix of the
            factors, such as a sector and a country, scaled to a variance of 1.
        degrees_of_freedom: For a Student t copula, where all share S, the root of a chi-square
            over its degrees of freedom. Without it S is 1 and the copula is Gaussian.
    """

    correlation: Floats = field(default_factory=lambda: np.eye(1))
    weights: Floats | None = None
    degrees_of_freedom: float | None = None

    def __post_init__(self) -> None:
        if self.degrees_of_freedom is not None and not 2 <= self.degrees_of_freedom < np.inf:
            raise ModelError(f"degrees_of_freedom is {self.degrees_of_freedom}. Give 2 or more.")

    @cached_property
    def root(self) -> Floats:
        """The symmetric R with R R = correlation. Unlike Cholesky's, a singular matrix has one."""
        matrix = self.correlation
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            raise ModelError(f"Factor correlations have shape {matrix.shape}. Give a square.")
        symmetric = np.allclose(matrix, matrix.T, rtol=0, atol=_TOLERANCE)
        if not (symmetric and np.allclose(np.diag(matrix), 1, rtol=0, atol=_TOLERANCE)):
            raise ModelError("Factor correlations must be symmetric, with 1 on the diagonal.")
        values, vectors = np.linalg.eigh(matrix)
        if values[0] < -_TOLERANCE:
            raise ModelError(
                f"Factor correlations have an eigenvalue of {values[0]:.4g}, so no factors can "
                "have them. Correct them, or use the nearest valid matrix."
            )
        roots = np.sqrt(np.where(values > _TOLERANCE, values, 0))
        # The last bits of eigenvectors vary with the number of threads.
        return np.round(np.einsum("ik,k,jk->ij", vectors, roots, vectors), 7)

    @cached_property
    def mixes(self) -> Floats:
        """(mixes, factors) weights, scaled so that each mix has a variance of 1."""
        weights = np.eye(len(self.root)) if self.weights is None else self.weights
        if weights.ndim != 2 or weights.shape[1] != len(self.root):
            raise ModelError(f"Factor weights have shape {weights.shape}. Give a column a factor.")
        size = np.linalg.norm(np.einsum("mf,fk->mk", weights, self.root), axis=1)
        if not np.all(size > 1e-6):
            raise ModelError(
                f"The factors cancel out in the mix {weights[np.argmin(size)]}. "
                "Change the weights or the factor correlations."
            )
        return weights / size[:, None]

    def threshold(self, probability: Floats) -> Floats:
        """The asset return below which this much probability lies."""
        if self.degrees_of_freedom is None:
            return ndtri(probability)
        distinct, position = np.unique(probability, return_inverse=True)
        quantile = stdtrit(self.degrees_of_freedom, distinct)
        return np.where((distinct > 0) & (distinct < 1), quantile, ndtri(distinct))[position]

    def between(self, first: Ints, second: Ints) -> Floats:
        """The correlation of each pair of mixes."""
        leaning = np.einsum("mf,fk->mk", self.mixes, self.correlation)
        return np.einsum("pk,pk->p", leaning[first], self.mixes[second])

    def joint_probability(self, first: Floats, second: Floats, correlation: Floats) -> Floats:
        """The chance that two asset returns are both below their quantiles. Arguments broadcast.

        Its slope in the correlation has a closed form under either copula (Genz, 2004). Summed
        from a correlation of -1, every term is positive, so a tiny chance keeps its digits.
        """
        first, second, correlation = np.broadcast_arrays(first, second, correlation)
        joint, freedom = np.maximum(first + second - 1, 0), self.degrees_of_freedom
        inside = (np.minimum(first, second) > 0) & (np.maximum(first, second) < 1)

        def slope(angle: Floats, h: Floats, k: Floats) -> Floats:
            square = h**2 + ((k - h * np.sin(angle)) / np.cos(angle)) ** 2
            return np.exp(
                -(square if freedom is None else freedom * np.log1p(square / freedom)) / 2
            )

        limits = self.threshold(first[inside]), self.threshold(second[inside])
        found = tanhsinh(slope, -np.pi / 2, np.arcsin(correlation[inside]), args=limits, minlevel=4)
        joint[inside] += found.integral / (2 * np.pi)
        return np.where(inside, joint, first * second)

    def scale(self, normal: Floats) -> Floats:
        """S at the same quantile as a standard normal, so that it is sampled like any factor."""
        if self.degrees_of_freedom is None:
            return np.ones(normal.shape)
        return np.exp(np.interp(normal, _GRID, self._log_scale))

    @cached_property
    def _log_scale(self) -> Floats:
        shape, tail = (self.degrees_of_freedom or 0) / 2, ndtr(-abs(_GRID))
        gamma = np.where(_GRID < 0, gammaincinv(shape, tail), gammainccinv(shape, tail))
        return np.log(gamma / shape) / 2
