"""The mistakes that people make with trades. Each row has one, which the gate must name."""

import pandas as pd
import pytest

from lossbook.core.project import load_project
from lossbook.tasks.run.rehearsal import check_project
from support.projects import MONDAY, QUICK, project, run

SWAP = {"product": "interest_rate_swap", "direction": "pay_fixed", "fixed_rate": 0.04}
FORWARD = {"product": "fx_forward", "currency": "JPY", "notional": 15e7, "other_currency": "USD"}
FORWARD |= {"other_notional": 1e6}
CDS = {"product": "cds", "reference_id": "B", "spread_bp": 100}
OPTION = {"product": "equity_option", "underlying": "X", "option_type": "call", "strike": 5000}
OPTION |= {"underlying_price": 5250, "exercise_date": "2025-01-15"}
SWAPTION = OPTION | {"product": "swaption", "strike": 0.04, "underlying_price": 0.04}
GOOD = {"swap": SWAP, "forward": FORWARD, "cds": CDS, "option": OPTION, "swaption": SWAPTION}
MISTAKES = {
    "product_supported": [{"product": "cap"}],
    "legs_agree": [
        FORWARD | {"notional": 1e6, "other_notional": 15e7},
        FORWARD | {"other_notional": 0.0067},
    ],
    "not_matured": [SWAP | {"maturity_date": MONDAY}],
    "not_long_matured": [SWAP | {"maturity_date": "2019-03-15"}],
    "rates_in_range": [SWAP | {"fixed_rate": 4}, SWAPTION | {"strike": 4}],
    "strike_near_price": [OPTION | {"strike": 1}],
    "exercise_in_range": [SWAPTION | {"maturity_date": "2025-01-15"}],
    "premium_in_basis_points": [CDS | {"spread_bp": 0.01}, CDS | {"spread_bp": -100}],
    "terms_fit_product": [
        SWAP | {"other_currency": "JPY", "other_notional": 15e7},
        SWAP | {"exercise_date": "2025-01-15"},
        FORWARD | {"start_date": "2024-09-16"},
    ],
}
CASES = {f"{check} {n}": row for check, rows in MISTAKES.items() for n, row in enumerate(rows)}
SETS = "netting_set_id,obligor_id,margined,variation_margin\nN,A,no,\n"
RATES = f"date,currency,rate\n{MONDAY},JPY,0.0067\n"


def trades(rows):
    usual = {"as_of": MONDAY, "netting_set_id": "N", "direction": "buy", "notional": 1e6}
    usual |= {"maturity_date": "2029-03-15", "market_value": 1000}
    return pd.DataFrame(usual | {"trade_id": n} | row for n, row in rows.items()).to_csv(
        index=False
    )


def checked(folder, rows, settings=QUICK, **files):
    files = {"netting_sets": SETS, "fx_rates": RATES, "trades": trades(rows)} | files
    validated = check_project(load_project(project(folder, settings, **files)), None).validated
    return validated, {f.check_name: f for f in validated.findings if not f.passed}


def test_each_mistake_is_rejected_by_its_own_check(tmp_path):
    validated, failed = checked(tmp_path, GOOD | CASES)
    rejected = pd.concat(validated.rejected).set_index("row_key")["check_name"]
    assert rejected.to_dict() == {name: name.split()[0] for name in CASES}
    assert set(validated.feeds["trades"]["trade_id"]) == set(GOOD)
    assert "netting_set_id N lost a rejected row" in failed["sets_whole"].message


@pytest.mark.parametrize(("maturity", "refused"), [("2024-03-04", False), ("2024-03-03", True)])
def test_a_trade_that_matured_long_ago_counts_as_a_fault(tmp_path, maturity, refused):
    _, failed = checked(tmp_path, GOOD | {"old": SWAP | {"maturity_date": maturity}})
    assert ("rejected_share_of_rows" in failed) == ("sets_whole" in failed) == refused


def test_doubtful_margins_and_signs_draw_warnings(tmp_path):
    rows = {"option": OPTION | {"market_value": -1000}}
    _, failed = checked(tmp_path, rows, netting_sets=f"{SETS}M,A,yes,\nU,A,yes,500\n")
    assert {name: found.severity for name, found in failed.items()} == dict.fromkeys(
        ["option_value_signed", "margin_given", "margin_dated"], "warn"
    )


def test_an_unreadable_weight_refuses_its_basket_and_blames_no_other_row(tmp_path):
    baskets = "basket_id,obligor_id,weight\nI,A,#REF!\nI,B,1\nI,C,1\n"
    _, failed = checked(tmp_path, GOOD, baskets=baskets)
    assert [name for name, found in failed.items() if found.refuses] == ["readable"]
    assert "baskets.csv line 2" in failed["readable"].message


def test_a_swap_worth_more_than_half_its_notional_draws_a_warning(tmp_path):
    rows = {"usual": SWAP, "odd": SWAP | {"market_value": -6e5}}
    result = run(project(tmp_path, netting_sets=SETS, trades=trades(rows)))
    (warning,) = result.table("checks").query("not passed and subject != 'vasicek'").itertuples()
    assert result.published and "odd is worth -600000" in warning.message
