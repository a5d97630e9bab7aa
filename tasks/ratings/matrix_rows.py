"""Estimated matrices and counts of moves, as rows of the published tables."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd

from ...core.choices.ratings import Estimator, GeneratorRepair
from ...core.settings.ratings import Ratings
from ...models import ratings
from ...models.arrays import Dates, Floats
from ..engine.rows import Rows
from ..shared.matrices import _WITHDRAWN, cells


def migration_rows(
    estimator: Estimator,
    adjusted: bool,
    migration: ratings.Migration,
    interval: tuple[Floats, Floats] | None,
    settings: Ratings,
) -> Rows:
    """A chain's matrices, its generator and, if that was fitted, how well it could be."""
    grades, labels = settings.scale, {"estimator": estimator.value, "adjusted": adjusted}
    yield "transition_generators", cells(grades, grades, rate=migration.generator).assign(**labels)
    horizons = np.array(sorted({1.0, *settings.matrix_horizons}))[:, None, None]
    matrices = np.minimum([migration.matrix_at(horizon) for horizon in horizons.flat], 1)
    lower, upper = (np.where(horizons == 1, end, np.nan) for end in interval or (np.nan, np.nan))
    rows = cells(
        grades, grades, horizon_years=horizons, probability=matrices, lower=lower, upper=upper
    )
    yield "transition_matrices", rows.assign(**labels)
    if migration.fit is None:
        return
    findings = ratings.diagnose_embeddability(migration.matrix)
    yield "embeddability", pd.DataFrame([asdict(finding) | labels for finding in findings])
    fits = [ratings.fit_generator(migration.matrix, repair) for repair in GeneratorRepair]
    repairs = {
        "repair": [repair.value for repair in GeneratorRepair],
        "used": [repair == settings.generator_repair for repair in GeneratorRepair],
        "max_error": [fit.max_error for fit in fits],
        "total_error": [fit.total_error for fit in fits],
    }
    yield "generator_repairs", pd.DataFrame(repairs | labels)


def count_rows(estimate: ratings.TransitionEstimate, grades: Sequence[str]) -> Rows:
    if evidence := estimate.evidence:
        rows = cells(
            grades[:-1],
            [*grades, _WITHDRAWN],
            transitions=np.column_stack([evidence.counts, evidence.withdrawn])[:-1],
            years_at_risk=evidence.years_at_risk[:-1, None],
        )
        yield "transition_counts", rows.assign(estimator=estimate.estimator.value)


def yearly_rows(counts: Floats, year_ends: Dates, grades: Sequence[str]) -> pd.DataFrame:
    """Rows of `yearly_migrations`, from `yearly_counts`."""
    year, opening, closing = np.nonzero(counts)
    names = np.array([*grades, _WITHDRAWN])
    return pd.DataFrame(
        {
            "year_end": year_ends[year],
            "from_rating": names[opening],
            "to_rating": names[closing],
            "obligors": counts[year, opening, closing],
        }
    )
