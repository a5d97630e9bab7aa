"""Each exposure's default curve under an outlook."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.choices.pd_sources import PdSource, is_by_rating
from ...core.frames import is_among
from ...models.arrays import Floats, Ints
from ...models.provisions import LoanCurves, Outlook, chain_hazards
from ...models.provisions.hazards import hazard_of
from ..engine.stage import Inputs, Skip
from ..shared.matrices import adjusted_migration
from ..shared.obligor_curves import published_curves
from ..shared.pd_curves import HORIZONS
from ..shared.scenarios import cycle_correlation

_MIGRATING = [PdSource.RATING.value, PdSource.POINT_IN_TIME.value]
_YEARS = np.arange(HORIZONS[-1] + 1)
_HIGHEST_HAZARD = hazard_of(np.array(1.0))


@dataclass(frozen=True, eq=False)
class LongRunCurves:
    """The long-run curves that the book's PDs were read from. The first is a constant hazard."""

    hazards: Floats
    """(curves, years)."""
    of_exposure: Ints
    first_grade: Ints
    """For each exposure whose source has a curve for every grade, the best one's; else -1."""


def long_run_curves(book: pd.DataFrame, inputs: Inputs) -> LongRunCurves:
    grades, published = pd.Index(inputs.settings.ratings.scale[:-1]), inputs["pd_curves"]
    tables = [np.ones((1, len(_YEARS) - 1))]
    row, first_grade = np.zeros(len(book), np.int64), np.full(len(book), -1)
    for name in sorted(set(book["pd_source"].unique()) & set(published["source"].unique())):
        by_rating, held = is_by_rating(name), published[published["source"] == name]
        subjects = book["rating" if by_rating else "obligor_id"]
        taken = (book["pd_source"] == name) & ~book["defaulted"]
        taken = (taken & is_among(subjects, held["subject"])).to_numpy()
        graded = by_rating and grades.isin(held["subject"]).all()
        names = grades if graded else pd.Index(subjects[taken].unique())
        if taken.any():
            start = sum(map(len, tables))
            row[taken] = start + names.get_indexer(pd.Index(subjects[taken]))
            first_grade[taken] = start if graded else -1
            tables.append(_yearly(held, name, names.to_series(), inputs))
    return LongRunCurves(np.vstack(tables), row, first_grade)


def loan_curves(
    book: pd.DataFrame,
    shapes: LongRunCurves,
    outlook: Outlook,
    years: int,
    inputs: Inputs,
    *,
    unshifted: Sequence[str] | None = None,
) -> LoanCurves:
    """A PD that departs from its source's curve, as under a shock, scales all of that curve.

    `unshifted` has the PD sources that the outlook does not move: by default, the setting's.
    """
    sources = inputs.settings.provisions.unshifted_sources if unshifted is None else unshifted
    is_unshifted = book["pd_source"].isin([str(source) for source in sources])
    correlation = cycle_correlation(inputs)
    own = inputs["obligor_risk"].set_index("obligor_id")["asset_correlation"]
    correlations = book["obligor_id"].map(own) if correlation is None else correlation
    grade = np.full(len(book), -1)
    chain = np.empty((len(outlook.mean), 0, years))
    migrates = (book["pd_source"].isin(_MIGRATING) & ~is_unshifted).to_numpy()
    migrates = migrates & (shapes.first_grade >= 0)
    if correlation is not None and migrates.any():
        with suppress(Skip):
            chain = chain_hazards(adjusted_migration(inputs).matrix, correlation, outlook, years)
            grade = np.where(migrates, shapes.of_exposure - shapes.first_grade, -1)
    hazard = hazard_of(book["pd"].to_numpy(float))
    return LoanCurves(
        outlook,
        chain,
        shapes.hazards,
        grade,
        shapes.of_exposure,
        multiple=hazard / shapes.hazards[shapes.of_exposure, 0],
        correlation=np.where(is_unshifted, 0.0, correlations),
    )


def _yearly(published: pd.DataFrame, source: str, subjects: pd.Series, inputs: Inputs) -> Floats:
    """The first year's hazard is held within the limits that `obligor_risk` puts on a PD."""
    limits = inputs.settings.obligors
    cumulative = published_curves(published, source, subjects).cumulative_hazard(_YEARS)
    with np.errstate(invalid="ignore"):
        hazards = np.fmin(np.diff(cumulative), _HIGHEST_HAZARD)
    first = hazard_of(np.array([limits.minimum_estimated_pd, limits.maximum_estimated_pd]))
    hazards[:, 0] = hazards[:, 0].clip(*first)
    return hazards
