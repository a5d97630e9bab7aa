"""The logistic scorecard, and the PDs and grades that it gives."""

import numpy as np
import pandas as pd
from scipy.special import expit, ndtri

from ....core.choices.pd_sources import PdSource
from ....core.errors import ModelError, SettingsError, suggestion
from ....core.frames import Frames
from ....core.settings import Settings
from ....core.wording import counted
from ....models import scoring
from ....models.arrays import Floats, Ints
from ....models.backtests import area_under_curve, population_stability
from ....models.curves import SurvivalCurves
from ....models.scoring.bins import UNSEEN, code_label, unread_numbers
from ...engine.rows import Rows, gathered, left_out
from ...engine.stage import Inputs, fallbacks, stage
from ...shared.pd_curves import curve_rows
from ...shared.scorecards import POINTS_A_LOG_ODDS, Sample, characteristics, locate, score
from ...shared.thin_data import too_few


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
    settings=("scorecard", "ratings.scale", "obligors.pd_sources"),
    calibrates=True,
)
def scorecard(inputs: Inputs) -> Frames:
    """Fit a scorecard to past cases, test it on cases held out, and score today's obligors."""
    return gathered(_tables(inputs))


def _tables(inputs: Inputs) -> Rows:
    settings, history = inputs.settings.scorecard, inputs["scorecard_history"]
    past, today = characteristics(history), characteristics(inputs["scorecard_inputs"])
    if strangers := sorted(set(settings.special_codes) - set(past.columns)):
        raise SettingsError(
            f"lossbook.toml: scorecard.special_codes names {strangers[0]}, which is no "
            f"characteristic of scorecard_history. {suggestion(strangers[0], past.columns)}"
        )
    wanted = PdSource.SCORECARD in inputs.settings.obligors.pd_sources
    try:
        sample = Sample.of(history, past, settings)
    except ModelError as error:
        yield (
            "fallbacks",
            left_out("scorecard.minimum_defaults", [("scorecard", error)], warn=wanted),
        )
        yield "scorecard_characteristics", _characteristic_rows(past, today)
        return
    treatment = "All its values fall in one bin, so the scorecard leaves it out."
    yield "fallbacks", fallbacks("scorecard.minimum_bin", sample.idle, treatment)

    card = sample.fit(settings.prior_std)
    if settings.default_rate is not None:
        card = card.for_default_rate(settings.default_rate, sample.located, sample.defaulted)
    bins = _bin_rows(card, sample)
    yield "scorecard_bins", bins
    yield from _found_codes(sample, past, inputs.settings)
    yield from _thin_rows(sample, bins, inputs.settings)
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


def _found_codes(sample: Sample, past: pd.DataFrame, settings: Settings) -> Rows:
    for name, bins in sample.binned.items():
        if bins.codes and name not in settings.scorecard.special_codes:
            codes = ", ".join(map(code_label, bins.codes))
            cases = pd.to_numeric(past[name], errors="coerce").isin(bins.codes).sum()
            treatment = (
                f"Taken for codes, and kept out of its ranges: {codes}. The effect is their cases."
            )
            yield "fallbacks", fallbacks("scorecard.special_codes", [name], treatment, cases)


def _thin_rows(sample: Sample, bins: pd.DataFrame, settings: Settings) -> Rows:
    cases = bins["cases"].set_axis(bins["characteristic"] + " " + bins["bin"])
    outcome = "Its effect is shrunk towards the average by scorecard.prior_std."
    yield too_few("scorecard.minimum_bin", cases, "case", settings, outcome, warn=False)
    rarer = min(sample.defaulted.sum(), (~sample.defaulted).sum())
    if rarer < (each := settings.scorecard.defaults_per_characteristic) * len(sample.binned):
        treatment = (
            f"It has {counted(rarer, 'case')} of the rarer outcome for "
            f"{counted(len(sample.binned), 'characteristic')}, and "
            f"scorecard.defaults_per_characteristic is {each}. Its effects are shrunk, but may be "
            "chance. Name fewer in the feed's segments, or deliver a longer history."
        )
        setting = "scorecard.defaults_per_characteristic"
        yield "fallbacks", fallbacks(setting, ["scorecard"], treatment, rarer, warn=True)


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
