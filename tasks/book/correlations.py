"""Each obligor's asset correlation: its own, else a calibrated one, else Basel's."""

import numpy as np
import pandas as pd

from ...core.choices.cycle import CorrelationSegment, UncertainCorrelation
from ...core.settings import Settings
from ...models.arrays import Floats
from ...models.capital import asset_correlation
from ..engine.stage import Inputs, fallbacks
from ..shared.rating_scale import rating_scale
from ..shared.thin_data import too_few


def with_asset_correlations(
    obligors: pd.DataFrame, inputs: Inputs
) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """The obligors with `asset_correlation` and `correlation_source`, and rows of `fallbacks`."""
    method, own = inputs.settings.obligors.asset_correlation, obligors["asset_correlation"]
    calibrated, notes = pd.Series(np.nan, obligors.index), []
    if method != "basel":
        calibrated, notes = _calibrated(obligors[own.isna()], inputs)
        notes += _doubts(calibrated, inputs)
    known = own.fillna(calibrated)
    source = np.select([own.notna(), known.notna()], ["obligor", str(method)], "basel")
    correlation = known.where(known.notna(), basel_correlations(obligors, inputs.settings))
    return obligors.assign(asset_correlation=correlation, correlation_source=source), notes


def _doubts(taken: pd.Series, inputs: Inputs) -> list[pd.DataFrame]:
    """Warnings of the thin estimates that some obligor takes."""
    rows, settings = inputs["asset_correlations"], inputs.settings
    rows = rows[rows["method"] == settings.obligors.asset_correlation]
    by_grade = settings.obligors.correlation_segment == CorrelationSegment.RATING
    used = rows["correlation"].isin(taken.unique())
    # Segments that share a grade are averaged, so that no obligor has the value of any.
    if by_grade and not taken.dropna().isin(rows["correlation"]).all():
        used |= rows["segment"].notna()
    rows = rows[used]
    rows = rows.set_axis(rows["source"] + ": " + rows["segment"].fillna("all together"))
    outcome = (
        "Such a correlation is usually too low, and economic capital with it. Deliver a longer "
        'history, or set obligors.asset_correlation = "basel".'
    )
    return [
        too_few(f"asset_correlation.minimum_{unit}s", rows[f"{unit}s"], unit, settings, outcome)[1]
        for unit in ("year", "default")
    ]


def basel_correlations(obligors: pd.DataFrame, settings: Settings) -> Floats:
    sales = obligors["annual_sales"] / settings.capital.sales_per_euro / 1e6
    return asset_correlation(obligors["pd"], obligors["exposure_class"], sales)


def _calibrated(obligors: pd.DataFrame, inputs: Inputs) -> tuple[pd.Series, list[pd.DataFrame]]:
    """The segment's estimate, else that of them all; from delivered counts if those give any."""
    settings, estimates = inputs.settings.obligors, inputs["asset_correlations"]
    estimates = estimates[estimates["method"] == settings.asset_correlation]
    delivered = estimates["source"] == "default_counts"
    counted = estimates[delivered].dropna(subset="segment")
    if settings.uncertain_correlation == UncertainCorrelation.PASS_OVER:
        estimates = estimates[estimates["lower"] > 0]
    of_ratings = estimates[(estimates["source"] == "ratings") & estimates["segment"].isna()]
    estimates = estimates[(estimates["source"] == "default_counts") == delivered.any()]
    chosen, notes = pd.Series(np.nan, obligors.index), []
    if column := settings.correlation_segment:
        by_segment = _by_segment(estimates.dropna(subset="segment"), column, inputs)
        chosen = obligors[column.value].map(by_segment).astype(float)
        lacking = obligors[column.value][chosen.isna()].fillna(f"no {column}").value_counts()
        treatment = "Its estimate is missing or uncertain. The effect is its obligors."
        notes.append(fallbacks("obligors.correlation_segment", lacking.index, treatment, lacking))
        if len(counted) and len(of_ratings):
            # Counts of retail pools say nothing of a rated company; the rating history does.
            uncounted = obligors[column.value].map(_by_segment(counted, column, inputs)).isna()
            stranger = uncounted & obligors["rating"].notna()
            chosen = chosen.mask(stranger, of_ratings["correlation"].iloc[0])
    together = estimates["correlation"][estimates["segment"].isna()]
    if len(together):
        return chosen.fillna(together.iloc[0]), notes
    if left := int(chosen.isna().sum()):
        treatment = "Its estimate is missing or uncertain. The effect is how many take Basel's."
        subject = [str(settings.asset_correlation)]
        notes.append(fallbacks("obligors.asset_correlation", subject, treatment, left))
    return chosen, notes


def _by_segment(estimates: pd.DataFrame, column: CorrelationSegment, inputs: Inputs) -> pd.Series:
    """Segments that are rating symbols are put on the scale; several in one grade are averaged."""
    if column != CorrelationSegment.RATING:
        return estimates.set_index("segment")["correlation"]
    scale = rating_scale(inputs.settings)
    by_code = estimates["correlation"].groupby(scale.encode(estimates["segment"])).mean()
    return by_code.reindex(range(len(scale.grades))).set_axis(list(scale.grades))
