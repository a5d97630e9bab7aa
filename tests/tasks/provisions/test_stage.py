import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import norm

from lossbook.core.errors import ModelError
from lossbook.tasks.provisions.stages import provisions
from support.books import complete
from support.projects import MONDAY, project, query, run
from support.provisions import (
    TODAY,
    book_of,
    cyclical,
    effects,
    factor_scenarios,
    in_years,
    long_run,
    provide,
)
from support.rated_books import AS_OF
from support.stages import call

STEADY = {"pd": 0.02, "origination_pd": 0.02}
GRADES = ["AAA", "AA", "A", "BBB", "BB", "B", "CCC"]


def published(source, grade, *horizons):
    curves = cyclical()["pd_curves"].set_index(["source", "subject", "horizon_years"])
    return np.array([curves["cumulative_pd"][source, grade, years] for years in horizons])


def test_the_smallest_project_is_provided_for_and_says_what_it_assumed(tmp_path):
    assert run(project(tmp_path), MONDAY, catalog=True).status == "published"
    # Corporate LGD of 40%, a life of 2.5 years, no discounting and no origination to compare with.
    lifetime = 0.4 * 200 * (1 - 0.98**2.5)
    found = query(
        tmp_path, "SELECT stage, stage_reason, ecl FROM published.ecl ORDER BY exposure_id"
    )
    assert found[1] == (2, "origination_unknown", approx(lifetime))
    noted = query(tmp_path, "SELECT setting FROM published.fallbacks WHERE stage = 'provisions'")
    assert {setting for (setting,) in noted} == {
        "exposures.maturity_years",
        "exposures.supervisory_lgd",
        "provisions.effective_rate",
        "provisions.scenario_weights",
        "provisions.unknown_origination_stage",
    }


def test_each_stage_takes_its_own_horizon_and_cecl_always_the_lifetime():
    late = {"obligor_id": "late", "undrawn": 40, "ccf": 0.5}
    loans = [STEADY, STEADY | {"watch_list": True}, STEADY | {"days_past_due": 31}]
    loans += [STEADY | late | {"days_past_due": 91, "best_estimate_loss": 0.7}, STEADY | late]
    ecl, lifetime = provide(loans)["ecl"], 50 * (1 - 0.98**5)
    assert list(ecl.stage) == [1, 2, 2, 3, 3]
    assert list(ecl.stage_reason[3:]) == ["past_due_default", "obligor_in_default"]
    assert list(ecl.ecl) == approx([1, lifetime, lifetime, 84, 60])
    cecl = provide(loans, {"provisions": {"standard": "cecl"}})["ecl"]
    assert list(cecl.ecl) == approx([lifetime, lifetime, lifetime, 84, 60])


def test_the_discount_rate_is_the_effective_rate_or_the_coupon_or_the_setting():
    loan = STEADY | {"maturity_date": in_years(2), "watch_list": True}
    loans = [loan | {"effective_rate": 0.1, "coupon": 0.05}, loan | {"coupon": 0.05}, loan]
    tables = provide(loans, {"provisions": {"payments_a_year": 1, "effective_rate": 0.02}})
    assert list(tables["ecl"].ecl) == approx([1 + 0.98 / 1.1, 1 + 0.98 / 1.05, 1 + 0.98 / 1.02])
    assert effects(tables)["provisions.effective_rate"] == approx(1 + 0.98 / 1.02)


def test_amounts_are_converted_and_only_the_drawn_part_is_prepaid():
    loan = STEADY | {"maturity_date": in_years(2), "currency": "EUR", "undrawn": 50, "ccf": 0.4}
    fx = [{"date": TODAY, "currency": "EUR", "rate": 2.0}]
    settings = {"provisions": {"payments_a_year": 1, "prepayment_rate": 0.25}}
    ecl = provide([loan, loan | {"prepayment_rate": 0}], settings, fx_rates=fx)["ecl"]
    assert list(ecl.lifetime_ecl) == approx([2.4 + 0.98 * 1.9, 2.4 + 0.98 * 2.4])


