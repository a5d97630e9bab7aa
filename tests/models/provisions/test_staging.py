import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from lossbook.core.choices.provisions import StageReason
from lossbook.core.errors import ModelError
from lossbook.models.provisions import StagingIndicators, StagingRules, assign_stages
from lossbook.models.provisions.allocation import spread_within

UNCHANGED = {
    "defaulted": False,
    "days_past_due": 0,
    "watch_list": False,
    "impaired_at_origination": False,
    "life_years": 2.0,
    "one_year_pd": 0.01,
    "lifetime_pd": 0.02,
    "origination_lifetime_pd": 0.02,
}
RISEN, LOW = {"lifetime_pd": 0.2}, {"one_year_pd": 0.002999}
# A survival of 0.5 squared is exactly twice the hazard.
DOUBLED = {"origination_lifetime_pd": 0.5, "lifetime_pd": 0.75}


@pytest.mark.parametrize(
    ("indicators", "rules", "stage", "reason"),
    [
        ({}, {}, 1, "no_significant_increase"),
        ({"days_past_due": 30}, {}, 1, "no_significant_increase"),
        ({"days_past_due": 31}, {}, 2, "past_due"),
        ({"days_past_due": 90}, {}, 2, "past_due"),
        ({"days_past_due": 91}, {}, 3, "past_due_default"),
        ({"days_past_due": 60}, {"days_past_due": 60}, 1, "no_significant_increase"),
        ({"days_past_due": 180}, {"default_days_past_due": 180}, 2, "past_due"),
        ({"defaulted": True, "watch_list": True} | LOW, {}, 3, "obligor_in_default"),
        ({"watch_list": True} | RISEN, {}, 2, "watch_list"),
        ({"impaired_at_origination": True} | LOW, {}, 2, "impaired_at_origination"),
        (DOUBLED, {}, 1, "no_significant_increase"),
        (DOUBLED | {"lifetime_pd": 0.7501}, {}, 2, "pd_increase"),
        (DOUBLED | {"lifetime_pd": 0.87}, {"pd_ratio": 3}, 1, "no_significant_increase"),
        (DOUBLED | {"lifetime_pd": 0.88}, {"pd_ratio": 3}, 2, "pd_increase"),
        # The yearly rate has risen by ln(0.98 / 0.8) / 2 = 0.10147.
        (RISEN, {"pd_rise": 0.1014}, 2, "pd_increase"),
        (RISEN, {"pd_rise": 0.1015}, 1, "no_significant_increase"),
        ({"origination_lifetime_pd": 0.0}, {}, 2, "pd_increase"),
        ({"origination_lifetime_pd": 0.0, "lifetime_pd": 0.0}, {}, 1, "no_significant_increase"),
        (LOW, {}, 1, "no_significant_increase"),
        (LOW | RISEN, {}, 1, "low_risk"),
        ({"one_year_pd": 0.003} | RISEN, {}, 2, "pd_increase"),
        (LOW | RISEN, {"low_risk_pd": 0}, 2, "pd_increase"),
        (LOW | {"days_past_due": 31}, {}, 2, "past_due"),
        (LOW | {"watch_list": True}, {}, 2, "watch_list"),
        ({"origination_lifetime_pd": np.nan}, {}, 2, "origination_unknown"),
        ({"origination_lifetime_pd": np.nan} | LOW, {}, 1, "low_risk"),
        (
            {"origination_lifetime_pd": np.nan},
            {"unknown_origination_stage": 1},
            1,
            "origination_unknown",
        ),
    ],
)
def test_each_edge_of_staging(indicators, rules, stage, reason):
    arrays = {name: np.array([value]) for name, value in (UNCHANGED | indicators).items()}
    stages, reasons = assign_stages(StagingIndicators(**arrays), StagingRules(**rules))
    assert (stages[0], list(StageReason)[reasons[0]]) == (stage, reason)


def test_what_one_exposure_has_no_room_for_goes_to_the_others():
    weights, room = np.array([6.0, 3, 1, 0]), np.array([1.0, 30, 20, 9])
    assert spread_within(1, weights, room) == approx([0.6, 0.3, 0.1, 0])
    assert spread_within(21, weights, room) == approx([1, 15, 5, 0])
    assert spread_within(46, weights, room) == approx([1, 30, 15, 0])
    assert spread_within(55, weights, room) == approx([1, 30, 20, 4])
    with pytest.raises(ModelError, match=r"61\.00 is more than the 60\.00"):
        spread_within(61, weights, room)


SIZES = st.just(0.0) | st.floats(1e-3, 1e9)


@settings(deadline=None, derandomize=True)
@given(st.lists(st.tuples(SIZES, SIZES), min_size=1, max_size=8), st.just(0.0) | st.floats(1e-9, 1))
def test_the_parts_add_up_and_stay_within_their_room(pairs, share):
    weights, room = np.array(pairs).T
    parts = spread_within(share * room.sum(), weights, room)
    assert parts.sum() == approx(share * room.sum(), rel=1e-9)
    assert ((parts >= 0) & (parts <= room)).all()
