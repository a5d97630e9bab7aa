"""The PD and asset correlation of each obligor in the book."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ....core.choices.pd_sources import PdSource
from ....core.errors import ModelError, SettingsError, suggestion
from ....core.frames import Frames, is_among
from ....core.settings.obligors import Obligors
from ....core.wording import counted
from ....models.arrays import Bools
from ...engine.stage import Inputs, fallbacks, stage
from ...shared.obligor_curves import one_year_pds
from ..correlations import with_asset_correlations
from ..trades import TRADE_FEEDS, owing_on_trades

_USES = ("obligor_ratings", "pd_curves", "asset_correlations")
_SETTINGS = (
    *("obligors", "ratings", "asset_correlation"),
    *("exposures.past_maturity", "capital.sales_per_euro"),
)


@stage(
    needs=("exposures", "obligors"),
    uses=(*_USES, *TRADE_FEEDS),
    writes=("obligor_risk", "fallbacks"),
    settings=_SETTINGS,
    dated=True,
)
def obligor_risk(inputs: Inputs) -> Frames:
    """Choose each obligor's PD and asset correlation, and tell who is in default."""
    owing = pd.concat([inputs["exposures"]["obligor_id"], owing_on_trades(inputs)])
    risks, notes = _risks_of(owing, inputs)
    return {"obligor_risk": risks, "fallbacks": notes}


@stage(
    needs=("guarantees", "exposures", "obligors"),
    uses=_USES,
    writes=("guarantor_risk",),
    settings=_SETTINGS,
    dated=True,
)
def guarantor_risk(inputs: Inputs) -> Frames:
    """Choose each guarantor's PD as if it were an obligor."""
    return {"guarantor_risk": _risks_of(inputs["guarantees"]["guarantor_id"], inputs)[0]}


