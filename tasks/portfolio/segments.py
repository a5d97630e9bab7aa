"""Stand-alone risk and diversification by segment."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from ...core.columns import Kind
from ...core.errors import SettingsError, suggestion
from ...core.progress import counting
from ...models.arrays import Floats
from ...models.portfolio import Book, Contributions, RiskMeasures
from ..book.tables.exposures import MEASURED
from ..shared.segment_labels import segment_labels
from .holdings import UNLABELLED, Holdings
from .rows import figure_rows

_MOST_MEMBERS = 25
_OTHERS = "(others)"
_COLUMNS = [
    column.name
    for column in MEASURED
    if column.kind in (Kind.TEXT, Kind.KEYWORD, Kind.CURRENCY, Kind.RATING)
]


def segment_rows(
    holdings: Holdings,
    segments: Sequence[str],
    by_exposure: Sequence[Contributions],
    whole: RiskMeasures,
    measure: Callable[[Book], RiskMeasures],
    most: Floats,
) -> pd.DataFrame:
    """Rows of `segment_risk`. `measure` gives the risk of a part as if it were the whole book.

    `most` is what each exposure can lose. Its sum goes with each row, and is not published.
    """
    tables = []
    for segment in dict.fromkeys(segments):
        member, names = pd.factorize(_members(holdings.exposure_rows, segment), sort=True)
        for number, name in counting(enumerate(names), f"members of {segment}"):
            rows = np.flatnonzero(member == number)
            part = holdings.exposures.take(rows)
            risk = whole if len(names) == 1 else measure(part.owed_by(holdings.obligors))
            alone = figure_rows(risk.figures).astype({"std_error": float})
            value = np.array([c.value[rows].sum() for c in by_exposure])
            errors = [c.noise.std_error_of_sum(rows) if c.noise else np.nan for c in by_exposure]
            tables.append(
                alone.assign(
                    segment=segment,
                    member=name,
                    most=most[rows].sum(),
                    standalone=alone["value"],
                    standalone_std_error=alone["std_error"],
                    contribution=value,
                    contribution_std_error=errors,
                    diversification=alone["value"] - value,
                    diversification_std_error=np.hypot(alone["std_error"], errors),
                )
            )
    return pd.concat(tables) if tables else pd.DataFrame()


def _members(exposures: pd.DataFrame, segment: str) -> pd.Series:
    labels = exposures[segment] if segment in _COLUMNS else _own_segment(exposures, segment)
    labels = labels.fillna(UNLABELLED)
    ead = exposures["ead"].groupby(labels).sum()
    if len(ead) <= _MOST_MEMBERS:
        return labels
    return labels.where(labels.isin(ead.nlargest(_MOST_MEMBERS - 1).index), _OTHERS)


def _own_segment(exposures: pd.DataFrame, segment: str) -> pd.Series:
    def unknown(segments: list[str]) -> SettingsError:
        return SettingsError(
            f'lossbook.toml: portfolio.segments names "{segment}", which no performing exposure '
            f"has. {suggestion(segment, [*_COLUMNS, *segments])}"
        )

    labels = segment_labels(exposures, segment, unknown)
    if labels.isna().all():
        raise unknown([])
    return labels.set_axis(exposures.index)
