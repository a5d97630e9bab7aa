"""The variables of `[cycle.variables]`, as the models of the cycle take them."""

import numpy as np
import pandas as pd

from ...core.choices.cycle import InDownturn
from ...core.errors import ModelError, suggestion
from ...core.settings.cycle import Cycle
from ...models.arrays import Dates, Floats
from ...models.cycle.macro import period_ends, period_values


def macro_variables(
    macro: pd.DataFrame, edges: Dates, settings: Cycle, least_share: float = 1.0
) -> pd.DataFrame:
    """Transformed and lagged values: a row for each of `edges[1:]`, a column for each variable.

    `macro` has date, variable and value, so a scenario may be appended to the history.
    """
    columns = {}
    for name, variable in sorted(settings.variables.items()):
        dates, values = macro_series(macro, name)
        lagged = _months_later(edges, -variable.lag_months)
        try:
            columns[name] = period_values(dates, values, lagged, variable.transform, least_share)
        except ModelError as error:
            raise ModelError(f"{name}: {error}") from None
    return pd.DataFrame(columns, index=edges[1:])


def last_covered(macro: pd.DataFrame, settings: Cycle) -> Dates:
    """For each column of `macro_variables`: the last day that it can explain, given its lag."""
    return np.concatenate(
        [
            _months_later(macro_series(macro, name)[0][-1:], variable.lag_months)
            for name, variable in sorted(settings.variables.items())
        ]
    )


def _months_later(dates: Dates, months: int) -> Dates:
    # Counted from the day after, so that a month's end stays a month's end.
    later = pd.DatetimeIndex(dates + 1) + pd.DateOffset(months=months)
    return later.to_numpy("datetime64[D]") - 1


def macro_series(macro: pd.DataFrame, name: str) -> tuple[Dates, Floats]:
    """A variable's values, each dated by the last day of the period that it is for."""
    rows = macro[macro["variable"] == name].sort_values("date")
    if rows.empty:
        advice = "Deliver it." if macro.empty else suggestion(name, macro["variable"].unique())
        raise ModelError(f"cycle.variables names {name}, which macro does not hold. {advice}")
    return period_ends(rows["date"].to_numpy("datetime64[D]")), rows["value"].to_numpy()


def expected_signs(settings: Cycle) -> Floats:
    """For each column of `macro_variables`: 1 if it should rise with the factor, or else -1."""
    variables = [variable for _, variable in sorted(settings.variables.items())]
    return np.array([1.0 if one.in_downturn == InDownturn.LOW else -1.0 for one in variables])
