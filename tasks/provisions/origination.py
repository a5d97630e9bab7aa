"""What was expected of each exposure when it was granted, for the life that now remains."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.choices.pd_sources import PdSource
from ...core.day_count import DAYS_A_YEAR
from ...core.frames import positions
from ...models.arrays import Floats, Ints
from ...models.provisions import LoanCurves, Outlook
from ...models.provisions.batches import batches, whole_years
from ...models.provisions.hazards import hazard_of, lasting
from ...models.ratings import WITHDRAWN
from ..engine.stage import Inputs
from ..shared.obligor_curves import one_year_pds
from ..shared.rating_scale import rating_scale, read_history
from .curves import LongRunCurves, loan_curves
from .outlook import Scenarios, outlook_on


def at_origination(
    book: pd.DataFrame, shapes: LongRunCurves, scenarios: Scenarios, inputs: Inputs
) -> pd.DataFrame:
    """The `origination_` columns of `ecl`, `age_years` and `impaired_at_origination`."""
    names = pd.Index(inputs.settings.ratings.scale)
    given_pd = book["origination_pd"].notna().to_numpy()
    grade, source = _grades(book, inputs)
    impaired = np.where(given_pd, book["origination_pd"] == 1, grade == len(names) - 1)
    pds = np.where(given_pd, book["origination_pd"], _long_run_pds(inputs)[grade])
    known = ~np.isnan(pds) & ~impaired & ~book["defaulted"].to_numpy()
    # A fallback PD says nothing of whether risk has risen.
    known &= (book["pd_source"] != "fallback").to_numpy()

    age = (pd.Timestamp(inputs.as_of) - book["origination_date"]).dt.days.clip(
        lower=0
    ) / DAYS_A_YEAR
    start = age.fillna(0).clip(upper=inputs.settings.provisions.maximum_life_years).to_numpy()
    life = book["life_years"].to_numpy()
    least = inputs.settings.obligors.minimum_estimated_pd
    hazard = hazard_of(np.where(known, pds, 0).clip(least))
    own_grade, slope = np.where(given_pd, WITHDRAWN, grade), _slope(shapes, life)

    def expected(outlook: Outlook, rows: Ints, start: Floats, path: Ints) -> Floats:
        """(paths, rows) PDs over the remaining life, which begins `start` years into a path."""
        end = start + life[rows]
        curves = loan_curves(book, shapes, outlook, whole_years(end).max(initial=1), inputs)
        curves = _as_then(curves, shapes, hazard, own_grade, inputs)
        return -np.expm1(-curves.between(rows, start, end, path) * slope[rows])

    lifetime_pd, factor = np.full((2, len(book)), np.nan)
    # What was granted under today's scenarios has not been made riskier by them.
    recent = (book["origination_date"] >= (scenarios.held_since or pd.NaT)).to_numpy()
    if len(rows := np.flatnonzero(known & recent)):
        every = np.arange(len(scenarios.names))[:, None].repeat(len(rows), axis=1)
        pds_then = expected(scenarios.outlook, rows, np.zeros(len(rows)), every)
        lifetime_pd[rows] = scenarios.mean(pds_then).clip(max=1)
    if len(rows := np.flatnonzero(known & ~recent)):
        vintage, factors, outlook = _vintages(book["origination_date"].iloc[rows], inputs)
        lifetime_pd[rows] = expected(outlook, rows, start[rows], vintage[None])[0]
        factor[rows] = factors[vintage]
    return pd.DataFrame(
        {
            "origination_source": source.mask(given_pd, "origination_pd"),
            "origination_rating": pd.Series(names.take(grade), book.index).where(
                ~given_pd & (grade >= 0)
            ),
            "origination_pd": pds,
            "age_years": age,
            "origination_factor": factor,
            "origination_lifetime_pd": lifetime_pd,
            "impaired_at_origination": impaired,
        }
    )


def _grades(book: pd.DataFrame, inputs: Inputs) -> tuple[Ints, pd.Series]:
    """The exposure's own origination rating, or else its obligor's grade on that day."""
    given = book["origination_rating"]
    grade = rating_scale(inputs.settings).encode(given.fillna("NR")).clip(WITHDRAWN)
    source = pd.Series("origination_rating", book.index, dtype="str").where(grade >= 0)
    asked = (grade < 0) & book["origination_pd"].isna() & book["origination_date"].notna()
    if asked.any() and not inputs["ratings"].empty:
        history, loans = read_history(inputs), book[["obligor_id", "origination_date"]][asked]
        obligor = positions(loans["obligor_id"], pd.Index(history.obligor_ids))
        day = loans["origination_date"].to_numpy("datetime64[D]")
        # The history is sorted by obligor and day, and so by this number.
        actions = (history.obligor << 32) + history.date.astype(np.int64)
        row = np.searchsorted(actions, (obligor << 32) + day.astype(np.int64), side="right") - 1
        found = (row >= 0) & (history.obligor[row] == obligor)
        grade[asked] = np.where(found, history.grade[row], WITHDRAWN)
        source = source.mask(asked & (grade >= 0), "rating_history")
    return grade, source


def _long_run_pds(inputs: Inputs) -> Floats:
    """For each grade, and then NaN for `WITHDRAWN`."""
    pds = one_year_pds(inputs["pd_curves"], PdSource.RATING)
    pds = pds.reindex(inputs.settings.ratings.scale[:-1])
    return np.append(pds.to_numpy(float), [1, np.nan])


def _vintages(dates: pd.Series, inputs: Inputs) -> tuple[Ints, Floats, Outlook]:
    """Each exposure's path, and each path's factor and outlook. A quarter's loans share one."""
    months = dates.to_numpy("datetime64[M]")
    months = np.where(np.isnat(months), np.datetime64("0001-01"), months)
    ends = (months + 3 - months.astype(int) % 3).astype("datetime64[D]") - 1
    # All dates before the history have the long run for their outlook, so one serves for them.
    today = np.datetime64(inputs.as_of)
    ends = ends.clip(today - 366 * (inputs.settings.ratings.history_years + 1), today)
    vintage, days = pd.factorize(ends.astype(np.int64), sort=True)
    return vintage, *outlook_on(inputs, days.astype("datetime64[D]"))


