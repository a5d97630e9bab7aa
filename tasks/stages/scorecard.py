"""The logistic scorecard, and the PDs and grades that it gives."""

import numpy as np
import pandas as pd
from scipy.special import expit, ndtri

from ...core.choices.pd_sources import PdSource
from ...core.errors import ModelError, SettingsError, suggestion
from ...core.frames import Frames
from ...models import scoring
from ...models.arrays import Floats, Ints
from ...models.backtests import area_under_curve, population_stability
from ...models.curves import SurvivalCurves
from ...models.scoring.bins import UNSEEN, unread_numbers
from ..pd_curves import curve_rows
from ..rows import Rows, gathered, left_out
from ..scorecards import POINTS_A_LOG_ODDS, Sample, characteristics, locate, score
from ..stage import Inputs, fallbacks, stage


@stage(
    needs=("scorecard_history",),
    uses=("scorecard_inputs", "transition_matrices"),
    writes=(
        "scorecard_bins",
        "scorecard_characteristics",
        "scorecard_fit",
        "scorecard_pds",
        "pd_curves",
        "fallbacks",
    ),
)
def scorecard(inputs: Inputs) -> Frames:
    """Fit a scorecard to past cases, test it on cases held out, and score today's obligors."""
    return gathered(_tables(inputs))


def _tables(inputs: Inputs) -> Rows:
    settings, history = inputs.settings.scorecard, inputs["scorecard_history"]
    past, today = characteristics(history), characteristics(inputs["scorecard_inputs"])
    try:
        sample = Sample.of(history, past, settings)
    except ModelError as error:
        yield "fallbacks", left_out("scorecard.minimum_defaults", [("scorecard", error)])
        yield "scorecard_characteristics", _characteristic_rows(past, today)
        return
    treatment = "All its values fall in one bin, so the scorecard leaves it out."
    yield "fallbacks", fallbacks("scorecard.minimum_bin", sample.idle, treatment)

    card = sample.fit(settings.prior_std)
    if settings.default_rate is not None:
        card = card.for_default_rate(settings.default_rate, sample.located, sample.defaulted)
    yield "scorecard_bins", _bin_rows(card, sample)
    yield "scorecard_fit", _fit_row(card, sample, inputs)

    described = _characteristic_rows(past, today)
    absent = [name for name in sample.binned if name not in today or today[name].isna().all()]
    if not absent:
        located = locate(today, sample.binned)
        described["scored"] = len(located)
        described["stability"] = described["characteristic"].map(_stability(sample, located))
        yield from _scores(card, sample, located, inputs)
    elif len(today):
        treatment = "scorecard_inputs never gives this characteristic, so nobody is scored."
        yield "fallbacks", fallbacks("feeds.scorecard_inputs.segments", absent, treatment)
    yield "scorecard_characteristics", described


def _characteristic_rows(past: pd.DataFrame, today: pd.DataFrame) -> pd.DataFrame:
    unread = [
        unread_numbers(values) for _, values in pd.concat([past, today])[past.columns].items()
    ]
    rows = {
        "characteristic": past.columns,
        "unread_numbers": [len(values) for values in unread],
        "unread_example": [values.min() if len(values) else None for values in unread],
    }
    return pd.DataFrame(rows).assign(scored=0)


def _stability(sample: Sample, located: Ints) -> dict[str, float]:
    """Values that the history lacks make a bin of their own."""
    return {
        name: population_stability(
            *(
                np.bincount(bins[:, at] - UNSEEN, minlength=size + 1).astype(float)
                for bins in (sample.located, located)
            )
        )
        for at, (name, size) in enumerate(zip(sample.binned, sample.sizes, strict=True))
    }


def _fit_row(card: scoring.Scorecard, sample: Sample, inputs: Inputs) -> pd.DataFrame:
    settings, defaulted = inputs.settings.scorecard, sample.defaulted
    obligor = pd.factorize(inputs["scorecard_history"]["obligor_id"], sort=True)[0]
    held_out = scoring.cross_validated_log_odds(
        sample.located, sample.sizes, defaulted, settings.prior_std, obligor
    )
    fitted, tested = (
        area_under_curve(np.ones(len(risk)), defaulted.astype(float), risk)
        for risk in (card.log_odds(sample.located), held_out)
    )
    assert fitted and tested
    fit = {
        "cases": len(defaulted),
        "defaults": defaulted.sum(),
        "default_rate": settings.default_rate or defaulted.mean(),
        "base_points": score(card.base),
        "fitted_auc": fitted.value,
        "auc": tested.value,
        "auc_lower": tested.lower,
        "auc_upper": tested.upper,
    }
    return pd.DataFrame([fit])


def _bin_rows(card: scoring.Scorecard, sample: Sample) -> pd.DataFrame:
    labels = [
        (name, position, label)
        for name, bins in sample.binned.items()
        for position, label in enumerate(bins.labels, start=1)
    ]
    bins, margin = sample.located + card.offsets, ndtri(0.975) * card.std_errors
    return pd.DataFrame(labels, columns=["characteristic", "position", "bin"]).assign(
        cases=np.bincount(bins.ravel(), minlength=len(labels)),
        defaults=np.bincount(bins[sample.defaulted].ravel(), minlength=len(labels)),
        points=POINTS_A_LOG_ODDS * card.effects,
        effect=card.effects,
        lower=card.effects - margin,
        upper=card.effects + margin,
    )


def _scores(card: scoring.Scorecard, sample: Sample, located: Ints, inputs: Inputs) -> Rows:
    unseen = pd.Series(np.sum(located == UNSEEN, axis=0), list(sample.binned))
    unseen = unseen[unseen > 0]
    treatment = "This many obligors have a value that the history lacks, which counts as average."
    yield "fallbacks", fallbacks("scorecard.minimum_bin", unseen.index, treatment, unseen)

    obligors, log_odds = inputs["scorecard_inputs"]["obligor_id"], card.log_odds(located)
    pds = expit(log_odds)
    rows = {"obligor_id": obligors, "score": score(log_odds), "pd": pds}
    yield "scorecard_pds", pd.DataFrame(rows).assign(rating=_grades(pds, inputs))
    curves = SurvivalCurves.from_one_year_pds(pds)
    yield "pd_curves", curve_rows(PdSource.SCORECARD, obligors.tolist(), curves, np.ones(1))


def _grades(pds: Floats, inputs: Inputs) -> np.ndarray | None:
    *grades, default = inputs.settings.ratings.scale
    scale = pd.Series(inputs.settings.scorecard.master_scale, dtype=float)
    if strangers := sorted(set(scale.index) - set(grades)):
        raise SettingsError(
            f"lossbook.toml: scorecard.master_scale names {strangers[0]}, which is no performing "
            f"grade of the scale. {suggestion(strangers[0], grades)}"
        )
    if scale.empty:
        cells = inputs["transition_matrices"]
        used = cells["adjusted"].eq(True) & (cells["horizon_years"] == 1)
        into_default = cells[used & (cells["to_rating"] == default)]
        scale = into_default.set_index("from_rating")["probability"]
    if scale.empty:
        return None
    return np.array(grades)[scoring.nearest_grade(pds, np.asarray(scale.reindex(grades)))]
