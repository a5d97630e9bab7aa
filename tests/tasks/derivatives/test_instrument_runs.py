"""Bonds and tranche quotes from delivered files, through one run."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from support.projects import MONDAY, QUICK, project, run

IN_5_YEARS = "2029-03-10"
WRITE_DOWN = {"loss_absorption": "write_down"}
CONVERSION = {"loss_absorption": "conversion", "conversion_price": 20, "trigger_share_price": 5}
BONDS = {
    "quoted": {"obligor_id": "Q", "face": 200},
    "zero": {"coupon": 0, "recovery": 0},
    "euro": {"coupon": 0, "recovery": 0, "currency": "EUR"},
    "junior": {"seniority": "subordinated", "lgd": 0.8},
    "defaulted": {"obligor_id": "D", "recovery": 0.3},
    "by_intensity": WRITE_DOWN | {"trigger_intensity": 0.06, "coupon": 0},
    "by_wider": WRITE_DOWN | {"spread_bp": 601, "coupon": 0},
    "perpetual": WRITE_DOWN
    | {"trigger_intensity": 0.06, "coupon": 0, "maturity_date": None, "call_date": IN_5_YEARS},
    "by_spread": CONVERSION | {"spread_bp": 450},
    "by_price": WRITE_DOWN | {"write_down": 0.7, "price": 88},
    "by_barrier": CONVERSION | {"share_price": 15, "share_volatility": 0.5},
    "too_safe": WRITE_DOWN | {"trigger_intensity": 0.001, "coupon": 0},
    "failed": WRITE_DOWN | {"obligor_id": "D", "trigger_intensity": 0.06},
    "too_dear": WRITE_DOWN | {"price": 150},
    "no_coupon": {"coupon": None},
    "endless": {"maturity_date": None},
    "amortising": {"amortisation": "linear"},
    "no_trigger": WRITE_DOWN,
    "no_kind": {"spread_bp": 450},
    "triggered": CONVERSION | {"share_price": 4, "share_volatility": 0.5},
    "percent": {"recovery": 40},
}
SURVIVAL = 0.98**5
QUOTES = f"""date,basket_id,maturity_date,attachment,detachment,upfront,spread_bp
{MONDAY},X,{IN_5_YEARS},0,0.3,0.12,100
{MONDAY},X,{IN_5_YEARS},30,60,0,100
{MONDAY},X,{IN_5_YEARS},0.3,0.5,12,100
{MONDAY},X,2020-06-20,0,0.3,0.1,100
{MONDAY},Y,{IN_5_YEARS},0,0.3,0.1,100
{MONDAY},Unquoted,{IN_5_YEARS},0,0.3,0.1,100
"""


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    usual = {"as_of": MONDAY, "obligor_id": "A", "drawn": 100, "coupon": 0.05}
    usual |= {"maturity_date": IN_5_YEARS}
    rows = pd.DataFrame([usual | {"exposure_id": name} | terms for name, terms in BONDS.items()])
    of_exposure = [*usual, "currency", "seniority", "lgd", "amortisation"]
    folder = project(
        tmp_path_factory.mktemp("bonds"),
        QUICK + "quality.max_rejected_share = 0.5\n",
        exposures=rows[["exposure_id", *of_exposure]].to_csv(index=False),
        bonds=rows.drop(columns=of_exposure).to_csv(index=False),
        obligors="obligor_id,pd\nA,0.02\nQ,0.01\nD,1\n",
        yield_curves=f"date,currency,tenor,rate\n{MONDAY},USD,5,0.04\n{MONDAY},EUR,5,0.02\n",
        baskets="basket_id,obligor_id\nX,A\nX,Q\nUnquoted,Z\n",
        tranche_quotes=QUOTES,
        fx_rates=f"date,currency,rate\n{MONDAY},EUR,1.25\n",
        bond_prices="date,bond_id,obligor_id,maturity_date,coupon,price,recovery\n"
        f"{MONDAY},Q5,Q,{IN_5_YEARS},0.05,97,0.35\n",
    )
    table = run(folder).table
    notes, rejected = table("fallbacks"), table("rejected_rows").sort_values("line")
    return {
        "values": table("bond_values"),
        "jumps": table("jumps_to_default"),
        "fits": table("base_correlations"),
        "notes": notes[notes["setting"] == "feeds.bonds"],
        "quote_notes": notes[notes["setting"] == "feeds.tranche_quotes"],
        "rejected": rejected[rejected["feed"] == "bonds"],
        "bad_quotes": rejected[rejected["feed"] == "tranche_quotes"],
    }


@pytest.fixture(scope="module")
def values(tables):
    return tables["values"].set_index("exposure_id").to_dict("index")


def test_a_bond_that_shaped_its_issuers_curve_is_worth_its_price(values):
    assert values["quoted"]["clean_value"] == approx(2 * 97)
    assert values["quoted"]["jump_to_default"] == approx(2 * (97 - 35))


def test_a_zero_coupon_bond_is_its_discounted_survival_in_its_own_currency(values):
    assert values["zero"]["dirty_value"] == approx(100 * np.exp(-0.2) * SURVIVAL)
    assert values["euro"]["dirty_value"] == approx(125 * np.exp(-0.1) * SURVIVAL)
    # The credit triangle, which leaves out that premiums are paid in arrears
    expected = -values["zero"]["dirty_value"] * 5 * 1e-4 / 0.6
    assert values["zero"]["spread_sensitivity"] == approx(expected, rel=0.01)


def test_junior_debt_recovers_no_more_than_its_lgd_leaves(values):
    assert values["junior"]["recovery"] == approx(0.2)


def test_in_default_a_bond_is_worth_its_recovery_and_a_convertible_nothing(values):
    figures = ["dirty_value", "clean_value", "spread_sensitivity", "jump_to_default"]
    assert [values["defaulted"][name] for name in figures] == approx([30, 30, 0, 0])
    assert np.isnan([values["defaulted"][n] for n in ("yield_to_maturity", "par_spread_bp")]).all()
    assert values["failed"]["dirty_value"] == 0


def test_a_convertible_is_a_bond_on_the_curve_of_its_trigger(values):
    given = values["by_intensity"]
    assert given["dirty_value"] == values["perpetual"]["dirty_value"] == approx(100 * np.exp(-0.5))
    moved = values["by_wider"]["dirty_value"] - given["dirty_value"]
    assert given["spread_sensitivity"] == approx(moved)


def test_each_source_gives_an_intensity(values):
    # Chatterjee, equations 3.3 and 3.5
    assert values["by_spread"]["trigger_intensity"] == approx(0.045 / (1 - 5 / 20))
    assert values["by_price"]["clean_price"] == approx(88)
    assert values["by_price"]["jump_to_trigger"] == approx(88 - 30)
    # By hand from his formula, with a drift of 0.04 - 0.125: N(-0.60249) + 2.11078 N(-1.36276)
    assert values["by_barrier"]["trigger_probability"] == approx(0.456, abs=5e-4)


def test_a_trigger_less_likely_than_default_is_raised_and_named(values, tables):
    assert values["too_safe"]["trigger_probability"] == approx(1 - SURVIVAL)
    raised = tables["notes"][tables["notes"]["treatment"].str.contains("less likely")]
    assert raised["subject"].tolist() == ["too_safe"]
    assert raised["effect"].item() == approx(np.exp(-0.005) - SURVIVAL)


def test_every_bond_is_valued_or_left_out_or_rejected_by_name(values, tables):
    left_out = tables["notes"][tables["notes"]["treatment"].str.startswith("Left out")]
    assert sorted(left_out["subject"]) == ["amortising", "endless", "no_coupon", "too_dear"]
    rejected = list(BONDS)[-4:]
    reasons = tables["rejected"]["reason"]
    assert all(name in reason for name, reason in zip(rejected, reasons, strict=True))
    assert sorted([*values, *left_out["subject"], *rejected]) == sorted(BONDS)
    assert sorted(tables["jumps"]["instrument_id"]) == sorted(values)


def test_bad_tranche_quotes_are_named_and_the_good_one_is_solved(tables):
    faults = ["attachment is 30", "upfront is 12", "matured on 2020-06-20", "basket_id Y"]
    reasons = tables["bad_quotes"]["reason"]
    assert all(fault in reason for fault, reason in zip(faults, reasons, strict=True))
    assert "Z has no credit curve" in tables["quote_notes"]["treatment"].item()
    assert 0 < tables["fits"]["correlation"].item() < 1
