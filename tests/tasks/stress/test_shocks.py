"""A shock must give what an ordinary run gives on files that were changed by hand."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from lossbook.core.errors import ModelError, SettingsError
from support.books import complete
from support.projects import QUICK, project, run
from support.stages import table
from support.stressed_banks import AS_OF, GRADES, feeds, run_stages, state_of

MODELS = ["vasicek", "simulation_default", "simulation_migration", "creditrisk_plus"]
AMOUNTS = ["ead", "expected_loss", "ecl", "sa_rwa", "irb_rwa"]


def shocked(shocks, inputs=None, **settings):
    stress = {"shocks": {"test": shocks}} | settings.pop("stress", {})
    return run_stages(inputs or feeds(), stress=stress, **settings)


def changed(feed, **columns):
    inputs = feeds()
    return inputs | {feed: inputs[feed].assign(**columns)}


def measures(tables):
    return tables["stress_results"].query("model.isna()").set_index("measure").value


def assert_as_a_run_on(inputs, tables, **settings):
    plain, rows = run_stages(inputs, **settings), tables["shocked_exposures"]
    expected = plain["exposure_risk"].assign(ecl=plain["ecl"].ecl)
    assert rows[AMOUNTS].to_numpy() == approx(expected[AMOUNTS].to_numpy(), rel=1e-9)
    risk = tables["stress_results"].merge(
        plain["portfolio_risk"], on=["model", "measure", "confidence"]
    )
    assert len(risk) == len(plain["portfolio_risk"])
    assert risk.value_x.to_numpy() == approx(risk.value_y.to_numpy(), rel=1e-9)
    assert (risk.change != 0).any()


def test_a_null_shock_reproduces_the_run_bit_for_bit():
    overlay = {"overlay_id": ["x"], "scope": "book", "amount": 7.0, "author": "a", "reason": "b"}
    guarantee = {"guarantee_id": ["g"], "exposure_id": "L05", "guarantor_id": "N0", "amount": 90.0}
    inputs = feeds() | {
        "overlays": table("overlays", overlay | {"date": AS_OF}),
        "guarantees": table("guarantees", guarantee),
    }
    # The second and third cancel, and so take the roads of a shock to spreads and to LGDs.
    doubled, halved = ({"spread_multiple": x, "lgd_multiple": 1 / x} for x in (2, 0.5))
    shocks = {"nothing": {}, "there_and_back": [doubled, halved, {"fx": {"EUR": 0.0}}]}
    portfolio = {"models": MODELS, "scenarios": 8000, "lgd_volatility": 0.2}
    tables = run_stages(inputs, stress={"shocks": shocks}, portfolio=portfolio)
    results, rows = tables["stress_results"], tables["shocked_exposures"]
    assert set(results.model.dropna()) == set(MODELS) and "cet1_ratio" in set(results.measure)
    assert list(results.value) == list(results.base_value.where(results.measure != "impairment", 0))
    for name in AMOUNTS:
        assert list(rows[name]) == list(rows[f"base_{name}"])
    errors = results.query("scenario == 'nothing'").dropna(subset="model").std_error
    assert sorted(errors.dropna()) == sorted(tables["portfolio_risk"].std_error.dropna())
    assert errors.max() > 0


def test_a_downgrade_is_as_if_the_agency_had_made_it_today():
    inputs = feeds()
    lower = {"obligor_id": [f"N{n}" for n in range(6)], "rating": GRADES[[3, 4, 5, 6, 6, 6]]}
    history = [inputs["ratings"], table("ratings", lower | {"date": AS_OF})]
    downgraded = inputs | {"ratings": table("ratings", pd.concat(history))}
    supplied = {"estimator": "supplied"}
    tables = shocked({"notches": 2, "where": {"pd_source": "rating"}}, ratings=supplied)
    assert_as_a_run_on(downgraded, tables, ratings=supplied)
    stuck = tables["fallbacks"].query("stage == 'stress_shocks'").effect.item()
    assert stuck == approx(tables["exposure_risk"].query("rating in ['B', 'CCC']").ead.sum())


def test_an_unrated_obligor_moves_as_the_grade_with_the_nearest_pd():
    tables = shocked({"notches": 1, "where": {"obligor_id": "N7"}})
    pds = tables["grade_pds"].set_index("rating").pd
    ratio = np.log1p(-pds["BB"]) / np.log1p(-pds["BBB"])
    rows = tables["shocked_exposures"].set_index("exposure_id")
    assert (rows.pd["L07"], rows.pd["L08"]) == (approx(1 - 0.996**ratio), 0.03)


def test_shocks_to_pd_lgd_fx_and_correlation_combine():
    shocks = [
        {"where": {"pd_source": "obligor"}, "pd_multiple": 3},
        {"where": {"desk": "South", "lgd_source": "exposure"}, "lgd_multiple": 1.5, "lgd_add": 0.2},
        {"where": {"sector": "Energy"}, "correlation_add": 0.1},
        {"fx": {"EUR": 0.25}, "factor_convergence": 0.5},
    ]
    inputs = changed("obligors", asset_correlation=0.2)
    portfolio = {"models": ["vasicek", "simulation_default"], "scenarios": 8000}
    tables = shocked(shocks, inputs, portfolio=portfolio)
    obligors, loans = inputs["obligors"], inputs["exposures"]
    by_hand = inputs | {
        "obligors": obligors.assign(pd=3 * obligors.pd, asset_correlation=[0.2 + 0.1, 0.2] * 5),
        "exposures": loans.assign(
            lgd=loans.lgd.mask(loans.index >= 10, (1.5 * loans.lgd + 0.2).clip(upper=1))
        ),
        "fx_rates": inputs["fx_rates"].assign(rate=1.1 * 1.25),
    }
    assert_as_a_run_on(by_hand, tables, portfolio=portfolio | {"factor_correlation": 0.75})


def test_a_supervisory_lgd_is_shocked_for_the_loss_and_not_for_capital():
    rows = shocked({"lgd_add": 0.1})["shocked_exposures"].set_index("exposure_id")
    own, supervisory = rows.loc["L00"], rows.loc["L02"]
    assert (own.irb_rwa / own.base_irb_rwa, own.ecl / own.base_ecl) == approx((1.25, 1.25))
    assert supervisory.irb_rwa == supervisory.base_irb_rwa
    assert (supervisory.lgd, supervisory.ecl / supervisory.base_ecl) == approx((0.5, 1.25))


def test_a_calibrated_lgd_is_shocked_from_its_downturn_value_for_capital():
    estimate = {"segment": ["senior"], "lgd": 0.3, "downturn_lgd": 0.5, "usable": True}
    inputs = feeds() | {"lgd_estimates": complete("lgd_estimates", estimate)}
    tables = shocked({"lgd_add": 0.1}, inputs, exposures={"lgd_sources": ["calibrated"]})
    row = tables["shocked_exposures"].iloc[0]
    assert (row.irb_rwa / row.base_irb_rwa, row.ecl / row.base_ecl) == approx((6 / 5, 4 / 3))


def test_wider_spreads_reprice_the_migration_model():
    portfolio = {"models": ["simulation_migration"], "scenarios": 8000}
    tables = shocked({"spread_bp": 200}, portfolio=portfolio, stress={"models": []})
    wider = changed("spreads", spread_bp=lambda rows: rows.spread_bp + 200)
    assert_as_a_run_on(wider, tables, portfolio=portfolio)
    assert tables["stress_results"].query("measure == 'horizon_value'").change.item() < 0


def test_the_largest_name_is_a_group_and_its_default_comes_out_of_capital():
    tables = shocked({"largest": 1, "default": True})
    assert_as_a_run_on(
        changed("obligors", pd=[None, None, 1, 1, None, None, None, 0.004, 0.03, 0.02]), tables
    )
    today, after = tables["capital_summary"].iloc[0], measures(tables)
    group = tables["ecl"].query("obligor_id in ['N2', 'N3']")
    charge = (group.lgd * group.ead - group.ecl).sum()
    assert (after.impairment, after.provisions) == approx((charge, today.provisions + charge))
    assert after.cet1_ratio == approx((1500 - charge - after.shortfall) / after.rwa)


def test_the_exposures_that_move_most_are_listed_and_the_rest_summed():
    tables = shocked({"where": {"obligor_id": "N4"}, "default": True}, stress={"exposure_rows": 2})
    rows = tables["shocked_exposures"]
    assert list(rows.exposure_id.dropna()) == ["L04", "L14"] and rows.exposures.sum() == 20
    assert rows.irb_rwa.sum() == approx(measures(tables).irb_rwa)


def test_the_default_of_everyone_leaves_no_loss_distribution():
    tables = shocked({"default": True})
    assert tables["stress_results"].model.isna().all()
    assert measures(tables).provisions == approx(tables["ecl"].eval("lgd * ead").sum())


@pytest.mark.parametrize(
    ("shock", "message"),
    [
        ({"where": {"sector": ["Energy", "Retial"]}}, 'sector "Retial".*Retail'),
        ({"where": {"dsk": "North"}}, "no text column.*desk"),
        ({"where": {"sector": "Energy", "obligor_id": "N1"}}, "fits no exposure"),
        ({"fx": {"USD": 0.1}}, "no rate against USD"),
        ({"spread_bp": 100}, "on which no figure rests"),
    ],
)
def test_a_shock_that_would_do_nothing_is_refused(shock, message):
    with pytest.raises(SettingsError, match=message):
        shocked(shock)


def test_notches_need_a_matrix():
    with pytest.raises(ModelError, match=r"stress.shocks.test: Nothing gives the PD"):
        shocked({"notches": 1}, feeds() | {"transition_matrix": None, "ratings": None})


def test_the_smallest_project_can_be_shocked(tmp_path):
    result = run(project(tmp_path, QUICK + "stress.shocks.worse.pd_multiple = 2\n"))
    rows = result.table("stress_results").set_index("measure")
    assert rows.value.book_expected_loss == approx(2 * rows.base_value.book_expected_loss)
    assert "cet1_ratio" not in rows.index


def test_a_spread_shock_moves_bonds_as_their_own_cs01_says():
    """A and B have curves from their prices. C has none, and is valued on its historical PD."""
    bonds = pd.DataFrame({"bond_id": ["A1", "A2", "B1", "C1"], "obligor_id": list("AABC")}).assign(
        maturity_date=pd.to_datetime(["2027-03-31", "2034-03-31", "2044-03-31", "2036-03-31"]),
        coupon=[0.05, 0.055, 0.025, 0.05],
        price=[100.5, 101.0, 68.0, 100.0],
    )
    held = bonds.assign(as_of=AS_OF, exposure_id=bonds.bond_id, drawn=bonds.price, face=100.0)
    rates = {"date": AS_OF, "currency": "USD", "tenor": [1.0, 30.0], "rate": 0.04}
    rows = {"exposures": held, "bonds": held, "bond_prices": bonds.head(3).assign(date=AS_OF)}
    rows |= {"yield_curves": rates, "obligors": {"obligor_id": list("ABC"), "pd": 0.002}}
    stress = {"shocks": {"1": {"spread_bp": 1}, "100": {"spread_bp": 100}}, "models": []}
    state = state_of({name: table(name, its) for name, its in rows.items()}, stress=stress)
    change = state["stress_results"].query("measure == 'bond_value'").set_index("scenario").change
    cs01 = state["bond_values"].spread_sensitivity.sum()
    # CS01 widens par CDS spreads, which accrue over 360 days; and a large move is convex.
    assert change["1"] == approx(cs01, rel=0.02)
    assert 0.85 < change["100"] / (100 * cs01) < 1
