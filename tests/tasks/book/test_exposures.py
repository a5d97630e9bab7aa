from pytest import approx

from lossbook.tasks.capital.stages.exposures import exposure_risk
from support.stages import call


def run(exposure, pd=0.01, exposure_class="corporate", settings=None, **tables):
    loan = {"as_of": "2024-03-28", "exposure_id": "L", "obligor_id": "X", "drawn": 100.0}
    obligor = {
        "obligor_id": "X",
        "exposure_class": exposure_class,
        "defaulted": pd == 1,
        "pd": pd,
        "pd_source": "obligor",
        "asset_correlation": 0.2,
        "correlation_source": "obligor",
    }
    written = call(
        exposure_risk,
        settings=settings,
        exposures=[loan | exposure],
        obligors=[obligor],
        obligor_risk=[obligor],
        fx_rates=[{"date": "2024-03-28", "currency": "EUR", "rate": 1.25}],
        **tables,
    )
    notes = written["fallbacks"].set_index("setting")["effect"] if "fallbacks" in written else {}
    terms = {name: effect for name, effect in notes.items() if name.startswith("exposures.")}
    return written["exposure_risk"].iloc[0], terms


def test_corporate_risk_weight_at_one_percent_pd():
    # Roncalli, table 3.26
    row, _ = run({"lgd": 0.45})
    assert row["irb_rwa"] == approx(92.3, abs=0.05)
    assert row["expected_loss"] == approx(0.45)


def test_amounts_are_converted_and_commitments_count_in_part():
    row, notes = run({"currency": "EUR", "undrawn": 40.0, "ccf": 0.5, "lgd": 0.4})
    assert (row["drawn"], row["undrawn"], row["ead"]) == (125, 50, 150)
    assert notes == {"exposures.maturity_years": 150}


def test_each_missing_term_is_named_with_the_exposure_that_it_affects():
    row, notes = run({"undrawn": 50.0, "seniority": "subordinated", "maturity_date": "2020-01-01"})
    assert (row["lgd"], row["ead"], row["maturity_years"]) == (0.75, 120, 0)
    assert notes == {f"exposures.{s}": 120 for s in ("supervisory_lgd", "ccf", "past_maturity")}


def test_a_defaulted_exposure_under_each_approach():
    # Closed form, CRE31.3 and CRE35.3
    terms = {"lgd": 0.45, "best_estimate_loss": 0.35}
    row, _ = run(terms, 1.0, "corporate")
    assert (row["irb_rwa"], row["irb_expected_loss"]) == approx((125, 35))
    row, _ = run(terms, 1.0, "corporate", {"capital": {"irb_approach": "foundation"}})
    assert (row["irb_rwa"], row["irb_expected_loss"]) == approx((0, 40))


def test_the_regulatory_floor_leaves_expected_loss_alone():
    row, _ = run({"lgd": 0.5}, pd=0.0001)
    assert (row["pd"], row["irb_pd"], row["expected_loss"]) == approx((0.0001, 0.0005, 0.005))


def test_calibrated_values_fill_in_where_the_settings_choose_them():
    lgds = {
        "segment": ["senior", "subordinated"],
        "usable": [True, False],
        "lgd": 0.3,
        "downturn_lgd": 0.45,
    }
    counts = {"defaults": 30, "open_workouts": 0, "downturn_defaults": 0, "floored": 0, "capped": 0}
    ccfs = {"segment": "card", "usable": True, "ccf": 0.7, "raw_ccf": 0.6, "pooled_ccf": 0.6}
    estimates = {
        "lgd_estimates": lgds | counts | {"raw_lgd": 0.3, "downturn_basis": "add_on"},
        "ccf_estimates": [ccfs | counts],
    }

    def chosen(exposure, *sources):
        terms = {"lgd_sources": sources, "ccf_sources": [s for s in sources if s != "downturn"]}
        row, _ = run(exposure | {"undrawn": 10.0}, settings={"exposures": terms}, **estimates)
        return row[["lgd_source", "lgd", "irb_lgd", "ccf_source", "ead"]].tolist()

    card, own = {"product": "card", "seniority": "senior_unsecured"}, {"lgd": 0.28, "ccf": 0.1}
    assert chosen(card, "exposure") == ["supervisory", 0.4, 0.4, "supervisory", 104]
    assert chosen(card, "exposure", "calibrated") == ["calibrated", 0.3, 0.45, "calibrated", 107]
    assert chosen(card | own, "exposure", "calibrated") == ["exposure", 0.28, 0.28, "exposure", 101]
    assert chosen(card | own, "downturn") == ["downturn", 0.45, 0.45, "supervisory", 104]
    thin = {"seniority": "subordinated"}
    assert chosen(thin, "calibrated") == ["supervisory", 0.75, 0.75, "supervisory", 104]


def test_an_exposure_that_asks_for_an_estimate_and_finds_none_is_counted():
    terms = dict.fromkeys(["lgd_sources", "ccf_sources"], ("calibrated", "exposure"))
    loan = {"lgd": 0.2, "ccf": 0.5, "undrawn": 10.0, "maturity_date": "2025-03-28"}
    _, notes = run(loan, settings={"exposures": terms})
    assert notes == {"exposures.lgd_sources": 105, "exposures.ccf_sources": 105}
    terms = {name: sources[::-1] for name, sources in terms.items()}
    assert run(loan, settings={"exposures": terms})[1] == {}
