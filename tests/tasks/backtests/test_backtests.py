from datetime import date

import pandas as pd
import pytest
from pydantic import ValidationError
from pytest import approx

from lossbook.core.settings import Settings
from lossbook.tasks.backtests.stages.pds import pd_outcomes, pd_tests
from lossbook.tasks.engine.stage import Skip
from lossbook.tasks.ratings.stages.transitions import transitions
from support.rated_books import AS_OF, cyclical_ratings, yearly_defaults
from support.stages import call


def lights_of(settings=None, **feeds):
    options = {"as_of": AS_OF, "settings": {"backtests": settings or {}}}
    return call(pd_tests, **options, **call(pd_outcomes, **options, **feeds))["pd_tests"]


def test_a_years_pds_are_those_that_a_run_at_its_start_would_have_published():
    actions, settings = cyclical_ratings(), {"ratings": {"half_life_years": 3}}
    outcomes = call(pd_outcomes, as_of=AS_OF, settings=settings, ratings=actions)["pd_outcomes"]
    known = actions[actions.date <= "2020-12-31"]
    then = call(transitions, as_of=date(2020, 12, 31), settings=settings, ratings=known)
    year = outcomes[outcomes.year_end == "2021-12-31"]
    assert list(year.pd) == list(then["grade_pds"].pd)
    assert year.defaults.sum() == len(actions[actions.date == "2021-06-30"].query("rating == 'D'"))
    assert outcomes.out_of_time.all()


def test_a_downturn_fails_the_tests_that_assume_independence_and_passes_the_one_that_does_not():
    tests = lights_of(ratings=cyclical_ratings())
    latest = tests[(tests.years == 1) & (tests.year_end == "2023-12-31")]
    lights = latest[latest.segment.fillna("B") == "B"].set_index("test").light
    assert set(lights[["binomial", "jeffreys", "hosmer_lemeshow", "brier_score"]]) == {"red"}
    assert lights["correlated_binomial"] != "red"
    assert set(lights[["auc", "accuracy_ratio", "population_stability"]]) == {"green"}
    assert "correlated_binomial" not in set(tests[tests.years == 5].test)


def test_the_lights_change_at_the_binomial_quantiles():
    # Saunders and Allen, chapter 12, note 1: of 250 at 1%, amber from 5 and red from 10.
    # Basel counts the probability of more than so many, which is the p-value of one more.
    counts = yearly_defaults([5, 6, 10, 11], obligors=250, pd=0.01)
    tests = lights_of({"red_p_value": 0.0001}, default_counts=counts)
    lights = tests.query("test == 'binomial' and years == 1").light
    assert list(lights) == ["green", "amber", "amber", "red"]


def test_no_default_never_counts_against_a_pd():
    tests = lights_of(default_counts=yearly_defaults([0], obligors=50, pd=1e-6)).set_index("test")
    assert tests.p_value["jeffreys"] < 0.01 and tests.light["jeffreys"] == "green"


def test_a_few_obligors_can_fail_a_test_but_never_pass_one():
    safe = yearly_defaults([0, 0], obligors=10, segment="safe", pd=0.01)
    risky = yearly_defaults([0, 4], obligors=10, segment="risky", pd=0.02)
    tables = call(pd_tests, **call(pd_outcomes, default_counts=pd.concat([safe, risky])))
    tests = tables["pd_tests"].query("years == 1").dropna(subset="light")
    assert "green" not in set(tests.light)
    assert set(tests.segment.dropna()) == {"risky"} and "auc" not in set(tests.test)
    named = tables["fallbacks"].groupby("setting").effect.agg(list).to_dict()
    assert named == {"backtests.minimum_obligors": [10, 10], "backtests.minimum_defaults": [0]}


def test_a_shift_in_the_population_and_a_reversed_ranking_are_red():
    safe = yearly_defaults([9, 9], obligors=[900, 100], segment="safe", pd=0.01)
    risky = yearly_defaults([0, 0], obligors=[100, 900], segment="risky", pd=0.1)
    tests = lights_of(default_counts=pd.concat([safe, risky])).query("years == 2").set_index("test")
    assert tests.value["population_stability"] == approx(3.5156, abs=1e-4)  # 1.6 ln 9
    assert tests.light["population_stability"] == tests.light["auc"] == "red"


def test_a_supplied_matrix_is_out_of_time_only_after_its_date():
    matrix = {"from_rating": "B", "to_rating": ["B", "D"], "probability": [0.95, 0.05]}
    outcomes = call(
        pd_outcomes,
        as_of=AS_OF,
        settings={"ratings": {"estimator": "supplied"}, "backtests": {"years": 3}},
        ratings=cyclical_ratings(),
        transition_matrix=matrix | {"date": "2021-12-31"},
    )["pd_outcomes"]
    assert list(outcomes.query("segment == 'B'").out_of_time) == [False, True, True]


def test_a_year_that_had_no_pds_is_named():
    tables = call(pd_outcomes, as_of=date(2005, 12, 31), ratings=cyclical_ratings())
    assert tables["fallbacks"].subject.item() == "the year to 2004-12-31"
    assert set(tables["pd_outcomes"].year_end.dt.year) == {2005}


def test_with_no_past_pds_the_stage_is_skipped():
    with pytest.raises(Skip):
        call(pd_outcomes, default_counts=yearly_defaults([1, 2]))


def test_red_must_lie_beyond_amber():
    with pytest.raises(ValidationError, match="beyond its amber"):
        Settings(backtests={"red_p_value": 0.1})
