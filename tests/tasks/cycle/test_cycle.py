from datetime import date
from functools import cache

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import norm

from lossbook.tasks.cycle.stages.cycle import cycle_index, macro_factor
from lossbook.tasks.cycle.stages.point_in_time import point_in_time
from lossbook.tasks.engine.stage import Skip
from lossbook.tasks.ratings.stages.transitions import obligor_ratings, transitions
from support.rated_books import AS_OF, CORRELATION, FACTOR, cyclical_ratings
from support.stages import call, warnings_of

QUARTERS = pd.date_range("2004-03-31", "2023-12-31", freq="QE")
NOISE = np.random.default_rng(1).normal(0, 0.3, (2, len(QUARTERS)))
MACRO = pd.DataFrame(
    {
        "date": QUARTERS,
        "output": 100 * np.exp(np.cumsum(0.02 + 0.01 * (FACTOR.repeat(4) + NOISE[0])) / 4),
        "jobless": 6 - FACTOR.repeat(4) + NOISE[1],
    }
).melt("date")
OUTPUT = {"output": {"in_downturn": "low", "transform": "growth"}}
JOBLESS = {"jobless": {"in_downturn": "high"}}


@cache
def calibrated():
    feeds = {"as_of": AS_OF, "ratings": cyclical_ratings()}
    return (
        call(obligor_ratings, **feeds) | call(transitions, **feeds) | {"ratings": feeds["ratings"]}
    )


def run(stage, settings=None, macro=MACRO, **tables):
    return call(
        stage, as_of=AS_OF, settings={"cycle": settings or {}}, macro=macro, **calibrated() | tables
    )


def parameters(tables, method):
    return tables["cycle_parameters"].query("method == @method").set_index("parameter")


def test_the_index_finds_the_cycle_that_drove_the_ratings():
    tables = run(cycle_index)
    index, rho = tables["credit_cycle"], parameters(tables, "migrations").loc["correlation"]
    assert list(index.period_end.dt.year) == list(range(2004, 2024))
    assert list(index.factor) == approx((FACTOR - FACTOR.mean()) / FACTOR.std(), abs=0.3)
    assert rho.lower < CORRELATION < rho.upper


def test_the_published_regression_gives_back_its_fitted_factors():
    tables = run(cycle_index, {"variables": OUTPUT | JOBLESS})
    fit = parameters(tables, "macro_regression")
    slopes = fit.loc["coefficient"].set_index("variable").value
    years = tables["macro_years"].pivot(index="year_end", columns="variable", values="value")
    fitted = tables["credit_cycle"].query("method == 'macro_regression'").factor
    assert list(fit.value["intercept"] + years @ slopes) == approx(list(fitted))
    assert fit.value["r_squared"] > 0.9
    # The first year has no earlier output to grow from.
    assert fit.value["years"] == 19 and list(tables["fallbacks"].effect) == [1]


def test_a_lag_lines_up_a_leading_variable_and_a_wrong_sign_is_flagged():
    early = MACRO.assign(date=MACRO.date - pd.offsets.MonthEnd(18))
    lagged = {"jobless": {"in_downturn": "low", "lag_months": 18}}
    fit = parameters(run(cycle_index, {"variables": lagged}, early), "macro_regression")
    expected = parameters(run(cycle_index, {"variables": JOBLESS}), "macro_regression")
    assert list(fit.value) == list(expected.value)
    assert expected.sign_as_expected["coefficient"] and not fit.sign_as_expected["coefficient"]


@pytest.mark.parametrize("stage", [cycle_index, macro_factor])
def test_a_misspelt_variable_is_named_and_stops_nothing(stage):
    tables = run(stage, {"variables": {"jobles": {"in_downturn": "high"}}})
    assert "Did you mean jobless?" in tables["fallbacks"].treatment.item()


def test_a_short_history_has_no_cycle():
    with pytest.raises(Skip, match="4 years"):
        rows = calibrated()["yearly_migrations"]
        run(cycle_index, yearly_migrations=rows[rows.year_end > "2020"])


def test_after_a_bad_year_pds_are_vasiceks_and_then_fade_to_the_long_run():
    measured = run(cycle_index)
    tables = run(point_in_time, {"correlation": 0.2, "persistence": 0.5}, **measured)
    now, long_run = measured["credit_cycle"].iloc[-1], calibrated()["grade_pds"].pd.to_numpy()
    variance = 1 - 0.25 * (1 - now.std_error**2)
    expected = norm.cdf(
        norm.ppf(long_run), 0.2**0.5 * now.factor / 2, (0.8 + 0.2 * variance) ** 0.5
    )
    assert list(tables["pd_curves"].query("horizon_years == 1").cumulative_pd) == approx(expected)
    pds = tables["point_in_time_matrices"].query("from_rating == 'B' and to_rating == 'D'")
    assert (np.diff(pds.probability) < 0).all()
    assert pds.probability.iloc[-1] == approx(long_run[5], rel=0.06)