def _risks_of(ids: pd.Series, inputs: Inputs) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Rows of `obligor_risk` for these names, and of `fallbacks`."""
    obligors = inputs["obligors"]
    obligors = obligors[is_among(obligors["obligor_id"], ids)].set_index("obligor_id")
    rated = inputs["obligor_ratings"].set_index("obligor_id").reindex(obligors.index)
    obligors = obligors.assign(rating=rated["rating"], rated_default=rated["defaulted"].eq(True))

    chosen = _first_available(obligors, inputs)
    # A default rating outranks every estimate, but not the bank's own PD.
    estimated = chosen["pd_source"] != PdSource.OBLIGOR
    chosen.loc[estimated & obligors["rated_default"], ["pd", "pd_source"]] = 1.0, "rating"
    lacking = chosen["pd"].isna()
    overdue = is_among(obligors.index.to_series(), _overdue_obligors(inputs))
    in_default = obligors["rated_default"].where(estimated, chosen["pd"] == 1)
    overdue = (overdue & ~in_default).to_numpy()
    notes = [*_notes(obligors, chosen, overdue), *_passed_over(obligors, chosen, inputs)]
    if (lacking := lacking & ~overdue).any():
        _check_ratings_have_pds(obligors[lacking], inputs)
        setting, fallback = _fallback_pd(inputs)
        chosen.loc[lacking, ["pd", "pd_source"]] = fallback, "fallback"
        treatment = "No source gives its PD. The effect is the PD that it takes."
        notes.append(fallbacks(setting, obligors.index[lacking], treatment, fallback))
    chosen.loc[overdue, ["pd", "pd_source"]] = 1.0, "past_due"
    estimates = chosen["pd"][estimated & ~in_default & ~overdue]
    held, limits = _within_limits(estimates, inputs.settings.obligors)
    chosen.loc[held.index, "pd"] = held

    obligors = obligors.assign(
        pd=chosen["pd"], pd_source=chosen["pd_source"], defaulted=chosen["pd"] == 1
    )
    table, assumed = with_asset_correlations(obligors, inputs)
    return table.reset_index(), pd.concat([*notes, *limits, *assumed])


def _first_available(obligors: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    chosen = pd.DataFrame(
        {"pd": np.nan, "pd_source": pd.Series(None, obligors.index, dtype="str")}, obligors.index
    )
    for source in inputs.settings.obligors.pd_sources:
        if source is PdSource.OBLIGOR:
            offered = obligors["pd"]
        else:
            subjects = obligors["rating"] if source.by_rating else obligors.index.to_series()
            offered = subjects.map(one_year_pds(inputs["pd_curves"], source)).astype(float)
        taken = chosen["pd"].isna() & offered.notna()
        chosen = chosen.assign(
            pd=chosen["pd"].mask(taken, offered),
            pd_source=chosen["pd_source"].mask(taken, source.value),
        )
    return chosen


def _within_limits(
    estimates: pd.Series, settings: Obligors
) -> tuple[pd.Series, list[pd.DataFrame]]:
    """The estimates that had to move, and rows of `fallbacks`. No model can know 0 or 1."""
    held = estimates.clip(settings.minimum_estimated_pd, settings.maximum_estimated_pd)
    treatment = "Its estimated PD is held to this limit. The effect is the estimate."
    notes = [
        fallbacks(f"obligors.{limit}_estimated_pd", moved.index, treatment, moved)
        for limit, moved in (
            ("minimum", estimates[held > estimates]),
            ("maximum", estimates[held < estimates]),
        )
    ]
    return held[held != estimates], notes


def _overdue_obligors(inputs: Inputs) -> pd.Series:
    exposures, settings = inputs["exposures"], inputs.settings
    overdue = exposures["days_past_due"] > settings.obligors.default_days_past_due
    owed, maturity = exposures["drawn"] > 0, exposures["maturity_date"]
    if settings.exposures.past_maturity == "default":
        overdue |= owed & (maturity < pd.Timestamp(inputs.as_of))
    elif settings.exposures.past_maturity == "past_due":
        # A book that is carried forward says nothing of what was paid after its own date.
        days = (exposures["as_of"] - maturity).dt.days
        overdue |= owed & (days > settings.obligors.default_days_past_due)
    return exposures["obligor_id"][overdue]


def _notes(obligors: pd.DataFrame, chosen: pd.DataFrame, overdue: Bools) -> Iterator[pd.DataFrame]:
    treatment = "An exposure is overdue, so the obligor is in default. The effect is the PD it had."
    yield fallbacks(
        "obligors.default_days_past_due", obligors.index[overdue], treatment, chosen["pd"][overdue]
    )
    spared = obligors["rated_default"] & (chosen["pd"] < 1) & ~overdue
    treatment = "It is rated in default, but its own PD comes first. The effect is that PD."
    yield fallbacks("obligors.pd_sources", obligors.index[spared], treatment, chosen["pd"][spared])


def _passed_over(
    obligors: pd.DataFrame, chosen: pd.DataFrame, inputs: Inputs
) -> Iterator[pd.DataFrame]:
    """The sources that gave nothing, and the grades for which a preferred one has no curve."""
    of_obligors = [s for s in inputs.settings.obligors.pd_sources if not s.by_rating]
    curves = inputs["pd_curves"]
    serving = curves["source"][is_among(curves["subject"], obligors.index.to_series())].unique()
    idle = [source.value for source in of_obligors if source not in {*serving, PdSource.OBLIGOR}]
    treatment = "This source has no curve for any obligor in the book, so the others serve."
    yield fallbacks("obligors.pd_sources", dict.fromkeys(idle), treatment)

    waiting = obligors["rating"].notna() & ~obligors["rated_default"]
    for source in inputs.settings.obligors.pd_sources:
        waiting &= chosen["pd_source"] != source
        if source.by_rating and waiting.any():
            counts = obligors["rating"][waiting].value_counts()
            treatment = f"It has no {source} curve. The effect is how many take a later source."
            yield fallbacks("obligors.pd_sources", counts.index, treatment, counts)


def _check_ratings_have_pds(lacking: pd.DataFrame, inputs: Inputs) -> None:
    """The fallback would give an AAA and a CCC the same PD."""
    rated, sources = lacking["rating"].dropna(), inputs.settings.obligors.pd_sources
    if len(rated) and any(source.by_rating for source in sources):
        remedy = (
            "Deliver a transition_matrix, a rating history with defaults in it, or a pd for each "
            "obligor."
            if PdSource.RATING in sources
            else 'Add "rating" to obligors.pd_sources, to serve where the others have no curve.'
        )
        raise ModelError(
            f"{counted(len(rated), 'obligor has', 'obligors have')} a rating and no PD, such as "
            f"{rated.index[0]} ({rated.iloc[0]}), and nothing gives the PD of a rating. {remedy}"
        )


def _fallback_pd(inputs: Inputs) -> tuple[str, float]:
    settings = inputs.settings.obligors
    if settings.fallback_rating is None:
        return "obligors.fallback_pd", settings.fallback_pd
    grades = inputs.settings.ratings.scale[:-1]
    if settings.fallback_rating not in grades:
        raise SettingsError(
            f'lossbook.toml: obligors.fallback_rating is "{settings.fallback_rating}", which is '
            f"no performing grade of the scale. {suggestion(settings.fallback_rating, grades)}"
        )
    by_rating = [source for source in settings.pd_sources if source.by_rating]
    for source in (*by_rating, PdSource.RATING):
        if settings.fallback_rating in (pds := one_year_pds(inputs["pd_curves"], source)):
            return "obligors.fallback_rating", float(pds[settings.fallback_rating])
    raise ModelError(
        f'obligors.fallback_rating is "{settings.fallback_rating}", but nothing gives the PD of a '
        "rating. Deliver ratings or a transition_matrix, or set fallback_pd in its place."
    )
