"""PDs for the scores that only rank firms: Altman's Z and the distance to default."""

import numpy as np
import pandas as pd

from ....core.choices.pd_sources import PdSource
from ....core.errors import ModelError
from ....core.frames import Frames
from ....core.settings import Settings
from ....core.wording import counted
from ....models.curves import SurvivalCurves
from ....models.scoring import ShadowScale, nearest_grade
from ...engine.rows import Rows, gathered, left_out
from ...engine.stage import Inputs, Skip, fallbacks, stage
from ...shared.pd_curves import curve_rows


@stage(
    needs=("obligor_ratings", "grade_pds"),
    uses=("z_scores", "structural_pds"),
    writes=("shadow_fits", "shadow_pds", "pd_curves", "fallbacks"),
    settings=("shadow", "ratings.confidence"),
    calibrates=True,
)
def shadow_pds(inputs: Inputs) -> Frames:
    """Give each Z-score and distance to default the mean PD of rated firms with that score."""
    if inputs["z_scores"].empty and inputs["structural_pds"].empty:
        raise Skip("there are no z_scores or structural_pds")
    return gathered(_tables(inputs))


def _tables(inputs: Inputs) -> Rows:
    grades = inputs["grade_pds"].sort_values("rank").set_index("rating")["pd"]
    firms = _scores(inputs)
    rating = firms["obligor_id"].map(inputs["obligor_ratings"].set_index("obligor_id")["rating"])
    firms["grade"] = grades.index.get_indexer(pd.Index(rating))
    for (source, model), rows in firms.groupby(["source", "model"]):
        subject, rated = f"{source}: {model}", rows[rows["grade"] >= 0]
        try:
            scale = _fit(rated, grades, inputs.settings)
        except ModelError as error:
            yield "fallbacks", left_out("shadow.minimum_firms", [(subject, error)])
            continue
        yield from _results(scale, rows, grades, inputs.settings)
        if beyond := int((~rows["score"].between(*scale.limits)).sum()):
            treatment = "This many scores lie beyond the limits, and take the PD at the nearer one."
            yield "fallbacks", fallbacks("shadow.tail_share", [subject], treatment, beyond)


def _scores(inputs: Inputs) -> pd.DataFrame:
    """Each of Altman's models has a scale of its own."""
    accounts = inputs["z_scores"].rename(columns={"z_score": "score"})
    equity = inputs["structural_pds"].rename(columns={"distance_to_default": "score"})
    both = [
        accounts.assign(source=PdSource.Z_SCORE.value),
        equity.assign(source=PdSource.DISTANCE_TO_DEFAULT.value, model="merton"),
    ]
    columns = ["source", "model", "obligor_id", "score"]
    return pd.concat([rows[columns] for rows in both], ignore_index=True).dropna(subset="score")


def _fit(rated: pd.DataFrame, grades: pd.Series, settings: Settings) -> ShadowScale:
    if len(rated) < settings.shadow.minimum_firms:
        firms = counted(len(rated), "performing firm has", "performing firms have")
        raise ModelError(
            f"{firms} this score and a rating, and mapping it to PDs "
            f"needs {settings.shadow.minimum_firms}. Firms outside the book count too."
        )
    pds = grades.to_numpy()[rated["grade"]]
    scale = ShadowScale.fit(rated["score"].to_numpy(), pds, settings.shadow.tail_share)
    if scale.slope_interval(settings.ratings.confidence)[1] >= 0:
        raise ModelError("Among the rated firms, a higher score does not clearly mean a lower PD.")
    return scale


def _results(scale: ShadowScale, rows: pd.DataFrame, grades: pd.Series, settings: Settings) -> Rows:
    scores, confidence = rows["score"].to_numpy(), settings.ratings.confidence
    pds, (lower, upper) = scale.pd(scores), scale.pd_interval(scores, confidence)
    implied = nearest_grade(pds, grades.to_numpy())
    yield "shadow_pds", rows.assign(pd=pds, lower=lower, upper=upper, rating=grades.index[implied])

    misses = (implied - rows["grade"])[rows["grade"] >= 0]
    lower, upper = scale.slope_interval(confidence)
    fit = {
        "firms": scale.firms,
        "lowest_score": scale.limits[0],
        "highest_score": scale.limits[1],
        "intercept": scale.coefficients[0],
        "slope": scale.coefficients[1],
        "lower": lower,
        "upper": upper,
        "mean_miss_grades": np.abs(misses).mean(),
    }
    yield "shadow_fits", rows.head(1).assign(**fit)
    curves, source = SurvivalCurves.from_one_year_pds(pds), rows["source"].iloc[0]
    yield "pd_curves", curve_rows(source, rows["obligor_id"].tolist(), curves, np.ones(1))
