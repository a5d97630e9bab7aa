from datetime import date

import pandas as pd
import pytest
from pytest import approx

from lossbook.flows import LossbookError, what_if
from support.projects import MONDAY, QUICK, deliver, exposures, project, run, warehouse

FILES = {
    "own_funds": f"as_of,cet1\n{MONDAY},2000\n",
    "transition_matrix": "from,BB,D\nBB,0.97,0.03\n",
}


def deals(folder, text):
    (path := folder / "deals.csv").write_text(text)
    return path


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    settings = f'{QUICK}ratings.scale = ["BB", "D"]\nreturns.allocation = "var"'
    run(folder := project(tmp_path_factory.mktemp("bank"), settings, **FILES))
    return folder


def test_the_change_is_what_a_run_of_the_changed_book_would_show(bank, tmp_path):
    head = warehouse(bank).ledger().head
    text = "exposure_id,obligor_id,drawn,margin,sell\nL3,A,450,0.02,\nL1,,,,25%\n"
    found = what_if(bank, deals(tmp_path, text))
    assert warehouse(bank).ledger().head == head

    book = (
        exposures(drawn=(100, 150, 300))
        .replace("\n", ",\n")
        .replace("drawn,", "drawn,origination_date")
    )
    book += f"{MONDAY},L3,A,450,{MONDAY}\n"
    done = run(project(tmp_path, (bank / "lossbook.toml").read_text(), exposures=book, **FILES))
    risk, changes = done.table("exposure_risk"), found.changes.set_index("measure")
    capital = done.table("portfolio_risk").query("measure == 'economic_capital'").value.max()
    assert changes.after.drop("es").to_dict() == approx(
        risk[["ead", "expected_loss", "sa_rwa", "irb_rwa"]].sum().to_dict()
        | {"ecl": done.table("ecl").ecl.sum(), "economic_capital": capital}
        | {"rwa": done.table("capital_summary").rwa.item()}
    )
    assert done.table("ecl").stage.tolist() == [2, 2, 2, 1]
    assert changes.change["expected_loss"] == approx(0.4 * (450 * 0.01 - 50 * 0.02))
    assert found.loans[["deal", "ead"]].to_numpy().tolist() == [["lend", 450], ["sell", -50]]
    # Vasicek's capital is a sum over loans, so each deal's share is its whole effect.
    assert found.loans.economic_capital.sum() == approx(changes.change["economic_capital"])
    assert found.loans.raroc[0] == approx((9 - 1.8) / found.loans.economic_capital[0])
    assert found.limits.set_index("group_id").breached.to_dict() == {"A": True, "B": False}


def test_a_dataframe_can_lend_and_can_sell_a_whole_obligor(tmp_path):
    run(project(tmp_path, exposures=exposures(drawn=(100, 200, 300, 400))))
    loan = {"exposure_id": "N1", "obligor_id": "B", "drawn": 50, "maturity_date": date(2030, 1, 2)}
    found = what_if(tmp_path, pd.DataFrame([loan, {"obligor_id": "A", "sell": 0.5}]))
    rows = found.loans[["deal", "exposure_id", "ead"]].to_numpy().tolist()
    assert rows == [["lend", "N1", 50], ["sell", "L0", -50], ["sell", "L3", -200]]
    assert found.changes.set_index("measure").change["ead"] == -200

    twice = [{"obligor_id": "A", "sell": 1}, {"exposure_id": "L3", "sell": 1}]
    with pytest.raises(LossbookError, match="line 2: L3 is there twice"):
        what_if(tmp_path, pd.DataFrame(twice))
    with pytest.raises(LossbookError, match="line 1: Z has no exposure to sell"):
        what_if(tmp_path, pd.DataFrame({"obligor_id": ["Z"], "sell": 1}))


