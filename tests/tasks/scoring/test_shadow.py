import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx

from lossbook.tasks.engine.stage import Skip
from lossbook.tasks.scoring.stages.shadow import shadow_pds
from support.stages import call

PDS = pd.Series({"A": 0.0008, "BBB": 0.003, "BB": 0.012, "B": 0.04, "CCC": 0.2})
GRADE = np.arange(60) % 5
SCORES = 4 - 0.7 * GRADE + 0.3 * np.random.default_rng(1).standard_normal(60)
RATINGS = list(PDS.index[GRADE])
GRADE_PDS = pd.DataFrame({"rating": PDS.index, "rank": range(1, 6), "estimator": "duration"})
GRADE_PDS = GRADE_PDS.assign(obligor_years=0, defaults=0).assign(
    **dict.fromkeys(["raw_pd", "shrunk_pd", "ordered_pd", "pd"], PDS.to_numpy())
)


def run(scores=SCORES, ratings=RATINGS, model="listed", **settings):
    """Firms beyond the end of `ratings` are unrated."""
    ids = [f"F{number:02}" for number in range(len(scores))]
    firms = {"obligor_id": ids, "model": model, "z_score": scores, "zone": "grey"}
    firms |= dict.fromkeys(["liquidity", "retention", "profitability", "solvency"], 0.0)
    rated = {"obligor_id": ids[: len(ratings)], "rating": ratings, "last_action_date": "2020-01-01"}
    return call(
        shadow_pds,
        settings={"shadow": settings},
        z_scores=firms | {"accounts_date": "2024-02-15"},
        obligor_ratings=rated | {"defaulted": [rating == "D" for rating in ratings]},
        grade_pds=GRADE_PDS,
    )


def test_the_line_is_the_binomial_glm_of_statsmodels_and_keeps_the_mean_pd():
    tables, pds = run(tail_share=0), PDS.to_numpy()[GRADE]
    expected = sm.GLM(pds, sm.add_constant(SCORES), sm.families.Binomial()).fit(tol=1e-12)
    assert tables["shadow_fits"].loc[0, ["intercept", "slope"]].tolist() == approx(expected.params)
    assert tables["shadow_pds"]["pd"].mean() == approx(pds.mean())
    assert tables["pd_curves"]["cumulative_pd"].tolist() == approx(expected.fittedvalues)


def test_unrated_and_defaulted_firms_are_scored_but_shape_nothing():
    tables = run([*SCORES, 9, 3.3, -20], [*RATINGS, "D"])
    assert tables["shadow_fits"].equals(run()["shadow_fits"])
    firms = tables["shadow_pds"]
    assert firms["pd"].iloc[-3:].tolist()[::2] == [firms["pd"][:60].min(), firms["pd"][:60].max()]
    assert firms["rating"].iloc[-2:].tolist() == ["BBB", "CCC"]
    # Two rated firms at each end, and two of the others.
    assert tables["fallbacks"]["effect"].tolist() == [6]


def test_how_wild_one_score_is_makes_no_difference():
    mild, wild = (run([*SCORES, score], [*RATINGS, "CCC"])["shadow_fits"] for score in (6, 600))
    assert mild.equals(wild)


def test_a_model_with_too_few_rated_firms_is_named_and_the_others_go_on():
    tables = run(model=["listed"] * 50 + ["private"] * 10, tail_share=0)
    assert tables["shadow_pds"]["model"].tolist() == ["listed"] * 50
    assert tables["fallbacks"]["subject"].tolist() == ["z_score: private"]


@pytest.mark.parametrize(
    ("scores", "ratings"),
    [
        (-SCORES, RATINGS),
        (np.arange(60.0) // 5, RATINGS),
        (np.ones(60), RATINGS),
        (SCORES, ["BB"] * 60),
    ],
    ids=["reversed", "unrelated", "one score", "one grade"],
)
def test_a_score_that_does_not_rank_the_rated_firms_gives_no_pd(scores, ratings):
    assert set(run(scores, ratings)) == {"fallbacks"}


def test_with_no_score_there_is_nothing_to_map():
    with pytest.raises(Skip):
        call(shadow_pds)
