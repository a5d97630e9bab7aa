"""The cases of the scorecard feeds, cut into bins."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ...core.errors import ModelError
from ...core.settings.scoring import Scorecard
from ...core.wording import counted
from ...models import scoring
from ...models.arrays import Bools, Floats, Ints
from .segment_labels import segment_columns

# A score of 600 is odds of 50 to 1 on survival, and 20 more points double them.
POINTS_TO_DOUBLE = 20
POINTS_A_LOG_ODDS = -POINTS_TO_DOUBLE / np.log(2)


def score(log_odds: Floats | float) -> Floats:
    return 600 + POINTS_A_LOG_ODDS * (log_odds + np.log(50))


def characteristics(rows: pd.DataFrame) -> pd.DataFrame:
    """The feed's other columns, as text."""
    return segment_columns(rows).astype("str").sort_index(axis=1)


@dataclass(frozen=True, eq=False)
class Sample:
    """Past cases that are enough to fit a card to. `idle` names what falls in a single bin."""

    binned: dict[str, scoring.Bins]
    idle: list[str]
    located: Ints
    defaulted: Bools

    @classmethod
    def of(cls, history: pd.DataFrame, cases: pd.DataFrame, settings: Scorecard) -> Self:
        defaulted = history["defaulted"].to_numpy(bool)
        unnamed = None if settings.find_special_codes else ()
        cut = {
            name: scoring.Bins.of(
                cases[name],
                settings.bins,
                settings.minimum_bin,
                settings.special_codes.get(name, unnamed),
            )
            for name in cases.columns
        }
        binned = {name: bins for name, bins in cut.items() if len(bins.labels) > 1}
        rarer = min(history["obligor_id"][side].nunique() for side in (defaulted, ~defaulted))
        if not binned or rarer < settings.minimum_defaults:
            raise ModelError(
                f"The history has {counted(len(binned), 'usable characteristic')} and "
                f"{counted(rarer, 'obligor')} with the rarer outcome. "
                f"A scorecard needs 1 and {settings.minimum_defaults}."
            )
        return cls(binned, sorted(cut.keys() - binned.keys()), locate(cases, binned), defaulted)

    @property
    def sizes(self) -> Ints:
        return np.array([len(bins.labels) for bins in self.binned.values()])

    def fit(self, prior_std: float) -> scoring.Scorecard:
        return scoring.fit_scorecard(self.located, self.sizes, self.defaulted, prior_std)


def locate(cases: pd.DataFrame, binned: dict[str, scoring.Bins]) -> Ints:
    """(cases, characteristics) bins."""
    return np.column_stack([bins.locate(cases[name]) for name, bins in binned.items()])
