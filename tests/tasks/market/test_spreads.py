import numpy as np
from pytest import approx

from lossbook.tasks.market.stages.spreads import spread_curves
from support.stages import call

TODAY = np.datetime64("2024-03-28")
ONE_PERCENT = {
    "currency": ["USD"],
    "tenor_years": 1,
    "zero_rate": 0.01,
    "forward_rate": 0.01,
    "discount_factor": np.exp(-0.01),
}
STEEP = {
    "date": TODAY,
    "obligor_id": ["STEEP"] * 5 + ["FINE"],
    "tenor": [1, 2, 3, 5, 7, 5],
    "spread_bp": [800, 550, 400, 250, 100, 100],
    "recovery": 0.4,
}


def test_a_refused_curve_is_named_and_the_others_are_published():
    tables = call(spread_curves, spreads=STEEP, discount_curves=ONE_PERCENT)
    assert tables["hazard_curves"]["subject"].tolist() == ["FINE"]
    assert tables["hazard_curves"]["hazard"].item() == approx(0.0166, abs=5e-5)
    assert tables["quote_fits"]["status"].tolist() == ["refused"] * 5 + ["matched"]
    assert "7-year quote for STEEP needs a negative" in tables["fallbacks"]["treatment"].item()


def test_a_floor_publishes_how_far_it_misses_the_quote():
    settings = {"market": {"negative_hazard": "floor_at_zero"}}
    tables = call(spread_curves, settings=settings, spreads=STEEP, discount_curves=ONE_PERCENT)
    floored = tables["quote_fits"].query("status == 'floored'")
    assert floored["tenor_years"].item() == 7
    assert tables["fallbacks"]["effect"].item() == approx(floored["repriced_bp"].item() - 100)
    assert tables["hazard_curves"].set_index("end_years").loc[7, "hazard"] == 0


def test_ratings_obligors_and_kinds_of_quote_keep_their_own_curves():
    spreads = {
        "date": TODAY,
        "obligor_id": ["A", "A", None, None],
        "rating": [None, None, "A", "BBB"],
        "kind": ["cds", "bond", "bond", "bond"],
        "tenor": 5,
        "spread_bp": [60, 120, 180, 240],
    }
    tables = call(spread_curves, spreads=spreads)
    ten_years = tables["pd_curves"].query("horizon_years == 10").set_index(["source", "subject"])
    # With no interest, both kinds of spread are exactly the hazard times the loss.
    assert (-np.log1p(-ten_years["cumulative_pd"]) / 10).to_dict() == approx(
        {("cds", "A"): 0.01, ("bond", "A"): 0.02, ("bond", "rating:A"): 0.03, ("bond", "BBB"): 0.04}
    )
    assert set(tables["fallbacks"]["setting"]) == {"market.fallback_rate", "market.recovery"}


def test_a_standard_contract_ends_on_its_own_date():
    settings = {"market": {"cds_dates": "standard_contract"}}
    spreads = {"date": TODAY, "obligor_id": ["A", "B"], "tenor": [5, 0.3], "spread_bp": 100}
    tables = call(spread_curves, settings=settings, spreads=spreads)
    days = (np.datetime64("2029-06-20") - TODAY).astype(int)
    assert tables["hazard_curves"]["end_years"].item() == days / 365
    assert tables["quote_fits"]["problem"].dropna().tolist() == ["no_standard_contract"]
