import pytest
from pytest import approx
from scipy.stats import binom

from lossbook.core.errors import DataError
from lossbook.tasks.backtests.stages.losses import loss_backtests
from lossbook.tasks.book.stages.obligors import obligor_risk
from lossbook.tasks.engine.stage import Skip
from support.projects import project, run
from support.stages import call

HEADER = "date,forecast_date,confidence,var,realised_loss\n"


def outcomes(defaults, segment="retail_other", source="default_counts"):
    years = [f"{2019 + at}-12-31" for at in range(len(defaults))]
    terms = {"source": source, "segment": segment, "pd": 0.02, "obligors": 500, "out_of_time": True}
    return {"year_end": years, "defaults": defaults, **terms}


def book(correlation, sectors="AA"):
    obligors = {"obligor_id": ["a", "b"], "pd": 0.02, "asset_correlation": correlation}
    obligors |= {"exposure_class": "retail_other", "sector": list(sectors)}
    loans = {"as_of": "2024-03-28", "exposure_id": ["1", "2"], "obligor_id": ["a", "b"], "drawn": 1}
    risk = call(obligor_risk, obligors=obligors, exposures=loans)["obligor_risk"]
    return {"obligor_risk": risk, "exposures": loans}


def test_with_no_correlation_the_forecast_is_binomial():
    tables = call(loss_backtests, pd_outcomes=outcomes([8, 19, 11]), **book(0.0))
    rows = tables["loss_outcomes"].query("confidence == 0.99")
    var = binom.ppf(0.99, 500, 0.02)
    assert (list(rows["var"]), list(rows.exceeded)) == ([var] * 3, [False, True, False])
    assert rows.chance.to_numpy() == approx(binom.sf(var, 500, 0.02))
    assert rows.p_value.to_numpy() == approx(binom.sf([7, 18, 10], 500, 0.02))
    light = tables["loss_tests"].query("test == 'traffic_light' and confidence == 0.99").iloc[0]
    assert (light.periods, light.exceptions, light.light) == (3, 1, "amber")


@pytest.mark.parametrize(
    ("models", "sectors", "correlation"),
    [
        (["simulation_default"], "AB", 0.15),
        (["simulation_default"], "AA", 0.2),
        (["vasicek"], "AB", 0.2),
    ],
)
def test_a_simulation_over_sectors_is_credited_only_with_the_correlation_it_has(
    models, sectors, correlation
):
    # Two random names share a sector half the time, and else their factors correlate at 0.5.
    settings = {"portfolio": {"models": models}}
    tables = call(
        loss_backtests, settings=settings, pd_outcomes=outcomes([8]), **book(0.2, sectors)
    )
    assert tables["loss_outcomes"].asset_correlation.to_numpy() == approx(correlation, abs=1e-6)


def test_defaults_far_above_the_forecast_fail_every_test():
    tests = call(loss_backtests, pd_outcomes=outcomes([70, 90, 80]), **book(0.05))["loss_tests"]
    assert set(tests.light.dropna()) == {"red"} and len(tests) == 9


def test_a_segment_unknown_to_the_book_takes_basels_correlation_and_says_so():
    tables = call(loss_backtests, pd_outcomes=outcomes([8], "Shipping"), **book(0.0))
    # Basel's corporate formula at a PD of 2%
    assert tables["loss_outcomes"].asset_correlation.to_numpy() == approx(0.16415, abs=1e-5)
    assert list(tables["fallbacks"].subject) == ["default_counts: Shipping"]


def test_a_scorecards_sample_is_not_a_cohort():
    with pytest.raises(Skip):
        call(loss_backtests, pd_outcomes=outcomes([8], source="scorecard_history"))


def test_delivered_forecasts_are_tested_up_to_the_runs_date(tmp_path):
    losses = {2020: 101, 2021: 100, 2022: 150, 2023: 120, 2024: 999}
    rows = "".join(f"{y}-12-31,{y - 1}-12-31,0.99,100,{loss}\n" for y, loss in losses.items())
    result = run(project(tmp_path, loss_history=HEADER + rows))
    light = result.table("loss_tests").query("test == 'traffic_light'").iloc[0]
    assert (light.periods, light.exceptions, light.light) == (4, 3, "red")
    assert light.p_value == approx(binom.sf(2, 4, 0.01))
    assert "the red zone" in "".join(result.table("checks").message.dropna())


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2023-06-30,2022-06-30,0.99,9,1\n2023-12-31,2022-12-31,0.99,9,1\n", "shares 181 days"),
        ("2023-12-31,2022-12-31,99,9,1\n", "confidence is 99"),
        ("2022-12-31,2023-12-31,0.99,9,1\n", "is not before"),
        ("2023-12-31,2022-12-31,0.99,-9,-1\n", "as positive amounts"),
    ],
)
def test_a_doubtful_history_refuses_the_run(tmp_path, rows, message):
    result = run(project(tmp_path, loss_history=HEADER + rows))
    assert result.status == "refused" and message in result.message


@pytest.mark.parametrize(
    ("obligors", "years", "said"),
    [(10**9, 1, "a year with 1,000,000,000 obligors"), (10**4, 20, "portfolios is 5,000. Over 20")],
)
def test_a_backtest_that_memory_cannot_hold_is_refused(obligors, years, said):
    settings = {"loss_backtests": {"portfolios": 5000, "portfolio_size": 5000}}
    cohorts = outcomes([8] * years) | {"obligors": obligors}
    with pytest.raises(DataError, match=f"{said}.* raise max_memory_gb"):
        call(loss_backtests, settings=settings, pd_outcomes=cohorts, **book(0.1))