def test_a_balance_past_its_maturity_is_past_due_and_does_not_go_free():
    loans = [STEADY | {"amortisation": "linear"} for _ in range(4)]
    for loan, days in zip(loans, (0, 30, 31, 400), strict=True):
        loan["maturity_date"] = TODAY - pd.Timedelta(days=days)
    tables = provide(loans)
    assert (list(tables["ecl"].stage), list(tables["ecl"].ecl)) == ([1, 1, 2, 2], approx([1] * 4))
    assert effects(tables)["provisions.overdue_life_years"] == approx(4)


def test_a_perpetual_bond_ends_at_the_longest_life():
    tables = provide([{"pd": 0.02, "maturity_date": pd.Timestamp("9999-12-31")}])
    assert effects(tables)["provisions.maximum_life_years"] == approx(50 * (1 - 0.98**100))


def test_no_downturn_lgd_and_no_regulatory_floor_enters():
    estimate = {"segment": ["senior"], "usable": True, "lgd": 0.3, "downturn_lgd": 0.6}
    tables = provide(
        [{"pd": 0.0001, "origination_pd": 0.0001}],
        {"exposures": {"lgd_sources": ["downturn"]}},
        lgd_estimates=complete("lgd_estimates", estimate),
    )
    assert tables["ecl"].ecl[0] == approx(100 * 0.3 * 0.0001)
    assert effects(tables)["exposures.lgd_sources"] == approx(0.003)


@pytest.mark.parametrize(("tables", "source"), [(long_run, "rating"), (cyclical, "point_in_time")])
def test_a_rated_loan_follows_the_published_curve(tables, source):
    ecl = provide([{"rating": grade} for grade in GRADES], **tables())["ecl"]
    expected = 50 * np.array([published(source, grade, 1, 5) for grade in GRADES])
    assert ecl[["twelve_month_ecl", "lifetime_ecl"]].to_numpy() == approx(expected, rel=1e-9)


def test_a_pd_that_is_point_in_time_already_is_not_shifted_twice():
    settings = {"obligors": {"pd_sources": ["point_in_time"]}}
    ecl = provide([{"rating": "BB"}], settings, **cyclical())["ecl"]
    assert ecl.lifetime_pd[0] == approx(published("point_in_time", "BB", 5)[0], rel=1e-9)


def test_origination_is_the_pd_then_the_rating_then_the_history():
    history = [("O0", -9, "AAA"), ("O1", -9, "AAA"), ("O2", -3, "Baa2"), ("O2", -2.99, "B")]
    history += [("O3", -2.99, "A"), ("O4", -9, "A"), ("O4", -4, "NR"), ("O5", -4, "D")]
    ratings = [{"obligor_id": o, "date": in_years(y), "rating": r} for o, y, r in history]
    loan = {"rating": "B", "origination_date": in_years(-3)}
    loans = [loan | {"origination_pd": 0.2, "origination_rating": "A"}]
    loans += [loan | {"origination_rating": "B2"}, *[loan] * 5]
    ecl = provide(loans, ratings=ratings, **long_run())["ecl"]
    assert list(ecl.origination_source[:3]) == [
        "origination_pd",
        "origination_rating",
        "rating_history",
    ]
    assert list(ecl.origination_rating[1:3]) == ["B", "BBB"]
    assert list(ecl.stage_reason) == [
        *["no_significant_increase"] * 2,
        "pd_increase",
        *["origination_unknown"] * 2,
        "impaired_at_origination",
        "origination_unknown",
    ]


def test_the_pd_at_origination_is_the_forward_pd_over_the_life_that_remains():
    loan = {"rating": "BB", "origination_date": in_years(-3)}
    same = {"origination_pd": published("rating", "BBB", 1)[0]}
    ecl = provide([loan | {"origination_rating": "BBB"}, loan | same], **long_run())["ecl"]
    (by_3, by_8), (now,) = published("rating", "BBB", 3, 8), published("rating", "BB", 5)
    forward = (by_8 - by_3) / (1 - by_3)
    assert list(ecl.origination_lifetime_pd) == approx([forward, forward])
    assert ecl.pd_ratio[0] == approx(np.log(1 - now) / np.log(1 - forward))


