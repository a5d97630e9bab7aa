from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import ndtr, ndtri

from lossbook.core.errors import ModelError
from lossbook.core.settings import Settings
from lossbook.tasks.engine.stage import Inputs
from lossbook.tasks.shared.scenarios import factor_path
from support.provisions import CYCLE, MACRO, TODAY, cyclical, provide
from support.rated_books import AS_OF
from support.stages import table

PERIODS = pd.date_range("2024-03-31", periods=9, freq="QE")
LAST_OUTPUT = MACRO.query("variable == 'output'").value.iloc[-1]
JOBLESS = np.array([7, 8, 9, 10, 9, 8, 7, 6, 6.0])
# Output falls by 4% a year.
OUTPUT = LAST_OUTPUT * np.exp(-0.04 * (PERIODS - TODAY).days.to_numpy() / 365)


def scenario(**variables):
    keys = {"date": TODAY, "scenario": "slump", "period": PERIODS}
    rows = pd.DataFrame(keys | {"jobless": JOBLESS, "output": OUTPUT} | variables)
    return rows.melt(list(keys)).dropna()


def path(rows=None, as_of=AS_OF, cycle=CYCLE, periods_a_year=1, **tables):
    rows = scenario() if rows is None else rows
    tables = {"macro": MACRO, "cycle_parameters": cyclical()["cycle_parameters"]} | tables
    frames = {name: table(name, part) for name, part in (tables | {"scenarios": rows}).items()}
    inputs = Inputs(as_of, Settings.model_validate({"cycle": cycle}), frames)
    return factor_path(inputs, "slump", periods_a_year)


def fitted(jobless, growth):
    fit = cyclical()["cycle_parameters"].query("method == 'macro_regression'")
    value = fit.set_index(fit.variable.fillna(fit.parameter)).value
    mean = value["intercept"] + value["jobless"] * jobless + value["output"] * growth
    return mean, value["residual_std"]


def test_the_factor_is_the_regression_on_each_period_s_variables():
    mean, std = fitted(JOBLESS, -0.04)
    quarterly = path(periods_a_year=4)
    assert (list(quarterly.period_ends), quarterly.std) == (list(PERIODS), std)
    assert quarterly.mean == approx(mean)
    # The ninth quarter is less than half a year.
    days = np.diff(PERIODS.insert(0, TODAY)).astype("timedelta64[D]").astype(int)[:8].reshape(2, 4)
    assert path().mean == approx(np.average(mean[:8].reshape(2, 4), axis=1, weights=days))


def test_a_run_within_a_quarter_takes_the_days_that_follow_it():
    first = path(as_of=date(2024, 2, 29), periods_a_year=4).variables.iloc[0]
    assert list(first) == approx([(31 * 7 + 61 * 8) / 92, -0.04])


def test_a_lagged_variable_begins_in_the_history_however_often_that_is_observed():
    months = pd.date_range("2020-01-31", TODAY, freq="ME")
    monthly = pd.DataFrame({"date": months, "variable": "jobless", "value": 5.0})
    macro = pd.concat([MACRO.query("variable == 'output'"), monthly])
    lagged = CYCLE["variables"] | {"jobless": {"in_downturn": "high", "lag_months": 3}}
    found = path(cycle={"variables": lagged}, periods_a_year=4, macro=macro)
    assert list(found.variables.jobless) == approx([5, *JOBLESS[:-1]])


def test_a_level_that_the_scenario_did_not_foresee_is_no_sudden_move():
    outturn = pd.DataFrame({"date": PERIODS[:1], "variable": "output", "value": 2 * LAST_OUTPUT})
    found = path(as_of=date(2024, 3, 31), macro=pd.concat([MACRO, outturn]))
    assert list(found.variables.output) == approx([-0.04, -0.04])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rows": scenario(output=np.nan)}, "slump has no output"),
        ({"rows": scenario(jobless=JOBLESS / 100)}, "starts jobless at 0.07, where macro ends at"),
        ({"rows": scenario(jobless=[7, *[np.nan] * 7, 7])}, "no jobless between 2024-03-31 and"),
        ({"rows": scenario(output=[*OUTPUT[:-1], -1])}, "above zero to have a growth rate"),
        ({"as_of": date(2026, 1, 31)}, "Deliver a newer issue"),
        ({"macro": MACRO.query("date < '2020'")}, "does not cover the period from 2023-12-31"),
        ({"cycle_parameters": []}, "Nothing links scenario slump to credit risk"),
    ],
)
def test_a_scenario_that_gives_no_trustworthy_path_is_refused(options, message):
    with pytest.raises(ModelError, match=message):
        path(**options)


def test_a_macro_scenario_reaches_the_provision_of_a_rated_loan():
    settings = {"cycle": CYCLE, "provisions": {"scenario_weights": {"slump": 1}}}
    tables = provide([{"rating": "BB"}], settings, scenarios=scenario(), **cyclical())
    first = tables["scenario_factors"].iloc[0]
    assert (first.factor_mean, first.factor_std) == (path().mean[0], approx(path().std))
    row, curve = tables["ecl"].iloc[0], tables["scenario_pds"].query("rating == 'BB'")
    rho = row.correlation
    spread = np.sqrt(1 - rho + rho * first.factor_std**2)
    assert row.one_year_pd == approx(
        ndtr((ndtri(row.pd) - np.sqrt(rho) * first.factor_mean) / spread)
    )
    assert row.lifetime_ecl == approx(50 * curve.cumulative_pd.iloc[4])
