"""Mortality tables: the share of a grade's lives that default by each horizon (Altman, 1989)."""

from dataclasses import dataclass

import numpy as np

from ...core.errors import ModelError
from ...core.wording import counted
from ..arrays import Floats
from ..curves import SurvivalCurves
from ..intervals import interval_from_variance
from .estimate import ratio
from .lives import Lives


@dataclass(frozen=True)
class MortalityTable:
    """One entry a period. `at_risk` entered it; `censored` left it without defaulting."""

    end_years: Floats
    at_risk: Floats
    defaults: Floats
    censored: Floats
    cumulative_pd: Floats
    std_error: Floats
    interval: tuple[Floats, Floats]

    @property
    def mortality_rate(self) -> Floats:
        """The probability of default in each period, given survival to its start."""
        before = np.append(0, self.cumulative_pd[:-1])
        return ratio(self.cumulative_pd - before, 1 - before)

    def curve(self) -> SurvivalCurves:
        """The table, continued at its mean hazard: the last period alone is too thin to go by."""
        last, pd = self.end_years[-1], self.cumulative_pd[-1]
        ends, pds = (
            np.append(self.end_years, 2 * last),
            np.append(self.cumulative_pd, pd * (2 - pd)),
        )
        return SurvivalCurves.from_cumulative_pds(ends, pds)


def mortality_table(
    lives: Lives, end_years: Floats, fewest_obligors: int = 1, confidence: float = 0.95
) -> MortalityTable:
    """The Kaplan-Meier estimate, up to the last horizon with `fewest_obligors` accounted for.

    An obligor is accounted for if it was followed to the horizon or to a default in that period.
    The variance is Greenwood's, with each obligor's lives counted as one cluster.
    """
    fates = lives.fates
    years, defaulted = fates.years[:, None], fates.defaulted[:, None]
    entered = years > np.append(0, end_years[:-1])
    followed = (years >= end_years) | (entered & defaulted)
    obligors = np.count_nonzero(fates.by_obligor @ followed, axis=0)
    periods = int(np.sum(obligors >= fewest_obligors))
    if not periods:
        few = counted(int(obligors[0]), "obligor was", "obligors were")
        raise ModelError(
            f"Only {few} followed for the first period, and a mortality "
            f"table needs {fewest_obligors}. Use a longer history or a coarser scale."
        )
    end_years, entered = end_years[:periods], entered[:, :periods]

    times, time = np.unique(fates.years, return_inverse=True)
    exposed = np.cumsum(np.bincount(time, fates.lives)[::-1])[::-1]
    dying = np.bincount(time, fates.lives * fates.defaulted)
    passed = np.searchsorted(times, end_years, side="right")
    survival = np.append(1.0, np.cumprod(1 - dying / exposed))[passed]

    # Each life's influence on the log of survival: its default, less the defaults expected of it.
    own = ratio(defaulted, (exposed - dying)[time, None]) * (years <= end_years)
    expected = np.append(0, np.cumsum(ratio(dying, exposed * (exposed - dying))))
    influences = fates.by_obligor @ (own - expected[np.minimum(time[:, None] + 1, passed)])
    variance = survival**2 * np.sum(influences**2, axis=0)

    left = entered & (years <= end_years)
    # The independent trials behind a PD of zero: lives overlap only after their first period.
    trials = np.append(fates.lives @ followed[:, 0], obligors[1:periods])
    return MortalityTable(
        end_years=end_years,
        at_risk=fates.lives @ entered,
        defaults=fates.lives @ (left & defaulted),
        censored=fates.lives @ (left & ~defaulted),
        cumulative_pd=1 - survival,
        std_error=np.sqrt(variance),
        interval=interval_from_variance(1 - survival, variance, trials, confidence),
    )
