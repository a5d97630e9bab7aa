"""Asset correlation from how unevenly defaults fall over the years."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....core.choices.cycle import CorrelationMethod, CorrelationSegment, SegmentPds
from ....core.errors import ModelError
from ....core.frames import Frames
from ....core.progress import counting
from ....models import cycle
from ....models.arrays import Floats
from ...engine.rows import Rows, gathered, left_out
from ...engine.stage import Inputs, Skip, stage
from ...shared.matrices import read_yearly_counts
from ...shared.rating_scale import history_window


@dataclass(frozen=True)
class _Counts:
    """Obligors and defaults by (year, segment), and each segment's PD if it is taken as known."""

    source: str
    obligors: Floats
    defaults: Floats
    pds: Floats | None = None

    def of_segment(self, column: int) -> "_Counts":
        pds = None if self.pds is None else self.pds[[column]]
        return _Counts(self.source, self.obligors[:, [column]], self.defaults[:, [column]], pds)


@stage(
    uses=("yearly_migrations", "default_counts"),
    writes=("asset_correlations", "fallbacks"),
    settings=("asset_correlation", "obligors.correlation_segment", "ratings"),
    dated=True,
    calibrates=True,
)
def asset_correlations(inputs: Inputs) -> Frames:
    """Estimate asset correlation from yearly default counts, by likelihood and by moments."""
    tables = gathered(_rows(inputs))
    if not tables:
        raise Skip("there are no default_counts, and no defaults in yearly cohorts of ratings")
    return tables


def _rows(inputs: Inputs) -> Rows:
    settings = inputs.settings
    years = history_window(inputs.as_of, settings).anniversaries[1:]
    moves = read_yearly_counts(inputs, years)[:, :-1]
    if moves[:, :, -1].any():
        by_grade = settings.obligors.correlation_segment == CorrelationSegment.RATING
        counts = _Counts("ratings", moves.sum(axis=2), moves[:, :, -1])
        yield from _source_rows(counts, settings.ratings.scale[:-1] if by_grade else (), inputs)
    if not inputs["default_counts"].empty:
        counts, segments = _delivered(inputs)
        yield from _source_rows(counts, segments if len(segments) > 1 else (), inputs)


def _delivered(inputs: Inputs) -> tuple[_Counts, tuple[str, ...]]:
    rows = inputs["default_counts"]
    rows = rows.assign(year=rows["date"].dt.year, expected=rows["obligors"] * rows["pd"])
    square = rows.pivot(
        index="year", columns="segment", values=["obligors", "defaults", "expected"]
    )
    obligors, defaults, expected = (
        square[name].fillna(0).to_numpy(float) for name in ("obligors", "defaults", "expected")
    )
    pds = None
    if inputs.settings.asset_correlation.segment_pds == SegmentPds.GIVEN:
        if len(lacking := rows[~rows["pd"].between(0, 1, inclusive="neither")]):
            raise ModelError(
                f'asset_correlation.segment_pds is "given", but default_counts has no usable pd '
                f"for {lacking['segment'].iloc[0]} in {lacking['year'].iloc[0]}. Give one above 0 "
                'and below 1, or choose "estimated".'
            )
        pds = expected.sum(axis=0) / np.maximum(obligors.sum(axis=0), 1)
    return _Counts("default_counts", obligors, defaults, pds), tuple(square["obligors"].columns)


def _source_rows(counts: _Counts, segments: tuple[str, ...], inputs: Inputs) -> Rows:
    parts = [(None, counts), *((name, counts.of_segment(at)) for at, name in enumerate(segments))]
    estimates, problems = [], []
    for segment, part in counting(parts, "segments"):
        for method in CorrelationMethod:
            try:
                estimates.append({"segment": segment} | _estimate(method, part, inputs))
            except ModelError as error:
                problems.append((f"{counts.source}: {segment or 'all together'}", error))
    yield "asset_correlations", pd.DataFrame(estimates)
    yield "fallbacks", left_out("obligors.asset_correlation", problems)


def _estimate(method: CorrelationMethod, counts: _Counts, inputs: Inputs) -> dict[str, object]:
    obligors, defaults = counts.obligors, counts.defaults
    confidence = inputs.settings.ratings.confidence
    if method == CorrelationMethod.MOMENTS:
        correlation, pds = cycle.moment_correlation(obligors, defaults, confidence)
    else:
        correlation, pds = cycle.likelihood_correlation(obligors, defaults, confidence, counts.pds)
    return {
        "source": counts.source,
        "method": method.value,
        "years": np.count_nonzero(obligors.sum(axis=1)),
        "obligor_years": obligors.sum(),
        "defaults": defaults.sum(),
        "pd": np.average(pds, weights=obligors.sum(axis=0)),
        "correlation": correlation.value,
        "lower": correlation.lower,
        "upper": correlation.upper,
    }
