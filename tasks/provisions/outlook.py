"""What is expected of the credit cycle: today, under each scenario, and on past dates."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.day_count import DAYS_A_YEAR
from ...core.errors import ModelError
from ...models.arrays import Dates, Floats
from ...models.cycle import factor_outlook
from ...models.provisions import Outlook
from ..engine.stage import Inputs
from ..shared.scenarios import FactorPath, cycle_parameter, factor_path, scenario_names

POINT_IN_TIME, LONG_RUN = "point_in_time", "long_run"

_FADING_YEARS = 30
# Thirds written to four places still count as adding up.
_WEIGHT_TOLERANCE = 2e-4


@dataclass(frozen=True, eq=False)
class Scenarios:
    """The paths that provisions are weighted over. `forecasts` is empty with no scenario."""

    names: list[str]
    weights: Floats
    outlook: Outlook
    forecasts: list[FactorPath]
    held_since: pd.Timestamp | None = None
    """From when these scenarios have had these weights, if the feeds tell."""

    def mean(self, values: Floats) -> Floats:
        """Over the first axis, which is the paths'."""
        return np.sum(self.weights[:, None] * values, axis=0)


def given_weights(inputs: Inputs) -> pd.Series:
    """By scenario, in order of name. The settings' come before the feed's."""
    chosen = inputs.settings.provisions.scenario_weights
    delivered = inputs["scenario_weights"].set_index("scenario")["weight"]
    weights = (pd.Series(chosen) if chosen else delivered).sort_index()
    if len(weights) and abs(weights.sum() - 1) > _WEIGHT_TOLERANCE:
        place = "provisions.scenario_weights" if chosen else "scenario_weights"
        parts = ", ".join(f"{name} {weight:g}" for name, weight in weights.items())
        raise ModelError(f"{place} add up to {weights.sum():g} ({parts}). Make them add up to 1.")
    return weights / weights.sum()


def weighted_scenarios(inputs: Inputs) -> Scenarios:
    """Those with a weight; with none, the cycle's own outlook; with no cycle, the long run."""
    settings, weights = inputs.settings.provisions, given_weights(inputs)
    # Weights in the settings have no date, so they wait for the first issue of any scenario.
    if weights.empty or (settings.scenario_weights and not scenario_names(inputs)):
        factor, outlook = outlook_on(inputs, np.array([inputs.as_of], "datetime64[D]"))
        return Scenarios(
            [LONG_RUN if np.isnan(factor[0]) else POINT_IN_TIME], np.ones(1), outlook, []
        )
    paths = [
        factor_path(inputs, name, years=settings.forecast_years, least_share=0)
        for name in weights.index
    ]
    years = max(len(path.mean) for path in paths) + settings.reversion_years
    outlooks = [_outlook(path, settings.reversion_years, years) for path in paths]
    outlook = Outlook(*np.concatenate([(one.mean, one.variance) for one in outlooks], axis=1))
    dates = [*inputs["scenario_weights"]["date"], *(path.issued for path in paths)]
    since = None if settings.scenario_weights else max(dates)
    return Scenarios(weights.index.tolist(), weights.to_numpy(), outlook, paths, since)


def _outlook(path: FactorPath, reversion_years: int, years: int) -> Outlook:
    """A last year counts for as much of it as is covered, so the path shortens day by day."""
    whole = Outlook(path.mean[None], np.full((1, len(path.mean)), min(path.std**2, 1)))
    longer, shorter = (
        whole.over(count).reverting(reversion_years).over(years)
        for count in (len(path.mean), max(len(path.mean) - 1, 1))
    )
    lacking = 1 - path.last_share
    return Outlook(
        longer.mean + lacking * (shorter.mean - longer.mean),
        longer.variance + lacking * (shorter.variance - longer.variance),
    )


def outlook_on(inputs: Inputs, dates: Dates) -> tuple[Floats, Outlook]:
    """The factor on each date, and what followed from it; NaN and the long run if unknown."""
    method, cycle = inputs.settings.cycle.factor, inputs["credit_cycle"]
    cycle = cycle[cycle["method"] == method].sort_values("period_end")
    persistence = cycle_parameter(inputs, POINT_IN_TIME, "persistence")
    if persistence is None or cycle.empty:
        return np.full(len(dates), np.nan), Outlook.long_run(len(dates))
    periods_a_year = int(cycle_parameter(inputs, method, "periods_a_year") or 1)
    days, ends = dates.astype(int), cycle["period_end"].to_numpy("datetime64[D]").astype(int)
    factor = np.interp(days, ends, cycle["factor"], left=np.nan)
    std_error = np.interp(days, ends, cycle["std_error"], left=1)
    # The outlook of a factor of exactly 1 is the share of any factor that is left.
    memory, _ = factor_outlook(1, 0, persistence, _FADING_YEARS, periods_a_year)
    memory = memory * persistence ** (np.maximum(days - ends[-1], 0)[:, None] / DAYS_A_YEAR)
    variance = 1 - memory**2 * (1 - np.minimum(std_error**2, 1))[:, None]
    return factor, Outlook(np.nan_to_num(factor)[:, None] * memory, variance)
