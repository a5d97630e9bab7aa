import pandas
import pytest
from pytest import approx

from lossbook.core.errors import ModelError, SettingsError
from lossbook.tasks.book.stages.obligors import obligor_risk
from lossbook.tasks.shared.obligor_curves import obligor_curves
from support.stages import call

CURVES = [
    {"source": source, "subject": subject, "horizon_years": 1.0, "cumulative_pd": pd}
    for source, subject, pd in [("rating", "BB", 0.01), ("rating", "B", 0.04), ("cds", "X", 0.07)]
]


def run(obligor=None, rating=None, exposure=None, curves=CURVES, settings=None):
    loan = {"as_of": "2024-03-28", "exposure_id": "L", "obligor_id": "X", "drawn": 100.0}
    rated = {"obligor_id": "X", "rating": rating, "defaulted": rating == "D"}
    written = call(
        obligor_risk,
        settings=settings,
        exposures=[loan | (exposure or {})],
        obligors=[{"obligor_id": "X"} | (obligor or {}), {"obligor_id": "not in the book"}],
        obligor_ratings=[rated | {"last_action_date": "2020-01-01"}] if rating else [],
        pd_curves=curves,
    )
    (row,) = written["obligor_risk"].to_dict("records")
    named = set(written["fallbacks"]["setting"]) if "fallbacks" in written else set()
    return row, named


@pytest.mark.parametrize(
    ("case", "pd", "source", "setting"),
    [
        ({"obligor": {"pd": 0.02}, "rating": "BB"}, 0.02, "obligor", None),
        ({"rating": "BB"}, 0.01, "rating", None),
        ({"rating": "D"}, 1, "rating", None),
        ({"obligor": {"pd": 0.02}, "rating": "D"}, 0.02, "obligor", "obligors.pd_sources"),
        ({}, 0.05, "fallback", "obligors.fallback_pd"),
        (
            {"settings": {"obligors": {"fallback_rating": "B"}}},
            0.04,
            "fallback",
            "obligors.fallback_rating",
        ),
        ({"rating": "BB", "exposure": {"days_past_due": 90}}, 0.01, "rating", None),
        ({"exposure": {"days_past_due": 91}}, 1, "past_due", "obligors.default_days_past_due"),
        (
            {"rating": "BB", "settings": {"obligors": {"pd_sources": ["cds", "rating"]}}},
            0.07,
            "cds",
            None,
        ),
    ],
)
def test_the_pd_comes_from_the_first_source_that_has_one(case, pd, source, setting):
    row, named = run(**case)
    assert (row["pd"], row["pd_source"], row["defaulted"]) == (pd, source, pd == 1)
    assert named == ({setting} if setting else set())


def test_a_matured_loan_is_a_default_only_if_the_settings_say_so():
    case = {"rating": "BB", "exposure": {"maturity_date": "2020-01-01"}}
    assert not run(**case)[0]["defaulted"]
    assert run(**case, settings={"exposures": {"past_maturity": "default"}})[0]["defaulted"]


@pytest.mark.parametrize(
    ("loan", "defaulted"),
    [
        ({"maturity_date": "2023-12-29"}, False),  # 90 days before 28 March 2024
        ({"maturity_date": "2023-12-28"}, True),
        ({"maturity_date": "2023-12-28", "drawn": 0.0}, False),
        ({"maturity_date": "2023-12-28", "as_of": "2023-12-31"}, False),
    ],
)
def test_a_balance_past_due_from_maturity_is_a_default_once_seen_91_days_later(loan, defaulted):
    settings = {"exposures": {"past_maturity": "past_due"}}
    assert run(rating="BB", exposure=loan, settings=settings)[0]["defaulted"] == defaulted


def test_a_rating_with_no_calibration_is_refused_and_not_given_the_fallback():
    with pytest.raises(ModelError, match=r"such as X \(BB\).*transition_matrix"):
        run(rating="BB", curves=[])


def test_a_fallback_rating_must_be_on_the_scale():
    with pytest.raises(SettingsError, match="no performing grade"):
        run(settings={"obligors": {"fallback_rating": "D"}})


def test_asset_correlation_is_the_obligors_own_or_else_basels():
    assert run({"pd": 0.01, "asset_correlation": 0.3})[0]["asset_correlation"] == 0.3
    # Closed form, CRE31.5: 0.12 w + 0.24 (1 - w), with w = 1 - exp(-50 * 0.01)
    assert run({"pd": 0.01})[0]["asset_correlation"] == approx(0.192784, abs=1e-6)


def test_a_grade_that_a_preferred_source_lacks_is_named_and_never_takes_the_fallback_pd():
    row, named = run(rating="BB", settings={"obligors": {"pd_sources": ["weibull", "rating"]}})
    assert (row["pd"], named) == (0.01, {"obligors.pd_sources"})
    with pytest.raises(ModelError, match='Add "rating"'):
        run(rating="BB", settings={"obligors": {"pd_sources": ["weibull"]}})


@pytest.mark.parametrize(
    ("estimates", "pds", "limit"),
    [([0, 0.1], [1e-6, 1 - 0.9 * (1 - 1e-6)], "minimum"), ([1, 1], [0.9999, 1 - 1e-8], "maximum")],
)
def test_an_estimate_neither_spares_an_obligor_nor_puts_it_in_default(estimates, pds, limit):
    curve = {
        "source": "rating",
        "subject": "B",
        "horizon_years": [1, 2],
        "cumulative_pd": estimates,
    }
    row, named = run(rating="B", curves=curve)
    assert (row["pd"], row["defaulted"]) == (pds[0], False)
    assert named == {f"obligors.{limit}_estimated_pd"}
    used = obligor_curves(pandas.DataFrame([row]), pandas.DataFrame(curve))
    assert used.cumulative_pd([1, 2])[0] == approx(pds, rel=1e-10)
    assert run(rating="B", curves=curve, exposure={"days_past_due": 91})[0]["defaulted"]


@pytest.mark.parametrize("pd", [0, 1])
def test_an_obligors_own_pd_is_not_held_to_the_limits(pd):
    row, named = run({"pd": pd})
    assert (row["pd"], row["defaulted"], named) == (pd, pd == 1, set())


@pytest.mark.parametrize(("source", "named"), [("merton", {"obligors.pd_sources"}), ("cds", set())])
def test_a_listed_source_that_serves_nobody_is_named(source, named):
    settings = {"obligors": {"pd_sources": ["obligor", source]}}
    assert run({"pd": 0.02}, settings=settings)[1] == named
