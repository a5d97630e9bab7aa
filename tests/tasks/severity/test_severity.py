import numpy as np
import pandas as pd
import pytest
from pytest import approx

from lossbook.tasks.engine.stage import Skip
from lossbook.tasks.severity.stages import ccf_estimates, lgd_estimates
from support.stages import call, warnings_of

DEFAULT = {"default_id": "D", "date": "2021-01-01", "ead": 100.0, "closed_date": "2023-01-01"}
RECOVERY = {"default_id": "D", "date": "2023-01-01", "amount": 60.0, "cost": 5.0}


def run(defaults, recoveries, **severity):
    settings = {"severity": {"discount_rate": 0} | severity}
    return call(lgd_estimates, settings=settings, defaults=defaults, recoveries=recoveries)


def test_costs_and_time_both_add_to_the_loss():
    # Roncalli, section 3.3.2.1; then the same, two years' discount later
    assert run([DEFAULT], [RECOVERY])["workout_lgds"]["lgd"].item() == approx(0.45)
    tables = run([DEFAULT | {"discount_rate": 0.1}], [RECOVERY])
    estimate = tables["lgd_estimates"].iloc[0]
    assert estimate["lgd"] == approx(1 - 0.55 / 1.21)
    assert estimate["downturn_lgd"] == approx(estimate["lgd"] + 0.15)
    assert not estimate["usable"]


def test_a_workout_that_closes_after_the_run_is_open():
    tables = run([DEFAULT | {"closed_date": "2024-03-29"}], [RECOVERY])
    assert tables["lgd_estimates"]["open_workouts"].item() == 1


def test_cash_that_fits_no_default_is_counted_and_a_wrong_unit_is_left_out():
    defaults = [DEFAULT, DEFAULT | {"default_id": "THOUSANDS", "ead": 0.1}]
    others = [{"default_id": "THOUSANDS"}, {"default_id": "NOBODY"}, {"date": "2020-12-31"}]
    late = RECOVERY | {"date": "2023-06-01", "amount": 10.0, "cost": None}
    tables = run(defaults, [RECOVERY, late, *(RECOVERY | other for other in others)])
    assert tables["workout_lgds"]["lgd"].item() == approx(0.35)
    notes = tables["fallbacks"].query("setting == 'severity.maximum_recovery'")
    assert notes.set_index("subject")["effect"].to_dict() == approx(
        {"recoveries": 2, "THOUSANDS": 550}
    )


@pytest.mark.parametrize(
    ("years", "downturn", "basis"),
    [((), 0.7, "observed"), ((2016,), 0.5, "long_run"), ((2008,), 0.65, "add_on")],
)
def test_the_downturn_is_the_year_with_most_defaults_unless_it_is_set(years, downturn, basis):
    year = np.repeat([2016, 2017, 2018, 2019, 2020], [4, 4, 4, 4, 8])
    dates = [f"{y}-06-01" for y in year]
    cases = {"default_id": np.arange(24).astype(str), "date": dates}
    tables = run(
        cases | {"ead": 100.0, "closed_date": dates},
        cases | {"amount": np.where(year == 2020, 30.0, 60.0)},
        minimum_defaults=4,
        downturn_years=years,
    )
    estimate = tables["lgd_estimates"].iloc[0]
    assert estimate[["lgd", "downturn_lgd", "downturn_basis"]].tolist() == approx(
        [0.5, downturn, basis]
    )
    assert np.isnan(estimate["downturn_margin"]) == (basis == "add_on")
    assert estimate["alpha"] == approx(estimate["beta"])


def test_conversion_factors_are_floored_capped_and_shown_raw():
    defaults = DEFAULT | {
        "default_id": list("ABCD"),
        "ead": [75.0, 40, 120, 500],
        "drawn_before": [50.0, 50, 50, 99],
        "undrawn_before": [50.0, 50, 50, 1],
    }
    tables = call(ccf_estimates, defaults=defaults)
    # By hand: the ratios are 0.5, -0.2 and 1.4, and D had too little undrawn.
    estimate = tables["ccf_estimates"].iloc[0]
    assert estimate[["ccf", "raw_ccf", "floored", "capped"]].tolist() == approx(
        [0.5, 1.7 / 3, 1, 1]
    )
    named = tables["fallbacks"].set_index("setting")["effect"].to_dict()
    assert named == {"severity.minimum_undrawn_share": 1, "severity.minimum_defaults": 3}
    with pytest.raises(Skip):
        call(ccf_estimates, defaults=[DEFAULT])


def test_taiwanese_cardholders_draw_part_of_their_limit_before_default(public_data):
    cards = pd.read_csv(public_data / "loans/UCI_Credit_Card.csv")
    cards = cards[cards["default.payment.next.month"] == 1]
    drawn = cards["BILL_AMT6"].clip(lower=0)
    defaults = {
        "default_id": cards["ID"].astype(str),
        "date": "2005-10-31",
        "ead": cards["BILL_AMT1"].clip(lower=0),
        "drawn_before": drawn,
        "undrawn_before": (cards["LIMIT_BAL"] - drawn).clip(lower=0),
    }
    estimate = call(ccf_estimates, defaults=defaults)["ccf_estimates"].iloc[0]
    assert estimate["defaults"] > 5000
    assert 0 < estimate["pooled_ccf"] < estimate["lower"] < estimate["upper"] < 0.4


@pytest.mark.parametrize(
    ("years", "closed", "sources", "expected"),
    [
        (5, 20, ["calibrated"], []),
        (4, 20, ["calibrated"], ["severity.minimum_years"]),
        (5, 19, ["exposure", "downturn"], ["severity.minimum_defaults"]),
        (4, 19, ["exposure"], []),
    ],
)
def test_an_lgd_in_use_warns_of_few_years_or_few_closed_workouts(years, closed, sources, expected):
    defaults = [
        DEFAULT
        | {"default_id": str(n), "date": f"{2015 + n % years}-01-01"}
        | ({} if n < closed else {"closed_date": None})
        for n in range(25)
    ]
    tables = call(
        lgd_estimates,
        settings={"exposures": {"lgd_sources": sources}},
        defaults=defaults,
        recoveries=[RECOVERY | {"default_id": "0"}],
    )
    assert [setting for setting, _ in warnings_of(tables)] == expected