def test_the_command_takes_a_new_name_and_its_collateral(bank, tmp_path, lossbook):
    text = "exposure_id,obligor_id,drawn,margin,rating\nN1,New,600,0.03,BB\n"
    (cash := tmp_path / "cash.csv").write_text(
        "collateral_id,exposure_id,collateral_type,value\nK,N1,cash,200\n"
    )
    bare = lossbook("-C", bank, "what-if", deals(tmp_path, text))
    assert (bare.returncode, "Over the limit after these deals: New." in bare.stdout) == (0, True)
    assert "3.00%" in bare.stdout and "The new loans earn a RAROC of" in bare.stdout
    secured = lossbook(
        "-C", bank, "what-if", tmp_path / "deals.csv", "--with", f"collateral={cash}"
    )
    assert (secured.returncode, "Over the limit" in secured.stdout) == (0, False)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("L0,A,5,,,", "line 2: L0 is in the book"),
        ("L9,,,1,,", "line 2: L9 is not in the book"),
        ("L0,B,,1,,", "line 2: L0 is another obligor's"),
        ("L0,,,50,,", "line 2: L0 has a sell outside 0 to 1"),
        ("N,A,,,,", "line 2: N is a new loan, and needs"),
        ("N,A,5,,,\nN,A,6,,,", "line 3: N is there twice"),
        ("N,A,five,,,", 'line 2: drawn is "five"'),
        ("N,Z,5,,,", "line 2: obligor_id Z has no usable row"),
        ("N,A,5,,45,", "line 2: lgd is 45"),
        ("N,A,5,,,EUR", "line 2: currency is EUR"),
    ],
)
def test_a_bad_deal_is_refused_with_its_line(bank, tmp_path, row, words):
    file = deals(tmp_path, f"exposure_id,obligor_id,drawn,sell,lgd,currency\n{row}\n")
    with pytest.raises(LossbookError, match=f"deals.csv {words}"):
        what_if(bank, file)


def test_a_small_deal_is_not_lost_in_the_noise_of_two_simulations(tmp_path):
    # In a book of 400 like loans, each takes a 400th of the capital, by symmetry.
    names = "obligor_id,pd\n" + "".join(f"N{n},0.02\n" for n in range(400))
    book = "".join(f"{MONDAY},L{n},N{n},{1000 + n}\n" for n in range(400))
    project(tmp_path, "portfolio.scenarios = 20_000", obligors=names)
    deliver(tmp_path, exposures=f"as_of,exposure_id,obligor_id,drawn\n{book}")
    run(tmp_path)
    found = what_if(tmp_path, deals(tmp_path, "exposure_id,obligor_id,drawn,pd\nX,Y,1200,0.02\n"))
    capital = found.changes.set_index("measure").loc["economic_capital"]
    assert capital.change == approx(capital.before / 400, rel=0.05)
    assert 0 < capital.std_error < 0.05 * capital.change


def test_a_buyer_takes_its_share_of_the_collateral(tmp_path):
    cash = "collateral_id,exposure_id,collateral_type,value\nK,L1,cash,100\nK,L2,cash,100\n"
    run(project(tmp_path, collateral=cash))
    changes = what_if(tmp_path, deals(tmp_path, "exposure_id,sell\nL1,0.5\n")).changes
    # L1 has two fifths of the cash, and an unrated corporate's weight is 100%.
    assert changes.set_index("measure").change["sa_rwa"] == approx(-0.5 * (200 - 40))


def test_a_var_that_misses_the_deal_is_pointed_out(tmp_path):
    run(project(tmp_path, "", exposures=exposures(drawn=(1, 1, 1e6))))
    found = what_if(tmp_path, deals(tmp_path, "exposure_id,obligor_id,drawn,pd\nX,Y,1000,0.01\n"))
    change = found.changes.set_index("measure").change
    assert change["es"] > 10 * abs(change["economic_capital"])
    assert "disagree" in found.summary()


def test_a_figure_above_what_the_new_book_can_lose_draws_a_warning(tmp_path, lossbook):
    run(project(tmp_path, 'portfolio.models = ["creditrisk_plus"]'))
    file = deals(tmp_path, "exposure_id,obligor_id,drawn,lgd\nL3,B,1000000,0.45\n")
    said = lossbook("-C", tmp_path, "what-if", file).stderr
    assert said.count("Warning: After the deals: ES at 99.9% is") == 1
