import numpy as np
import pandas as pd
import pytest
from pytest import approx

from lossbook.core.errors import SettingsError
from lossbook.tasks.backtests.stages.pds import pd_outcomes, pd_tests
from lossbook.tasks.scoring.stages.scorecard import scorecard
from support.market_truths import scored_cases
from support.stages import call, warnings_of


def cases(characteristics, defaulted=None):
    segments = characteristics.astype("str").to_json(orient="records", lines=True).splitlines()
    return {
        "obligor_id": characteristics.index.astype(str),
        "segments": segments,
        "defaulted": defaulted,
    }


BINS, DEFAULTED = scored_cases(np.random.default_rng(1))
PAST = pd.DataFrame({"age": 10 * BINS[:, 0], "home": np.array(list("abcd"))[BINS[:, 1]], "flat": 1})
TODAY = pd.DataFrame({"age": [0, 35, 0], "home": ["d", "a", "new"]})


def run(today=TODAY, past=PAST, matrix=(), **settings):
    return call(
        scorecard,
        settings={"scorecard": settings},
        scorecard_history=cases(past, DEFAULTED[: len(past)]),
        scorecard_inputs=cases(today),
        transition_matrices=matrix,
    )


def test_a_score_is_the_sum_of_its_published_points():
    tables = run()
    points = tables["scorecard_bins"].set_index("bin")["points"]
    base, scored = tables["scorecard_fit"]["base_points"].item(), tables["scorecard_pds"]
    young = base + points["(-inf, 0]"]
    assert scored["score"].tolist() == approx(
        [young + points["d"], base + points["(20, inf]"] + points["a"], young]
    )
    odds = (1 - scored["pd"]) / scored["pd"]
    assert odds.tolist() == approx(50 * 2 ** ((scored["score"] - 600) / 20))
    assert tables["pd_curves"]["cumulative_pd"].tolist() == approx(scored["pd"])
    assert tables["fallbacks"]["subject"].tolist() == ["flat", "home"]


def test_grades_come_from_the_master_scale_or_else_the_matrix():
    labels = {"estimator": "duration", "adjusted": True, "horizon_years": 1, "to_rating": "D"}
    matrix = labels | {"from_rating": ["B", "CCC", "D"], "probability": [0.04, 0.25, 1]}
    assert run(matrix=matrix)["scorecard_pds"]["rating"].tolist() == ["B", "CCC", "B"]
    own = run(matrix=matrix, master_scale={"A": 0.04, "BB": 0.25})
    assert own["scorecard_pds"]["rating"].tolist() == ["A", "BB", "A"]
    with pytest.raises(SettingsError, match="master_scale names Z"):
        run(master_scale={"Z": 0.1})


def test_nobody_is_scored_from_a_thin_history_or_without_a_characteristic():
    assert set(run(past=PAST[:100])) == {"fallbacks", "scorecard_characteristics"}
    tables = run(TODAY.rename(columns={"age": "Age"}))
    assert "scorecard_pds" not in tables
    assert "age" in tables["fallbacks"]["subject"].tolist()


def test_the_german_loans(public_data):
    loans = pd.read_csv(public_data / "loans/german.data", sep=" ", header=None)
    history = cases(loans.iloc[:, :20], loans[20] == 2)
    settings = {"scorecard": {"default_rate": 0.05}}
    tables = call(scorecard, settings=settings, scorecard_history=history, scorecard_inputs=history)
    fit = tables["scorecard_fit"].iloc[0]
    assert 0.74 < fit["auc_lower"] < fit["auc_upper"] < fit["fitted_auc"]
    by_outcome = tables["scorecard_pds"]["pd"].groupby(loans[20]).mean()
    assert 0.95 * by_outcome[1] + 0.05 * by_outcome[2] == approx(0.05)


def test_a_change_of_unit_or_spelling_shows_in_its_characteristic():
    today = PAST.assign(
        age=PAST["age"] * 12, flat=np.resize(["0,45", "1,200", "5%", "x1"], len(PAST))
    )
    rows = run(today)["scorecard_characteristics"].set_index("characteristic")
    assert rows.loc["home", "stability"] == 0
    assert rows.loc["age", "stability"] > 0.25
    assert rows["unread_numbers"].to_dict() == {"age": 0, "flat": 0.75 * len(PAST), "home": 0}


