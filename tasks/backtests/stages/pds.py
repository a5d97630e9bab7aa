"""PDs set against the defaults of the year that followed them."""

import numpy as np
import pandas as pd
from scipy.special import expit

from ....core.errors import ModelError
from ....core.frames import Frames
from ....core.settings import Settings
from ....models import ratings
from ...engine.rows import Rows, gathered, left_out
from ...engine.stage import Inputs, Skip, stage
from ...ratings.chain import Chain, choose_chain, estimate_from_history, supplied_matrix
from ...shared.rating_scale import history_window, read_history
from ...shared.scorecards import POINTS_TO_DOUBLE, Sample, characteristics, locate, score
from ...shared.thin_data import too_few
from ..pd_tests import tests_of


@stage(
    uses=("ratings", "transition_matrix", "default_counts", "scorecard_history"),
    writes=("pd_outcomes", "fallbacks"),
    settings=("backtests", "ratings", "scorecard"),
    dated=True,
    unless=lambda settings: None if settings.backtests.years else "backtests.years is 0",
    calibrates=True,
)
def pd_outcomes(inputs: Inputs) -> Frames:
    """Calibrate again as at the start of each past year, and count the defaults that followed."""
    tables = gathered(
        [*_rated_outcomes(inputs), *_delivered_outcomes(inputs), *_scored_outcomes(inputs)]
    )
    if not tables:
        raise Skip("no ratings or scorecard_history span a year, and no default_counts give a pd")
    return tables


@stage(
    needs=("pd_outcomes",),
    writes=("pd_tests", "fallbacks"),
    settings=("backtests", "ratings.confidence"),
)
def pd_tests(inputs: Inputs) -> Frames:
    """Test the size, ranking and stability of past PDs, and give each test a traffic light."""
    tests = [
        {"source": source} | test
        for source, outcomes in inputs["pd_outcomes"].groupby("source")
        for test in tests_of(outcomes, inputs.settings)
        # Each year has a card of its own, so its bands move though the population may not.
        if (source, test["test"]) != ("scorecard_history", "population_stability")
    ]
    return gathered([("pd_tests", pd.DataFrame(tests)), *_thin_tests(inputs)])


def _thin_tests(inputs: Inputs) -> Rows:
    """Each segment and source is named once, with the count of its thinnest year."""
    rows, settings = inputs["pd_outcomes"], inputs.settings
    obligors = rows["obligors"].groupby(rows["source"] + ": " + rows["segment"]).min()
    outcome = "In such a year its tests cannot be green."
    yield too_few("backtests.minimum_obligors", obligors, "obligor", settings, outcome, warn=False)
    defaults = rows.groupby(["source", "year_end"])["defaults"].sum().groupby("source").min()
    outcome = "In such a year its AUC has no light."
    yield too_few("backtests.minimum_defaults", defaults, "default", settings, outcome, warn=False)


def _rated_outcomes(inputs: Inputs) -> Rows:
    if inputs["ratings"].empty:
        return
    settings, cells = inputs.settings, inputs["transition_matrix"]
    history, supplied = read_history(inputs), supplied_matrix(cells, settings)
    tested = ratings.Window(np.datetime64(inputs.as_of), settings.backtests.years)
    edges, counts = tested.anniversaries, ratings.yearly_counts(history, tested)[:, :-1, :-1]
    for start, end, moves in zip(edges, edges[1:], counts, strict=False):
        if not moves.any():
            continue
        try:
            chain = _chain_as_at(start, history, supplied, settings)
        except ModelError as error:
            yield "fallbacks", left_out("backtests.years", [(f"the year to {end}", error)])
            continue
        hindsight = chain.draws_on_supplied and (cells["date"] > start).any()
        rows = pd.DataFrame(
            {
                "source": "ratings",
                "year_end": end,
                "segment": settings.ratings.scale[:-1],
                "pd": chain.adjustment.pds,
                "obligors": moves.sum(axis=1),
                "defaults": moves[:, -1],
                "out_of_time": not hindsight,
            }
        )
        yield "pd_outcomes", rows[moves.any(axis=1)]


def _chain_as_at(
    date: np.datetime64,
    history: ratings.RatingHistory,
    supplied: ratings.TransitionEstimate | None,
    settings: Settings,
) -> Chain:
    window, options = history_window(date, settings), settings.ratings
    own = estimate_from_history(options.estimator, history, window, options)
    chain = choose_chain(own, supplied, ratings.yearly_counts(history, window), options)
    if chain is None:
        raise ModelError("The history before it holds no default, so it gave no PDs.")
    return chain


def _delivered_outcomes(inputs: Inputs) -> Rows:
    rows = inputs["default_counts"]
    rows = rows[rows["pd"].notna() & (rows["obligors"] > 0)]
    if not rows.empty:
        year_end = rows["date"].groupby(rows["date"].dt.year).transform("max")
        latest = year_end.rank(method="dense", ascending=False) <= inputs.settings.backtests.years
        rows = rows.assign(source="default_counts", year_end=year_end, out_of_time=True)
        yield "pd_outcomes", rows[latest]


def _scored_outcomes(inputs: Inputs) -> Rows:
    """Each calendar year's cases by band of score, on a card fitted before any of them began."""
    history, settings = inputs["scorecard_history"].dropna(subset="date"), inputs.settings
    cases, dates = characteristics(history), history["date"]
    for year in np.unique(dates.dt.year)[-settings.backtests.years :]:
        tested = dates.dt.year == year
        # A case is dated by its outcome, a year after its PD was needed.
        known = dates.dt.to_period("M") <= dates[tested].min().to_period("M") - 12
        if not known.any():
            continue
        end = dates[tested].max()
        try:
            sample = Sample.of(history[known], cases[known], settings.scorecard)
            card = sample.fit(settings.scorecard.prior_std)
        except ModelError as error:
            subject = f"the scorecard's year to {end.date()}"
            yield "fallbacks", left_out("backtests.years", [(subject, error)])
            continue
        log_odds = card.log_odds(locate(cases[tested], sample.binned))
        foot = (score(log_odds) // POINTS_TO_DOUBLE).astype(int) * POINTS_TO_DOUBLE
        outcomes = history[tested].assign(pd=expit(log_odds), foot=foot)
        bands = outcomes.groupby("foot").agg(
            pd=("pd", "mean"), obligors=("pd", "size"), defaults=("defaulted", "sum")
        )
        names = [f"{low} to {low + POINTS_TO_DOUBLE}" for low in bands.index]
        labels = {"source": "scorecard_history", "year_end": end, "out_of_time": True}
        yield "pd_outcomes", bands.assign(segment=names, **labels)
