"""What a move along the rating scale does to a PD, and to an agency's rating."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ...core.choices.pd_sources import PdSource
from ...core.choices.ratings import LETTER_GRADES
from ...core.errors import ModelError
from ...core.frames import positions
from ...models.arrays import Bools, Floats, Ints
from ...models.provisions.hazards import hazard_of
from ...models.scoring import nearest_grade
from ..book.parties import is_agency_scale, letter_grades
from ..engine.stage import Inputs
from ..shared.obligor_curves import one_year_pds

_WORST_LETTER = len(LETTER_GRADES) - 2


@dataclass(frozen=True, eq=False)
class RatingLadder:
    """The performing grades. Its methods take rows with a rating, pd, pd_source and defaulted."""

    grades: pd.Index
    long_run: Floats
    point_in_time: Floats
    letters: Floats
    """Where each grade stands among the agencies' letters."""
    highest_pd: float

    @classmethod
    def of(cls, inputs: Inputs) -> Self:
        settings, curves = inputs.settings, inputs["pd_curves"]
        grades, limits = pd.Index(settings.ratings.scale[:-1]), settings.obligors

        def pds(source: PdSource) -> Floats:
            values = one_year_pds(curves, source).reindex(grades).to_numpy(float)
            return values.clip(limits.minimum_estimated_pd, limits.maximum_estimated_pd)

        if np.isnan(long_run := pds(PdSource.RATING)).any():
            raise ModelError(
                "Nothing gives the PD of each rating, so no obligor can be moved by notches. "
                "Deliver ratings or a transition_matrix, or shock with pd_multiple."
            )
        letters = np.linspace(0, _WORST_LETTER, len(grades))
        if is_agency_scale(settings):
            letters = letter_grades(grades.to_series()).astype(float)
        return cls(
            grades, long_run, pds(PdSource.POINT_IN_TIME), letters, limits.maximum_estimated_pd
        )

    def by_rating(self, rows: pd.DataFrame) -> Bools:
        """Whose PD is that of their grade in the matrix."""
        sources = [PdSource.RATING.value, PdSource.POINT_IN_TIME.value]
        return (rows["pd_source"].isin(sources) & rows["rating"].isin(self.grades)).to_numpy()

    def start(self, rows: pd.DataFrame) -> Ints:
        """The grade that gave the PD, or else the one whose PD is nearest."""
        rated = positions(rows["rating"], self.grades)
        nearest = nearest_grade(rows["pd"].to_numpy(), self.long_run)
        return np.where(self.by_rating(rows), rated, nearest)

    def end(self, start: Ints, steps: Ints) -> Ints:
        return np.clip(start + steps, 0, len(self.grades) - 1)

    def moved(self, rows: pd.DataFrame, steps: Ints) -> pd.DataFrame:
        """The hazard behind each PD moves as the hazard of its grade does."""
        steps, start = np.where(rows["defaulted"], 0, steps), self.start(rows)
        end = self.end(start, steps)
        long_run, current = (
            hazard_of(pds[end]) / hazard_of(pds[start])
            for pds in (self.long_run, self.point_in_time)
        )
        ratio = np.where(rows["pd_source"] == PdSource.POINT_IN_TIME, current, long_run)
        before = rows["pd"].to_numpy()
        after = np.minimum(-np.expm1(-hazard_of(before) * ratio), np.fmax(before, self.highest_pd))
        rated = positions(rows["rating"], self.grades)
        rating = pd.Series(self.grades.take(self.end(rated, steps)), rows.index)
        return rows.assign(
            pd=np.where(end == start, before, after),
            rating=rating.where(rated >= 0, rows["rating"]),
        )

    def moved_letters(self, letters: Ints, rows: pd.DataFrame, steps: Ints) -> Ints:
        """Agencies' ratings move as far as the obligor's own grade, but never into default."""
        rated = positions(rows["rating"], self.grades)
        start = np.where(rated >= 0, rated, self.start(rows))
        shift = np.rint(self.letters[self.end(start, steps)] - self.letters[start]).astype(np.int64)
        performing = (letters >= 0) & (letters <= _WORST_LETTER)
        return np.where(performing, np.clip(letters + shift, 0, _WORST_LETTER), letters)