def backtest(dates, defaulted):
    history = cases(PAST, defaulted) | {"date": pd.to_datetime(np.resize(dates, len(PAST)))}
    return call(pd_outcomes, scorecard_history=history)["pd_outcomes"]


def test_each_year_is_scored_by_a_card_that_never_saw_it():
    dates, later = ["2022-12-31", "2023-12-31"], np.arange(len(PAST)) % 2 == 1
    honest, reversed_ = backtest(dates, DEFAULTED), backtest(dates, DEFAULTED ^ later)
    assert honest["obligors"].sum() == later.sum()
    assert honest["defaults"].sum() == DEFAULTED[later].sum()
    assert reversed_["pd"].tolist() == honest["pd"].tolist()

    def lights(outcomes):
        tests = call(pd_tests, pd_outcomes=outcomes)["pd_tests"]
        return tests.set_index("test")["light"][["hosmer_lemeshow", "auc"]].tolist()

    assert "red" not in lights(honest)
    assert lights(reversed_) == ["red", "red"]


def test_an_outcome_that_came_after_a_case_began_does_not_score_it():
    outcomes = backtest(["2021-12-31", "2022-12-31", "2023-06-30"], DEFAULTED)
    changed = backtest(
        ["2021-12-31", "2022-12-31", "2023-06-30"], DEFAULTED ^ (np.arange(len(PAST)) % 3 == 1)
    )
    assert outcomes["year_end"].nunique() == 2
    tests = call(pd_tests, pd_outcomes=outcomes)["pd_tests"]
    assert "population_stability" not in set(tests["test"])
    assert changed["pd"].tolist() == outcomes["pd"].tolist()


def bureau(code, today, codes=60, **settings):
    """Half of those with no record default, and one in 20 of the 600 with a score."""
    past = pd.DataFrame({"bureau": [code] * codes + list(range(500, 800)) * 2})
    defaulted = [n % 2 == 0 for n in range(codes)] + [n % 20 == 0 for n in range(600)]
    return call(
        scorecard,
        settings={"scorecard": settings},
        scorecard_history=cases(past, defaulted),
        scorecard_inputs=cases(pd.DataFrame({"bureau": today})),
    )


@pytest.mark.parametrize("code", [-9999, 999, 0, -1])
def test_a_code_that_is_plain_to_see_has_a_bin_of_its_own(code):
    tables = bureau(code, [f"{code}.0", "505", "799"])
    assert tables["scorecard_pds"]["pd"].tolist() == approx([0.5, 0.05, 0.05], rel=0.1)
    assert tables["scorecard_bins"].set_index("bin")["cases"][str(code)] == 60
    assert tables["fallbacks"].set_index("setting")["effect"]["scorecard.special_codes"] == 60


def test_the_settings_name_a_code_that_hides_or_deny_one_that_shows():
    named = bureau(499, [499, 505], special_codes={"bureau": [499]})
    assert named["scorecard_pds"]["pd"].tolist() == approx([0.5, 0.05], rel=0.1)
    for settings in ({"special_codes": {"bureau": []}}, {"find_special_codes": False}):
        assert bureau(-9999, [-9999, 505], **settings)["scorecard_pds"]["pd"].nunique() == 1
    with pytest.raises(SettingsError, match="Did you mean bureau"):
        bureau(499, [499], special_codes={"buro": [499]})


def test_a_code_that_the_history_lacks_is_no_low_score():
    notes = bureau(0, [-9999, 480], codes=0)["fallbacks"]
    assert notes.query("subject == 'bureau'")["effect"].item() == 1


def test_a_card_with_few_defaults_for_each_characteristic_draws_a_warning():
    assert not warnings_of(bureau(0, [505]))
    [warning] = warnings_of(bureau(0, [505], defaults_per_characteristic=61)).values()
    assert "60 cases of the rarer outcome for 1 characteristic" in warning
