"""The project's rating scale, and its rating history on that scale."""

from datetime import date

import numpy as np
import pandas as pd

from ...core.day_count import DAYS_A_YEAR
from ...core.errors import ModelError, SettingsError
from ...core.settings import Settings
from ...core.settings.ratings import Ratings
from ...models.arrays import Bools
from ...models.ratings import (
    UNKNOWN,
    HistoryPolicy,
    RatingHistory,
    RatingScale,
    Window,
    rating_history,
)
from ..engine.stage import Inputs


def rating_scale(settings: Settings) -> RatingScale:
    return _scale_of(settings.ratings)


def _scale_of(ratings: Ratings) -> RatingScale:
    try:
        return RatingScale(ratings.scale, ratings.aliases, ratings.default_symbols)
    except ModelError as error:
        raise SettingsError(f"[ratings]: {error}") from None


def known_symbols(symbols: pd.Series, settings: Settings) -> Bools:
    """Whether each symbol is a grade or a withdrawal."""
    return rating_scale(settings).encode(symbols) != UNKNOWN


def read_history(inputs: Inputs) -> RatingHistory:
    """One history an obligor, from the `ratings` feed."""
    return history_of(inputs["ratings"], inputs.settings.ratings, inputs.as_of)


def history_of(actions: pd.DataFrame, ratings: Ratings, as_of: date) -> RatingHistory:
    scale = _scale_of(ratings)
    if ratings.lapse_years:
        actions = pd.concat([actions, _lapses(actions, ratings.lapse_years, as_of)])
    policy = HistoryPolicy(
        ratings.several_agencies, ratings.same_day, ratings.withdrawals, ratings.after_default
    )
    grades = scale.encode(actions["rating"], actions["agency"])
    return rating_history(
        scale, actions["obligor_id"], actions["date"], grades, actions["agency"], policy
    )


def history_window(as_of: date | np.datetime64, settings: Settings) -> Window:
    ratings = settings.ratings
    return Window(np.datetime64(as_of), ratings.history_years, ratings.half_life_years)


def _lapses(actions: pd.DataFrame, years: float, as_of: date) -> pd.DataFrame:
    """A withdrawal wherever an agency has been silent on an obligor for so long."""
    actions = actions.sort_values("date")
    following = actions.groupby(["obligor_id", "agency"], dropna=False)["date"].shift(-1)
    lapse = actions["date"] + pd.Timedelta(days=round(DAYS_A_YEAR * years))
    lapsed = ~(following <= lapse) & (lapse <= pd.Timestamp(as_of))
    return actions.assign(date=lapse, rating="NR")[lapsed]