def test_the_kalman_factor_conditions_a_matrix_with_no_help_from_migrations():
    settings = {"variables": OUTPUT | JOBLESS, "factor": "kalman", "own_dynamics": "noise"}
    measured = run(macro_factor, settings)
    assert np.corrcoef(measured["credit_cycle"].factor, FACTOR.repeat(4))[0, 1] > 0.95
    with pytest.raises(Skip, match=r"cycle\.correlation is unset"):
        run(point_in_time, settings, **measured)
    tables = run(point_in_time, settings | {"correlation": 0.1}, **measured)
    yearly = parameters(measured, "kalman").value["persistence"] ** 4
    assert parameters(tables, "point_in_time").value["persistence"] == approx(yearly)
    assert tables["point_in_time_matrices"].factor_mean.iloc[0] < -0.5


def test_a_negative_persistence_is_taken_as_none_and_named():
    measured = dict(run(cycle_index))
    rows = measured["cycle_parameters"]
    measured["cycle_parameters"] = rows.assign(
        value=rows.value.mask(rows.parameter == "persistence", -0.3)
    )
    tables = run(point_in_time, **measured)
    assert (tables["point_in_time_matrices"].factor_mean == 0).all()
    assert tables["fallbacks"].setting.item() == "cycle.persistence"


def regression(day, macro=MACRO, **settings):
    options = {"as_of": day, "settings": {"cycle": {"variables": OUTPUT | JOBLESS} | settings}}
    known = {"ratings": cyclical_ratings().query("date <= @day"), "macro": macro}
    return call(cycle_index, **options, **known, **call(obligor_ratings, **options, **known))


def test_a_part_year_of_macro_tells_of_today_and_takes_no_part_in_the_fit():
    before, after = (
        regression(date(2023, 11, 15), MACRO[MACRO.date <= last])
        for last in ("2022-12-31", "2023-09-30")
    )
    pd.testing.assert_frame_equal(before["macro_years"], after["macro_years"])
    assert after["macro_years"].year_end.max() == pd.Timestamp("2022-12-31")
    years = after["macro_years"].pivot(index="year_end", columns="variable")
    design = np.column_stack([np.ones(len(years)), years.value])
    expected = np.linalg.lstsq(design, years.factor.jobless)[0]
    assert list(parameters(after, "macro_regression").value[:3]) == approx(expected)
    latest = after["credit_cycle"].query("method == 'macro_regression'").iloc[-1]
    assert latest.period_end == pd.Timestamp("2023-09-30") and latest.factor < -1


@pytest.mark.parametrize("dates", ["QS", "BQE"])
def test_a_quarter_may_be_dated_by_its_first_day_or_its_last_weekday(dates):
    redated = MACRO.assign(date=np.tile(pd.date_range("2004", "2023-12-31", freq=dates), 2))
    expected = run(cycle_index, {"variables": OUTPUT | JOBLESS})["macro_years"]
    found = run(cycle_index, {"variables": OUTPUT | JOBLESS}, redated)["macro_years"]
    pd.testing.assert_frame_equal(found, expected)


def test_the_regression_may_follow_a_fiscal_year():
    years = regression(AS_OF, year_end_month=3)["macro_years"].query("variable == 'jobless'")
    assert years.year_end.iloc[-1] == pd.Timestamp("2023-03-31")
    assert years.value.iloc[-1] == approx(MACRO.value.iloc[-7:-3].mean())


@pytest.mark.parametrize(
    ("macro", "expected"),
    [
        (MACRO, None),
        (MACRO[MACRO.date > "2016"], "It rests on 7 years, and cycle.minimum_years is 10."),
        (MACRO.assign(value=100 + NOISE.ravel()), "explain no more than chance might"),
    ],
)
def test_a_regression_that_is_short_or_explains_nothing_draws_a_warning(macro, expected):
    warned = warnings_of(run(cycle_index, {"variables": OUTPUT | JOBLESS}, macro))
    warned = [text for (setting, _), text in warned.items() if setting != "cycle.year_end_month"]
    assert [expected in text for text in warned] == [True] * bool(expected)


def test_a_year_that_moves_the_regression_is_named_as_it_enters():
    odd = MACRO.assign(value=MACRO.value + 8 * (MACRO.date > "2023"))
    tables = run(cycle_index, {"variables": JOBLESS}, odd)
    years = tables["macro_years"]
    before, after = (np.polyfit(years.value[:n], years.factor[:n], 1)[0] for n in (-1, None))
    text = warnings_of(tables)["cycle.year_end_month", "the year to 2023-12-31"]
    assert f"jobless from {before:.3g} to {after:.3g}" in text


def test_an_index_from_a_few_migrations_draws_warnings():
    few = cyclical_ratings().query("date > '2016' or date < '2004'")
    few = few[few.obligor_id.astype(int) < 30]
    options = {"as_of": AS_OF, "settings": {"ratings": {"history_years": 6}}}
    tables = call(cycle_index, **options, **call(obligor_ratings, **options, ratings=few))
    assert {setting for setting, _ in warnings_of(tables)} == {
        "cycle.minimum_years",
        "cycle.correlation",
    }
