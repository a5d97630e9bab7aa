"""StagingIndicators that a rating history counts time in which nobody was watching."""

import numpy as np
import pandas as pd

from ...core.day_count import DAYS_A_YEAR
from ...core.wording import counted
from ...models.ratings.silence import overdue_ratings
from ..engine.rows import Rows
from ..engine.stage import Inputs, fallbacks
from ..shared.rating_scale import rating_scale

_SETTING = "ratings.lapse_years"


def lapse_warnings(inputs: Inputs) -> Rows:
    if not inputs.settings.ratings.lapse_years:
        yield from _feed_stopped(inputs)
        yield from _histories_ended(inputs)


def _feed_stopped(inputs: Inputs) -> Rows:
    """Silent for over a year, or for a quarter and twice as long as ever before."""
    dates = np.unique(inputs["ratings"]["date"].to_numpy("datetime64[D]"))
    days = int((np.datetime64(inputs.as_of) - dates[-1]).astype(int))
    longest = np.diff(dates).astype(int).max() if len(dates) > 1 else DAYS_A_YEAR
    if days > np.clip(2 * longest, 92, DAYS_A_YEAR):
        treatment = (
            f"Its last {days:,} days hold no action, yet count as time at risk, which lowers every "
            f"PD. Deliver the actions since {dates[-1]}, or set {_SETTING}."
        )
        yield "fallbacks", fallbacks(_SETTING, ["rating history"], treatment, days, warn=True)


def _histories_ended(inputs: Inputs) -> Rows:
    actions, scale = inputs["ratings"], rating_scale(inputs.settings)
    grade = scale.encode(actions["rating"], actions["agency"])
    actions = actions.assign(performing=(grade >= 0) & (grade < scale.default))
    actions = actions.sort_values(["date", "performing"], ascending=[True, False])
    following = actions.groupby(["obligor_id", "agency"], dropna=False)["date"].shift(-1)
    years = (following.fillna(pd.Timestamp(inputs.as_of)) - actions["date"]).dt.days / DAYS_A_YEAR
    rated = actions["performing"].to_numpy()
    if found := overdue_ratings(years.to_numpy()[rated], following.isna().to_numpy()[rated]):
        treatment = (
            f"{counted(found.ratings, 'rating has', 'ratings have')} had no action for over "
            f"{found.years:.1f} years, and no withdrawal. They count as staying in their grade, "
            f"for {found.share:.0%} of all time at risk, which lowers every PD. If those names "
            f"have left, set {_SETTING} to a little over the time between reviews."
        )
        subject = ["histories that end"]
        yield "fallbacks", fallbacks(_SETTING, subject, treatment, found.ratings, warn=True)