def _as_then(
    curves: LoanCurves,
    shapes: LongRunCurves,
    hazard: Floats,
    grade: Ints,
    inputs: Inputs,
) -> LoanCurves:
    """Curves of the same kind as today's, from the grade or the one-year hazard of then.

    Where today's curve is a grade's, a PD takes the nearest grade's, scaled to pass through it.
    """
    shape, multiple = np.zeros_like(curves.shape), hazard.copy()
    long_run = hazard_of(_long_run_pds(inputs)[:-2])
    for first in np.unique(shapes.first_grade[shapes.first_grade >= 0]):
        rows = np.flatnonzero(shapes.first_grade == first)
        migrates = curves.grade[rows[0]] >= 0
        of_grades = long_run if migrates else shapes.hazards[first : first + len(long_run), 0]
        order = np.argsort(of_grades, kind="stable")
        borders = np.sqrt(of_grades[order][1:] * of_grades[order][:-1])
        nearest = order[np.searchsorted(borders, hazard[rows])]
        rated = (grade[rows] >= 0) & (grade[rows] < len(long_run))
        shape[rows] = first + np.where(rated, grade[rows], nearest)
        multiple[rows] = np.where(rated, 1, hazard[rows] / of_grades[nearest])
    then = np.where(curves.grade >= 0, shape - shapes.first_grade, -1)
    return replace(curves, grade=then, shape=shape, multiple=multiple)


def _slope(shapes: LongRunCurves, life: Floats) -> Floats:
    """The mean hazard of an obligor's own curve over the life, in units of its first year's.

    Nobody knows what that curve was at origination, so it is taken to have had today's slope.
    """
    slope = np.ones(len(life))
    own = np.flatnonzero((shapes.of_exposure > 0) & (shapes.first_grade < 0))
    for some, years in batches(life[own]):
        rows = own[some]
        hazards = lasting(shapes.hazards[shapes.of_exposure[rows]], years)
        lived = np.minimum(life[rows, None] - np.arange(years), 1)
        slope[rows] = np.sum(hazards * lived, axis=1) / (life[rows] * hazards[:, 0])
    return slope
