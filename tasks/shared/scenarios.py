"""From macro scenarios to paths of the credit cycle's factor."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.choices.cycle import CycleFactor, Transform
from ...core.day_count import DAYS_A_YEAR
from ...core.errors import ModelError, suggestion
from ...core.settings.cycle import Cycle, MacroVariable
from ...models.arrays import Dates, Floats
from ...models.cycle.macro import period_ends, usual_gap_days
from ..engine.stage import Inputs
from .macro_variables import last_covered, macro_variables

SCENARIO_USES = ("scenarios", "macro", "cycle_parameters")

FACTOR = "credit_factor"
"""A scenario with this variable gives the factor itself, and needs no regression."""

_LONGEST_GAP_DAYS = 370
# Percent against fractions is 100, and no economy moves by a third of that.
_OTHER_UNIT = 30


@dataclass(frozen=True, eq=False)
class FactorPath:
    """A scenario's factor in each period that it covers; negative is a downturn.

    `mean` is on the scale of a year's factor, however long the periods are. `std` is what the
    scenario leaves open: the regression's residual, or 0 if it gives the factor itself.
    """

    scenario: str
    issued: pd.Timestamp
    period_ends: Dates
    mean: Floats
    std: float
    variables: pd.DataFrame
    """The regressors, transformed and lagged: a row a period."""
    last_share: float = 1.0
    """How much of the last period the scenario covers."""


def scenario_names(inputs: Inputs) -> list[str]:
    return sorted(inputs["scenarios"]["scenario"].unique())


def cycle_parameter(inputs: Inputs, method: str, name: str) -> float | None:
    rows = inputs["cycle_parameters"]
    values = rows["value"][(rows["method"] == method) & (rows["parameter"] == name)]
    return float(values.iloc[0]) if len(values) else None


def cycle_correlation(inputs: Inputs) -> float | None:
    """How strongly the factor moves ratings: the setting, or else the estimate."""
    chosen = inputs.settings.cycle.correlation
    estimate = cycle_parameter(inputs, CycleFactor.MIGRATIONS, "correlation")
    return estimate if chosen is None else chosen


def factor_path(
    inputs: Inputs,
    scenario: str,
    periods_a_year: int = 1,
    years: int = 30,
    least_share: float = 0.5,
) -> FactorPath:
    """Periods run from the run's date, for as long as the scenario covers `least_share` of each.

    The inputs hold `SCENARIO_USES`. A scenario that lacks half of the first is a ModelError.
    """
    rows = inputs["scenarios"][inputs["scenarios"]["scenario"] == scenario]
    if rows.empty:
        names = scenario_names(inputs)
        advice = suggestion(scenario, names) if names else "Deliver it."
        raise ModelError(f"scenarios holds no {scenario} issued by {inputs.as_of}. {advice}")
    cycle, intercept, slopes, std = _link(inputs, rows, scenario)
    daily = pd.concat(_daily(inputs, rows, name, cycle.variables[name]) for name in slopes.index)
    edges = _edges(inputs, periods_a_year, years)
    first = macro_variables(daily, edges[:2], cycle, 0.5).iloc[0]
    if first.isna().any():
        name = first.index[first.isna()][0]
        periods = rows["period"][rows["variable"] == name]
        raise ModelError(
            f"Scenario {scenario} gives {name} from {periods.min():%Y-%m-%d} to "
            f"{periods.max():%Y-%m-%d}, which with macro does not cover the period from "
            f"{edges[0]} to {edges[1]}. Deliver a newer issue, or the history that leads up to it."
        )
    variables = macro_variables(daily, edges, cycle, least_share)[slopes.index]
    variables = variables[variables.notna().all(axis=1).cummin()]
    mean = intercept + np.sum(variables.to_numpy() * slopes.to_numpy(), axis=1)
    start, end = edges[len(mean) - 1 : len(mean) + 1]
    share = min(float((last_covered(daily, cycle).min() - start) / (end - start)), 1.0)
    ends = edges[1 : len(mean) + 1]
    return FactorPath(scenario, rows["date"].max(), ends, mean, std, variables, share)


def _link(
    inputs: Inputs, rows: pd.DataFrame, scenario: str
) -> tuple[Cycle, float, pd.Series, float]:
    """The variables' settings, the intercept, their coefficients and the residual's deviation."""
    given = set(rows["variable"])
    if FACTOR in given:
        itself = Cycle.model_validate({"variables": {FACTOR: {"in_downturn": "low"}}})
        return itself, 0.0, pd.Series({FACTOR: 1.0}), 0.0
    method, fitted = CycleFactor.MACRO_REGRESSION, inputs["cycle_parameters"]
    intercept, std = (cycle_parameter(inputs, method, n) for n in ("intercept", "residual_std"))
    if intercept is None or std is None:
        raise ModelError(
            f"Nothing links scenario {scenario} to credit risk: the cycle has no regression on "
            "macro variables. Set [cycle.variables] and deliver macro and ratings, or give the "
            f"scenario a variable named {FACTOR}."
        )
    slopes = fitted[(fitted["method"] == method) & (fitted["parameter"] == "coefficient")]
    if missing := sorted(set(slopes["variable"]) - given):
        raise ModelError(
            f"Scenario {scenario} has no {missing[0]}, which cycle.variables names. "
            + suggestion(missing[0], given)
        )
    return inputs.settings.cycle, intercept, slopes.set_index("variable")["value"].sort_index(), std


def _edges(inputs: Inputs, periods_a_year: int, years: int) -> Dates:
    # Counted from the day after, so that a month's end stays a month's end.
    start, months = pd.Timestamp(inputs.as_of) + pd.Timedelta(days=1), 12 // periods_a_year
    starts = [start + pd.DateOffset(months=n) for n in range(0, 12 * years + 1, months)]
    return pd.DatetimeIndex(starts).to_numpy("datetime64[D]") - 1


def _daily(inputs: Inputs, rows: pd.DataFrame, name: str, how: MacroVariable) -> pd.DataFrame:
    """The history up to the scenario's start and then the scenario, as a value for each day.

    So the two need not be observed equally often, nor the run's date end a period. Later history
    is left out, since a level that the scenario failed to foresee would read as a sudden move.
    """
    path = rows[rows["variable"] == name].sort_values("period")
    periods, macro = path["period"].to_numpy("datetime64[D]"), inputs["macro"]
    past = macro[macro["variable"] == name].sort_values("date")
    past = past.assign(date=period_ends(past["date"].to_numpy("datetime64[D]")))
    past = past[past["date"] < periods[0]]
    _require_one_unit(path, past["value"])
    dates = np.append(past["date"].to_numpy("datetime64[D]"), periods)
    values = np.append(past["value"].to_numpy(float), path["value"].to_numpy(float))
    breaks = np.flatnonzero(np.diff(dates).astype(int) > _LONGEST_GAP_DAYS) + 1
    if (start := breaks.max(initial=0)) > len(past):
        raise ModelError(
            f"Scenario {rows['scenario'].iloc[0]} gives no {name} between {dates[start - 1]} and "
            f"{dates[start]}. Give it at least once a year."
        )
    dates, values = dates[start:], values[start:]
    if how.transform == Transform.LEVEL:
        first_days = round(usual_gap_days(dates)) or DAYS_A_YEAR
        days = np.arange(dates[0] - first_days + 1, dates[-1] + 1)
        daily = values[np.searchsorted(dates, days)]
    else:
        days = np.arange(dates[0], dates[-1] + 1)
        # A value with no logarithm is left for `macro_variables` to refuse.
        grows = how.transform == Transform.GROWTH and (values > 0).all()
        line = np.interp(days.astype(int), dates.astype(int), np.log(values) if grows else values)
        daily = np.exp(line) if grows else line
    return pd.DataFrame({"date": days, "variable": name, "value": daily})


def _require_one_unit(path: pd.DataFrame, past: pd.Series) -> None:
    values = path["value"]
    apart = values.max() < past.min() or values.min() > past.max()
    sizes = sorted([values.abs().mean(), past.abs().tail(len(values)).mean()])
    if apart and sizes[1] > _OTHER_UNIT * sizes[0] and path["variable"].iloc[0] != FACTOR:
        raise ModelError(
            f"Scenario {path['scenario'].iloc[0]} starts {path['variable'].iloc[0]} at "
            f"{values.iloc[0]:g}, where macro ends at {past.iloc[-1]:g}. Give both in one unit."
        )
