"""Rows of `pd_tests`: each statistic with its traffic light."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...core.settings import Settings
from ...models import backtests
from ...models.arrays import Floats
from ...models.intervals import jeffreys_interval

_Test = dict[str, object]


def tests_of(outcomes: pd.DataFrame, settings: Settings) -> Iterator[_Test]:
    """Each year, with its population set against the year before; then all, against the first."""
    ends, year = np.unique(outcomes["year_end"], return_inverse=True)
    names, segment = np.unique(outcomes["segment"], return_inverse=True)
    squares = np.zeros((3, len(ends), len(names)))
    squares[:, year, segment] = outcomes[["obligors", "defaults", "pd"]].to_numpy(float).T
    obligors, defaults, pds = squares

    spans = [slice(one, one + 1) for one in range(len(ends))]
    for span in [*spans, slice(0, len(ends))] if len(ends) > 1 else spans:
        last = span.stop - 1
        tests = [
            *_segment_tests(names, obligors[span], defaults[span], pds[span], settings),
            *_overall_tests(obligors[span], defaults[span], pds[span], settings),
        ]
        if last:
            tests.append(_stability(obligors[min(span.start, last - 1)], obligors[last], settings))
        honest = outcomes["out_of_time"].to_numpy()[(year >= span.start) & (year <= last)].all()
        labels = {"years": span.stop - span.start, "year_end": ends[last], "out_of_time": honest}
        yield from (test | labels for test in tests)


def _segment_tests(
    names: np.ndarray, obligors: Floats, defaults: Floats, pds: Floats, settings: Settings
) -> Iterator[_Test]:
    held, limits = obligors.any(axis=0), settings.backtests
    trials, events, expected = (x.sum(axis=0)[held] for x in (obligors, defaults, obligors * pds))
    counts = trials, events, expected / trials
    p_values = {
        "binomial": backtests.binomial_test(*counts),
        "jeffreys": backtests.jeffreys_test(*counts),
    }
    # Several years do not share one factor.
    if len(obligors) == 1:
        p_values["correlated_binomial"] = backtests.binomial_test(*counts, limits.correlation)
    rate = events / trials
    lower, upper = jeffreys_interval(rate, trials, settings.ratings.confidence)
    for test, its_p_values in p_values.items():
        for at, p_value in enumerate(its_p_values):
            # Jeffreys' prior alone would reject a tiny PD that no default has contradicted.
            exceeded = events[at] > expected[at]
            light = light_of(p_value if exceeded else 1, limits.amber_p_value, limits.red_p_value)
            light = _unless_thin(light, trials[at], settings)
            statistic = backtests.Statistic(rate[at], lower[at], upper[at], p_value)
            yield _row(test, statistic, light) | {"segment": names[held][at]}


def _overall_tests(
    obligors: Floats, defaults: Floats, pds: Floats, settings: Settings
) -> Iterator[_Test]:
    held, limits, confidence = obligors > 0, settings.backtests, settings.ratings.confidence
    counts = obligors[held], defaults[held], pds[held]
    sizes = {
        "hosmer_lemeshow": backtests.hosmer_lemeshow(*counts),
        "brier_score": backtests.brier_score(*counts, confidence),
    }
    for test, size in sizes.items():
        if size:
            light = light_of(size.p_value, limits.amber_p_value, limits.red_p_value)
            yield _row(test, size, _unless_thin(light, obligors.sum(), settings))
    if auc := backtests.area_under_curve(*counts, confidence):
        enough = defaults.sum() >= limits.minimum_defaults
        light = light_of(auc.value if enough else None, limits.amber_auc, limits.red_auc)
        yield _row("auc", auc, light)
        yield _row("accuracy_ratio", backtests.accuracy_ratio(auc), light)


def _stability(before: Floats, now: Floats, settings: Settings) -> _Test:
    index, limits = backtests.population_stability(before, now), settings.backtests
    enough = min(before.sum(), now.sum()) >= limits.minimum_obligors
    light = light_of(-index if enough else None, -limits.amber_stability, -limits.red_stability)
    return _row("population_stability", backtests.Statistic(index), light)


def _unless_thin(light: str | None, obligors: float, settings: Settings) -> str | None:
    """A few obligors can refute a PD, but they cannot bear it out."""
    return None if light == "green" and obligors < settings.backtests.minimum_obligors else light


def light_of(value: float | None, amber_below: float, red_below: float) -> str | None:
    if value is None:
        return None
    return "red" if value < red_below else "amber" if value < amber_below else "green"


def _row(test: str, statistic: backtests.Statistic, light: str | None) -> _Test:
    return {"test": test, "light": light} | vars(statistic)