def test_an_own_pd_is_compared_with_a_constant_hazard():
    loan = {"pd": 0.05, "origination_date": in_years(-3), "origination_rating": "BB"}
    ecl = provide([loan], **long_run())["ecl"]
    assert ecl.origination_lifetime_pd[0] == approx(1 - (1 - published("rating", "BB", 1)[0]) ** 5)


def test_an_obligor_s_own_curve_is_used_and_lends_its_slope_to_the_comparison():
    curve = {"source": "merton", "subject": "O0", "horizon_years": [1.0, 5.0]}
    curves = pd.concat(
        [cyclical()["pd_curves"], pd.DataFrame(curve | {"cumulative_pd": [0.01, 0.3]})]
    )
    settings = {"obligors": {"pd_sources": ["merton"]}}
    tables = provide([{"origination_pd": 0.01}], settings, **cyclical() | {"pd_curves": curves})
    row = tables["ecl"].iloc[0]
    assert (row.curve, row.lifetime_ecl, row.pd_ratio) == ("unshifted", approx(15), approx(1))
    assert effects(tables)["provisions.unshifted_sources"] == approx(0.5)


def test_a_fallback_pd_shows_no_fall_in_risk():
    assert provide([{"origination_pd": 0.2}])["ecl"].stage_reason[0] == "origination_unknown"


@pytest.mark.parametrize("weighted", [False, True])
def test_a_loan_granted_today_in_a_downturn_shows_no_rise(weighted):
    new = {"origination_date": TODAY, "maturity_date": in_years(2.7)}
    loans = [new | {"rating": grade, "origination_rating": grade} for grade in GRADES[3:]]
    loans += [new | STEADY, new | STEADY | {"origination_date": in_years(-9)}]
    weights = {"date": in_years(-0.1), "scenario": ["bad", "worse"], "weight": 0.5}
    feeds = {"scenarios": factor_scenarios(bad=[-2], worse=[-3, -3]), "scenario_weights": weights}
    ratios = provide(loans, **cyclical(), **(feeds if weighted else {}))["ecl"].pd_ratio
    assert list(ratios[:-1]) == approx([1] * 5, rel=1e-9)
    assert ratios.iloc[-1] > 1.2


def test_a_downgrade_or_a_multiple_of_the_pd_moves_stage_and_loss():
    rated = {"rating": "BB", "origination_rating": "BB", "origination_date": TODAY}
    book = book_of([rated, rated, STEADY], **long_run())
    (bb, bb_life), (b, b_life) = published("rating", "BB", 1, 5), published("rating", "B", 1, 5)
    assert list(call(provisions, as_of=AS_OF, **book)["ecl"].stage) == [1, 1, 1]
    shocked = book["obligor_risk"].assign(rating=["B", "BB", None], pd=[b, 3 * bb, 0.06])
    for settings in ({}, {"cycle": {"correlation": 0.1}}):
        tables = book | {"obligor_risk": shocked}
        ecl = call(provisions, as_of=AS_OF, settings=settings, **tables)["ecl"]
        tripled = 1 - (1 - bb_life) ** (np.log(1 - 3 * bb) / np.log(1 - bb))
        assert list(ecl.stage_reason) == ["pd_increase"] * 3
        assert list(ecl.ecl / 50) == approx([b_life, tripled, 1 - 0.94**5])


