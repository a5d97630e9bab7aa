from pytest import approx

from lossbook.tasks.scoring.stages.altman import z_scores
from support.stages import call

FIRM = {
    "date": "2024-02-15",
    "total_assets": 1000,
    "total_liabilities": 800,
    "working_capital": 100,
    "retained_earnings": 200,
    "ebit": 50,
}
FIRMS = [
    FIRM | {"obligor_id": "LISTED", "sales": 1500, "market_cap": 1600},
    FIRM | {"obligor_id": "PRIVATE", "sales": 500},
    FIRM | {"obligor_id": "SERVICE"},
    FIRM | {"obligor_id": "STALE", "date": "2021-02-15"},
]


def test_each_firm_takes_the_model_for_which_it_has_the_figures():
    tables = call(z_scores, financials=FIRMS)
    # By hand, from the ratios 0.1, 0.2 and 0.05; equity cover of 2 or 0.25; turnover of 1.5 or 0.5
    assert tables["z_scores"]["z_score"].tolist() == approx([3.265, 1.00045, 1.9065])
    assert tables["z_scores"]["zone"].tolist() == ["safe", "distress", "grey"]
    assert tables["fallbacks"]["subject"].tolist() == ["STALE"]


def test_a_firm_that_no_chosen_model_fits_is_named():
    tables = call(z_scores, settings={"altman": {"models": ["private"]}}, financials=FIRMS[:3])
    assert tables["z_scores"]["model"].tolist() == ["private", "private"]
    assert tables["fallbacks"]["subject"].tolist() == ["SERVICE"]
