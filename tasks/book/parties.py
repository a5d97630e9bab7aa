"""What the rules ask about an obligor, guarantor or issuer: its group, size and external rating."""

import numpy as np
import pandas as pd

from ...core.choices.capital import ExposureClass
from ...core.choices.ratings import LETTER_GRADES, SeveralAgencies, Withdrawals
from ...core.errors import SettingsError, suggestion
from ...core.frames import is_among, positions
from ...core.settings import Settings
from ...models.arrays import Ints
from ...models.capital.lookups import BBB, UNRATED
from ...models.ratings import UNKNOWN, RatingScale
from ..engine.stage import Inputs
from ..shared.rating_scale import history_of

PARTY_FEEDS = ("obligors", "ratings")
PARTY_SETTINGS = ("capital", "ratings")
"""What `described_parties` reads."""


def known_parties(obligors: pd.DataFrame) -> pd.DataFrame:
    """Rows of `obligors`, with a `group_id` for those in no group too."""
    return obligors.assign(group_id=obligors["group_id"].fillna(obligors["obligor_id"]))


def described_parties(obligors: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """`known_parties`, with all that their risk weights depend on but their PDs."""
    parties, capital = known_parties(obligors), inputs.settings.capital
    group = pd.factorize(parties["group_id"])[0]
    sales = parties["annual_sales"].groupby(group).transform("sum", min_count=1)
    stated = parties["external_rating"]
    large = parties["large_bank"].eq(True) | parties["g_sib"].eq(True)
    classes = parties["exposure_class"]
    of_agencies = _agency_ratings(parties["obligor_id"], inputs)
    return parties.assign(
        group=group,
        sales_millions=(sales / capital.sales_per_euro / 1e6).round(12),
        grade=np.where(stated.notna(), letter_grades(stated), of_agencies),
        irb_class=classes.mask(large & (classes == ExposureClass.BANK), ExposureClass.FINANCIAL),
        graded=parties["bank_grade"].notna(),
        bank_grade=parties["bank_grade"].fillna(capital.unrated_bank_grade),
        home=parties["obligor_id"].isin(capital.home_sovereigns),
    )


def letter_grades(symbols: pd.Series) -> Ints:
    """Agencies' symbols on the rules' ladder. Whatever else is no rating."""
    return np.maximum(RatingScale().encode(symbols), UNRATED)


def is_agency_scale(settings: Settings) -> bool:
    """A bank's own scale may have an A and a B, but not the agencies' letters in their order."""
    grades = RatingScale().encode(settings.ratings.scale[:-1])
    return bool((grades >= 0).all() and (np.diff(grades) >= 0).all() and BBB in grades)


def _agency_ratings(ids: pd.Series, inputs: Inputs) -> Ints:
    """The second best of the recognised agencies' standing ratings (CRE21), on any run's scale."""
    actions, settings = inputs["ratings"], inputs.settings
    if (agencies := settings.capital.rating_agencies) is None:
        actions = actions if is_agency_scale(settings) else actions.iloc[:0]
    else:
        seen = actions["agency"].dropna().unique()
        if agencies and len(actions) and not set(agencies) & set(seen):
            raise SettingsError(
                f'lossbook.toml: capital.rating_agencies names "{agencies[0]}", but ratings has no '
                f"action by any of them. {suggestion(agencies[0], seen) if len(seen) else ''}"
            )
        actions = actions[actions["agency"].isin(agencies)]
    actions = actions[is_among(actions["obligor_id"], ids)]
    if actions.empty:
        return np.full(len(ids), UNRATED)
    # No alias is applied: a grade of the bank's own does not become an agency's by a mapping.
    letters = RatingScale(default_symbols=settings.ratings.default_symbols)
    unknown = letters.encode(actions["rating"], actions["agency"]) == UNKNOWN
    basel = {
        "scale": LETTER_GRADES,
        "aliases": {},
        "withdrawals": Withdrawals.CENSOR,
        "several_agencies": SeveralAgencies.SECOND_BEST,
    }
    actions = actions.assign(rating=actions["rating"].mask(unknown, "NR"))
    history = history_of(actions, settings.ratings.model_copy(update=basel), inputs.as_of)
    grades = np.append(history.grades_at(np.datetime64(inputs.as_of)), UNRATED)
    return grades[positions(ids, pd.Series(history.obligor_ids))]
