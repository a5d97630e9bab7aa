"""A Markov chain of ratings: its matrix at any horizon, and the default curves it implies."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ...core.choices.ratings import GeneratorRepair
from ...core.errors import ModelError
from ..arrays import Floats
from .generator import GeneratorFit, fit_generator, transition_matrix


@dataclass(frozen=True)
class Migration:
    """A one-year matrix and its generator; rows are the opening grade, and default is last.

    `fit` says how the generator was found. It is None if the matrix came from the generator.
    """

    matrix: Floats
    generator: Floats
    fit: GeneratorFit | None = None

    @classmethod
    def from_generator(cls, generator: Floats) -> Self:
        return cls(transition_matrix(generator), generator)

    @classmethod
    def from_matrix(
        cls, matrix: Floats, repair: GeneratorRepair | str = GeneratorRepair.WEIGHTED
    ) -> Self:
        fit = fit_generator(matrix, repair)
        return cls(matrix, fit.generator, fit)

    def matrix_at(self, horizon_years: float) -> Floats:
        """Powers of the matrix for whole years, so no repair touches them; then the generator."""
        if not 0 <= horizon_years < np.inf:
            raise ModelError(f"The horizon is {horizon_years} years. Give zero or more.")
        years, fraction = divmod(horizon_years, 1)
        matrix = np.linalg.matrix_power(self.matrix, int(years))
        return matrix @ transition_matrix(self.generator, fraction) if fraction else matrix

    def cumulative_pd(self, horizons_years: ArrayLike) -> Floats:
        """PD by (performing grade, horizon). It never falls as the horizon grows."""
        # A repaired generator can overshoot the matrix just short of a whole year.
        columns = [
            np.minimum(self.matrix_at(horizon), self.matrix_at(np.ceil(horizon)))[:-1, -1]
            for horizon in np.atleast_1d(np.asarray(horizons_years, dtype=float))
        ]
        return np.minimum(np.column_stack(columns), 1.0)