def test_scenarios_are_weighted_revert_and_are_each_published():
    loan = STEADY | {"asset_correlation": 0.2, "maturity_date": in_years(3)}
    weights = {"good": 0.9, "bad": 0.1}
    settings = {"provisions": {"scenario_weights": weights, "reversion_years": 1}}
    tables = provide([loan], settings, scenarios=factor_scenarios(good=[1], bad=[-3], unused=[-9]))

    def pds(z):
        first = norm.cdf((norm.ppf(0.02) - np.sqrt(0.2) * z) / np.sqrt(0.8))
        second = norm.cdf((norm.ppf(0.02) - np.sqrt(0.2) * z / 2) / np.sqrt(1 - 0.2 / 4))
        return 50 * np.array([first, 1 - (1 - first) * (1 - second) * 0.98])

    horizons, each = ["twelve_month_ecl", "lifetime_ecl"], np.array([pds(-3), pds(1)])
    assert tables["scenario_ecl"][horizons].to_numpy() == approx(each)
    assert tables["exposure_scenario_ecl"][horizons].to_numpy() == approx(each)
    assert tables["ecl"][horizons].to_numpy()[0] == approx([0.1, 0.9] @ each)
    assert list(tables["scenario_ecl"].model_ecl) == approx(each[:, 0])
    assert list(tables["scenario_ecl"].standalone_ecl) == approx([each[0, 1], each[1, 0]])
    assert list(tables["scenario_factors"].factor_mean) == approx([-3, -1.5, 1, 0.5])
    assert list(tables["scenario_factors"].basis[:2]) == ["forecast", "reversion"]
    assert "cycle.correlation" in effects(tables)


def test_a_scenario_is_followed_for_the_forecast_years_only():
    chosen = {"scenario_weights": {"bad": 1}, "forecast_years": 2, "reversion_years": 0}
    tables = provide([STEADY], {"provisions": chosen}, scenarios=factor_scenarios(bad=[-2] * 9))
    assert list(tables["scenario_factors"].year) == [1, 2]


@pytest.mark.parametrize(
    ("weights", "message"),
    [({"bad": 0.5}, r"add up to 0.5 \(bad 0.5\)"), ({"badd": 1}, "no badd .* Did you mean bad")],
)
def test_weights_that_cannot_be_right_are_refused(weights, message):
    settings = {"provisions": {"scenario_weights": weights}}
    with pytest.raises(ModelError, match=message):
        provide([STEADY], settings, scenarios=factor_scenarios(bad=[-1]))


def test_weights_in_the_settings_wait_for_the_first_issue():
    tables = provide([STEADY], {"provisions": {"scenario_weights": {"bad": 1}}})
    assert list(tables["scenario_ecl"].scenario) == ["long_run"]
    assert effects(tables)["provisions.scenario_weights"] == approx(1)


def test_the_order_of_the_rows_changes_no_bit():
    random = np.random.default_rng(3)
    loans = [
        {"rating": random.choice(GRADES), "origination_pd": random.uniform(0, 0.1)}
        | {"origination_date": in_years(-8 * random.random()), "amortisation": "annuity"}
        | {"maturity_date": in_years(20 * random.random()), "coupon": 0.05}
        for _ in range(60)
    ]
    book = book_of(loans, scenarios=factor_scenarios(a=[1, 0], b=[-2, -1]), **cyclical())
    shuffled = {
        name: pd.DataFrame(rows).sample(frac=1, random_state=1) for name, rows in book.items()
    }
    settings = {"provisions": {"scenario_weights": {"b": 0.3, "a": 0.7}}}
    first, second = (
        call(provisions, as_of=AS_OF, settings=settings, **tables)["ecl"].set_index("exposure_id")
        for tables in (book, shuffled)
    )
    assert first.sort_index().equals(second.sort_index())


def test_only_cecl_leaves_out_a_commitment_that_can_be_cancelled():
    line = STEADY | {"undrawn": 100, "ccf": 0.5, "maturity_date": in_years(1)}
    loans = [line | {"commitment_type": "cancellable"}, line]
    assert list(provide(loans)["ecl"].ecl) == approx([1.5, 1.5])
    tables = provide(loans, {"provisions": {"standard": "cecl"}})
    assert list(tables["ecl"].ecl) == approx([1, 1.5])
    assert effects(tables)["provisions.standard"] == 50


def test_a_supervisory_lgd_is_owned_up_to_even_if_collateral_lowers_it():
    cash = {
        "as_of": TODAY,
        "collateral_id": "C",
        "exposure_id": "L0",
        "collateral_type": "cash",
        "value": 50,
    }
    tables = provide([STEADY | {"lgd": None}], collateral=[cash])
    assert tables["ecl"].lgd[0] < 0.4
    assert effects(tables)["exposures.supervisory_lgd"] == approx(2 * tables["ecl"].lgd[0])
