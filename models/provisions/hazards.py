"""Each year's default rate of survivors, given what is expected of the credit cycle."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..arrays import Floats, Ints
from ..cycle import expected_matrices
from ..one_factor import conditional_pd
from .batches import batches, distinct_rows

# Certain default would be an infinite hazard, and no time at it an undefined loss.
HIGHEST_PD = 1 - 1e-15
_OF_A_LOAN = ("grade", "shape", "multiple", "correlation")


@dataclass(frozen=True, eq=False)
class Outlook:
    """(paths, years) the mean and variance of the standard normal factor; negative is a downturn.

    A mean of 0 with a variance of 1 is the long run, and so is every year after the last.
    """

    mean: Floats
    variance: Floats

    @classmethod
    def long_run(cls, paths: int = 1) -> Self:
        return cls(np.zeros((paths, 0)), np.ones((paths, 0)))

    @classmethod
    def stack(cls, outlooks: Sequence[Self]) -> Self:
        """The paths of several, in order."""
        years = max(outlook.mean.shape[1] for outlook in outlooks)
        filled = [outlook.over(years) for outlook in outlooks]
        return cls(np.vstack([o.mean for o in filled]), np.vstack([o.variance for o in filled]))

    def over(self, years: int) -> Self:
        """Cut to so many years, or filled up with the long run."""
        missing = (0, 0), (0, max(years - self.mean.shape[1], 0))
        return type(self)(
            np.pad(self.mean[:, :years], missing),
            np.pad(self.variance[:, :years], missing, constant_values=1),
        )

    def reverting(self, years: int) -> Self:
        """With so many more years, in which what is known of the last fades in a straight line."""
        memory = 1 - np.arange(1, years + 1) / (years + 1)
        return type(self)(
            np.hstack([self.mean, self.mean[:, -1:] * memory]),
            np.hstack([self.variance, 1 - (1 - self.variance[:, -1:]) * memory**2]),
        )


def hazard_of(pd: Floats) -> Floats:
    """The constant hazard that gives a one-year PD."""
    return -np.log1p(-np.minimum(pd, HIGHEST_PD))


def chain_hazards(matrix: Floats, correlation: float, outlook: Outlook, years: int) -> Floats:
    """(paths, performing grades, years), as survivors migrate by each year's expected matrix."""
    outlook, grades = outlook.over(years), len(matrix) - 1
    matrices = expected_matrices(
        matrix, correlation, outlook.mean.ravel(), outlook.variance.ravel()
    ).reshape(*outlook.mean.shape, *matrix.shape)
    survivors, pds = np.eye(grades), np.empty((len(matrices), grades, years))
    for year in range(years):
        moved = survivors @ matrices[:, year, :-1]
        pds[:, :, year], survivors = moved[:, :, -1], moved[:, :, :-1]
        left = survivors.sum(axis=2, keepdims=True)
        survivors = np.where(left > 0, survivors / np.maximum(left, 1e-300), np.eye(grades))
    return hazard_of(pds)


def shifted_hazards(
    hazards: Floats, correlation: Floats | float, mean: Floats, variance: Floats
) -> Floats:
    """Long-run hazards, averaged over a normal factor as `expected_matrices` does it.

    Arguments broadcast against each other.
    """
    known = np.maximum(1 - variance, 1e-12)
    pd = conditional_pd(-np.expm1(-hazards), correlation * known, mean / np.sqrt(known))
    return np.where((correlation == 0) | ((mean == 0) & (variance == 1)), hazards, hazard_of(pd))


@dataclass(frozen=True, eq=False)
class LoanCurves:
    """Each loan's hazards on each path of an outlook, worked out only for the loans asked for.

    A loan with a `grade` of 0 or more takes that row of `chain`, from `chain_hazards`, times its
    `multiple`. Any other takes its row `shape` of the (curves, years) long-run hazards `shapes`,
    times its `multiple`, and is shifted at its `correlation`. The last year's hazards last for
    ever.
    """

    outlook: Outlook
    chain: Floats
    shapes: Floats
    grade: Ints
    shape: Ints
    multiple: Floats
    correlation: Floats

    @property
    def paths(self) -> int:
        return len(self.outlook.mean)

    def take(self, rows: Ints) -> Self:
        return replace(self, **{name: getattr(self, name)[rows] for name in _OF_A_LOAN})

    def distinct(self) -> tuple[Ints, Ints]:
        """One loan for each curve, and the position of every loan's curve among those."""
        return distinct_rows(*(getattr(self, name) for name in _OF_A_LOAN))

    def hazards(self, rows: Ints, years: int) -> Floats:
        """(paths, rows, years)."""
        return self._along(np.arange(self.paths)[:, None], rows, years)

    def between(self, rows: Ints, start_years: Floats, end_years: Floats, path: Ints) -> Floats:
        """Hazards integrated over each row's own span, on each of the (any, rows) paths."""
        total = np.empty(path.shape)
        for some, years in batches(end_years):
            year = np.arange(years)
            start, end = (np.clip(at[some, None] - year, 0, 1) for at in (start_years, end_years))
            hazards = self._along(path[:, some], rows[some], years)
            total[:, some] = np.sum(hazards * (end - start), axis=-1)
        return total

    def _along(self, path: Ints, rows: Ints, years: int) -> Floats:
        path = np.broadcast_to(path, (len(path), len(rows)))
        hazards, graded = np.empty((*path.shape, years)), self.grade[rows] >= 0
        if len(loans := rows[graded]):
            chain = lasting(self.chain, years)[path[:, graded], self.grade[loans]]
            hazards[:, graded] = chain * self.multiple[loans, None]
        if len(loans := rows[~graded]):
            long_run = lasting(self.shapes[self.shape[loans]], years) * self.multiple[loans, None]
            hazards[:, ~graded] = long_run
            known = min(years, self.outlook.mean.shape[1])
            hazards[:, ~graded, :known] = shifted_hazards(
                long_run[:, :known],
                self.correlation[loans, None],
                self.outlook.mean[path[:, ~graded], :known],
                self.outlook.variance[path[:, ~graded], :known],
            )
        return hazards


def lasting(hazards: Floats, years: int) -> Floats:
    """So many years of hazards, of which the last lasts for ever."""
    held = hazards.shape[-1]
    return (
        hazards[..., :years] if years <= held else hazards[..., np.arange(years).clip(0, held - 1)]
    )
