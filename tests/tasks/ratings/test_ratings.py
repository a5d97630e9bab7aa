from datetime import date

import pandas as pd
import pytest
from pytest import approx

from lossbook.core.errors import ModelError
from lossbook.tasks.engine.stage import Skip
from lossbook.tasks.ratings.stages.transitions import obligor_ratings, transitions
from support.rated_books import AS_OF, cyclical_ratings
from support.stages import call, warnings_of

TEN_IN_A = [f"{name} 2020-01-01 A" for name in range(10)]
SUPPLIED = {
    "from_rating": ["A"] * 3 + ["B"] * 3,
    "to_rating": ["A", "B", "D"] * 2,
    "probability": [0.9, 0.1, 0, 0.1, 0.8, 0.1],
}


def run(stage, actions=(), matrix=(), **settings):
    rows = pd.DataFrame([a.split() for a in actions], columns=["obligor_id", "date", "rating"])
    return call(
        stage,
        as_of=date(2021, 12, 31),
        settings={"ratings": {"scale": ["A", "B", "D"], "history_years": 1} | settings},
        ratings=rows.assign(date=pd.to_datetime(rows["date"])),
        transition_matrix=matrix,
    )


def one_year(tables, adjusted):
    cells = tables["transition_matrices"].query("horizon_years == 1 and adjusted == @adjusted")
    return cells.set_index(["from_rating", "to_rating"])["probability"]


def test_each_obligor_has_its_latest_grade():
    actions = ["x 2020-01-01 A", "x 2021-01-01 NR", "y 2021-02-01 SD", "z 2021-03-01 b"]
    table = run(obligor_ratings, actions)["obligor_ratings"]
    assert list(table["rating"].fillna("-")) == ["-", "D", "B"]
    assert list(table["defaulted"]) == [False, True, False]


def test_a_cohort_publishes_its_withdrawals_and_names_its_fallback():
    actions = [*TEN_IN_A, "0 2021-03-14 D", "1 2021-03-14 NR", "2 2021-03-14 NR"]
    tables = run(transitions, actions, estimator="cohort")
    assert one_year(tables, False)["A", "D"] == 1 / 8
    assert list(tables["transition_counts"].query("from_rating == 'A'").transitions) == [7, 0, 1, 2]
    fallback = tables["fallbacks"].query("setting == 'ratings.unobserved_grade'")
    assert list(fallback["subject"]) == ["B"]


def test_a_grade_with_no_default_takes_the_minimum_and_the_repair_error_is_published():
    tables = run(transitions, matrix=SUPPLIED, generator_repair="diagonal", minimum_pd=1e-9)
    assert one_year(tables, False)["A", "D"] == 0
    assert one_year(tables, True)["A", "D"] == 1e-9
    effects = tables["fallbacks"].set_index("setting")["effect"]
    assert effects["ratings.generator_repair"] == approx(0.005917, abs=5e-7)


def test_a_history_with_no_default_gives_way_to_the_supplied_matrix():
    tables = run(transitions, TEN_IN_A, SUPPLIED)
    assert one_year(tables, True)["B", "D"] == approx(0.1)


def test_with_nothing_to_estimate_from_the_stage_is_skipped():
    with pytest.raises(Skip):
        run(transitions, ["x 2021-12-31 A"])


def test_asking_for_a_matrix_that_was_not_supplied_is_refused():
    with pytest.raises(ModelError, match="no transition_matrix"):
        run(transitions, TEN_IN_A, estimator="supplied")


def effects(tables, setting):
    rows = tables["fallbacks"].query("setting == @setting")
    return dict(zip(rows.subject, rows.effect, strict=True))


def test_the_withdrawals_are_counted_and_their_policy_named():
    tables = run(obligor_ratings, [*TEN_IN_A, "1 2021-03-14 NR", "2 2021-03-14 NR"])
    assert effects(tables, "ratings.withdrawals") == {"rating history": 2}
    assert "censor" in tables["fallbacks"].treatment.item()
    assert list(tables["yearly_migrations"].obligors) == [8, 2]


def test_a_rating_that_is_not_reviewed_lapses():
    actions = ["x 2020-03-14 A", "y 2020-03-14 A", "y 2021-03-14 A"]
    table = run(obligor_ratings, actions, lapse_years=1)["obligor_ratings"]
    assert list(table.rating.fillna("-")) == ["-", "A"]
    counts = run(transitions, actions, lapse_years=1)["transition_counts"]
    assert counts.years_at_risk[0] == approx(1.2)


def test_a_history_that_has_gone_quiet_is_named():
    tables = run(transitions, [*TEN_IN_A, "0 2020-12-01 D"], history_years=2)
    assert effects(tables, "ratings.lapse_years") == {"rating history": 395}


def test_estimators_and_a_supplied_matrix_are_published_side_by_side():
    actions = [*TEN_IN_A, *(f"{name} 2021-03-14 D" for name in range(5))]
    tables = run(transitions, actions, SUPPLIED, compare_with=["cohort", "aalen_johansen", "em"])
    cells = tables["transition_matrices"].query("from_rating == 'A' and to_rating == 'D'")
    raw = cells.query("horizon_years == 1 and not adjusted").set_index("estimator")
    assert list(raw.probability[["cohort", "aalen_johansen", "em"]]) == approx([0.5] * 3, abs=1e-4)
    assert list(raw.index[raw.lower.isna()]) == ["supplied"]
    assert set(cells.query("adjusted").estimator) == {"duration"}
    assert cells.query("adjusted or horizon_years > 1").lower.isna().all()


