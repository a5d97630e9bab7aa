"""Cards in credit and lines past their limit. Expected values follow from the files by hand."""

from support.gate import failures, gate
from support.projects import MONDAY, project, run

BOTH = 'exposures = { credit_balances = "nothing_drawn", over_limit = "nothing_undrawn" }\n'


def cards(*balances):
    rows = (
        f"{MONDAY},L{n},A,{drawn},{undrawn},0.5\n" for n, (drawn, undrawn) in enumerate(balances)
    )
    return "as_of,exposure_id,obligor_id,drawn,undrawn,ccf\n" + "".join(rows)


BOOK = cards((-50, 1000), (1100, -100), (300, 700))


def test_the_rejection_of_a_negative_balance_names_the_setting(tmp_path):
    found = failures(gate(tmp_path, exposures=BOOK))
    assert 'credit_balances = "nothing_drawn"' in found["exposures.drawn_not_negative"]
    assert 'over_limit = "nothing_undrawn"' in found["exposures.undrawn_not_negative"]


def test_by_the_settings_a_card_in_credit_keeps_its_limit_and_one_past_it_its_balance(tmp_path):
    result = run(project(tmp_path, f'portfolio.models = ["vasicek"]\n{BOTH}', exposures=BOOK))
    assert result.table("exposure_risk")["ead"].tolist() == [500, 1100, 650]
    warned = result.table("checks").query("not passed").set_index("check_name")["message"]
    assert "line 2: drawn is -50 for L0" in warned["not_in_credit"]


def test_a_book_with_the_opposite_sign_is_refused_and_not_taken_as_empty(tmp_path):
    validated = gate(tmp_path, BOTH, exposures=cards((-50, 0), (-70, 10), (-90, 0), (5, 0)))
    (refusal,) = (found for found in validated.findings if found.refuses)
    assert "Most of drawn is negative" in refusal.message


def test_the_settings_hold_for_the_balances_before_a_default(tmp_path):
    defaults = "default_id,date,ead,drawn_before,undrawn_before\nD1,2020-01-31,80,-5,100\n"
    assert gate(tmp_path, BOTH, defaults=defaults).feeds["defaults"]["drawn_before"].tolist() == [0]