def test_a_history_with_a_stray_default_gives_way_unless_it_is_shrunk():
    actions = [*TEN_IN_A, "0 2021-03-14 D"]
    assert effects(run(transitions, actions, SUPPLIED), "ratings.fewest_defaults") == {
        "duration": 1
    }
    tables = run(transitions, actions, SUPPLIED, estimator="cohort", shrinkage_years=30)
    assert list(tables["grade_pds"].pd) == approx([1 / 40, 0.1])
    assert effects(tables, "ratings.shrinkage_years") == {"A": 0.75, "B": 1}
    assert effects(tables, "ratings.unobserved_grade") == {}


def test_a_history_with_no_default_gives_pds_only_by_its_bounds():
    assert "pd_curves" not in run(transitions, TEN_IN_A)
    tables, bound = run(transitions, TEN_IN_A, low_default_pds="upper_bound"), 1 - 0.25**0.1
    assert list(tables["pd_curves"].query("horizon_years == 1").cumulative_pd) == approx(
        [bound] * 2
    )
    assert effects(tables, "ratings.low_default_pds") == approx({"A": bound, "B": bound})
    assert list(tables["grade_pds"].raw_pd) == [0, 0]


def test_a_supplied_matrix_is_diagnosed_and_each_repair_has_its_error():
    tables = run(transitions, matrix=SUPPLIED)
    holds = tables["embeddability"].query("not adjusted").set_index("condition").holds
    assert set(holds.index[~holds]) == {
        "no_reachable_cell_is_zero",
        "logarithm_has_no_negative_rate",
    }
    repairs = tables["generator_repairs"].query("not adjusted").set_index("repair")
    assert repairs.max_error["diagonal"] == approx(0.005917, abs=5e-7)
    assert list(repairs.index[repairs.used]) == ["weighted"]


def test_a_matrix_as_moodys_prints_it_names_what_was_merged_and_shared_out():
    rows = {"Baa": [0.9, 0, 0, 0, 0.1], "Caa": [0, 0.7, 0.1, 0.2, 0], "Ca-C": [0, 0, 0.6, 0.4, 0]}
    square = pd.DataFrame(rows, pd.Index(["Baa", "Caa", "Ca-C", "Default", "WR"], name="to_rating"))
    cells = square.melt(var_name="from_rating", value_name="probability", ignore_index=False)
    tables = run(transitions, matrix=cells.reset_index(), scale=["BBB", "CCC", "D"])
    assert one_year(tables, False)["CCC", "D"] == approx(0.3)
    assert effects(tables, "ratings.scale") == {"CCC": 2}
    assert effects(tables, "ratings.not_rated") == {"Baa": 0.1}


def test_shrinking_towards_nothing_is_refused():
    with pytest.raises(ModelError, match="shrinkage_years is set"):
        run(transitions, TEN_IN_A, shrinkage_years=10)


def test_a_grade_with_few_obligor_years_warns_unless_it_borrows_enough():
    actions = [f"{name} 2020-01-01 {'B' if name < 8 else 'A'}" for name in range(48)]
    actions += ["0 2021-12-31 D"]
    [(key, warning)] = warnings_of(run(transitions, actions)).items()
    assert key == ("ratings.minimum_obligor_years", "B")
    assert "8 obligor-years, and ratings.minimum_obligor_years is 30" in warning
    assert not warnings_of(run(transitions, actions, SUPPLIED, shrinkage_years=22))


def test_histories_that_simply_end_draw_a_warning_that_names_the_setting():
    # Six names are reviewed each year. Three are last seen in 2017, and one defaults.
    reviews = [f"{name} {year}-12-31 A" for name in range(6) for year in range(2015, 2022)]
    reviews[-1] = "5 2021-12-31 D"
    ended = [row for row in reviews if row[0] > "2" or row[2:6] < "2018"]
    key = ("ratings.lapse_years", "histories that end")
    warning = warnings_of(run(transitions, ended, history_years=6))[key]
    assert warning.startswith("3 ratings have had no action for over 1.5 years")
    assert "set ratings.lapse_years" in warning
    withdrawn = [*ended, *(f"{name} 2018-06-30 NR" for name in range(3))]
    for actions, settings in ((reviews, {}), (withdrawn, {}), (ended, {"lapse_years": 1.1})):
        assert key not in warnings_of(run(transitions, actions, history_years=6, **settings))


def test_a_history_of_changes_alone_is_not_taken_to_have_ended():
    tables = call(transitions, as_of=AS_OF, ratings=cyclical_ratings())
    assert not warnings_of(tables)
    stopped = call(transitions, as_of=date(2025, 3, 31), ratings=cyclical_ratings())
    assert "456 days" in warnings_of(stopped)["ratings.lapse_years", "rating history"]


@pytest.mark.parametrize("day", [27, 28, 29, 30, 31])
def test_each_cohort_holds_one_review_when_reviews_fall_on_the_last_weekday(day):
    reviews = pd.date_range("2010", f"2024-12-{day}", freq="BYE")
    actions = {"obligor_id": "x", "date": reviews, "rating": ["A", "BBB"] * 8}
    actions["rating"] = actions["rating"][: len(reviews)]
    settings = {"ratings": {"history_years": 12}}
    tables = call(obligor_ratings, as_of=date(2024, 12, day), settings=settings, ratings=actions)
    assert tables["yearly_migrations"].query("from_rating != to_rating").obligors.sum() == 12


def test_a_grade_that_is_held_today_but_in_no_cohort_draws_a_warning():
    actions = [f"{name} 2020-01-01 A" for name in range(40)] + ["0 2021-12-31 D"]
    assert not warnings_of(run(transitions, actions, estimator="cohort"))
    [warning] = warnings_of(run(transitions, [*actions, "1 2021-06-30 B"], estimator="cohort"))
    assert warning == ("ratings.minimum_obligor_years", "B")
