"""Two spellings of one name are named, with both places. Nothing is renamed."""

import pytest

from lossbook.core.feeds import all_feeds
from lossbook.core.tables import all_tables
from lossbook.expectations.suites import built_in
from support.gate import failures, gate
from support.projects import FRIDAY, MONDAY, OBLIGORS, deliver, exposures

BOOK = f"as_of,exposure_id,obligor_id,drawn,product,desk\n{MONDAY},L1,A,100,Card,North\n"
GROUPS = "obligor_id,pd,group_id\nA,0.01,{}\nB,0.01,{}\nC,0.01,{}\n"
RATINGS = "obligor_id,date,rating,agency\n"
OVERLAY = "date,overlay_id,scope,segment,target,amount,author,reason\n2024-01-01,O1,{},5,Me,Why\n"


def test_many_near_misses_are_named_at_once_each_with_both_places(tmp_path):
    settings = """
        capital = { rating_agencies = ["S&P", "moodys", "Fitch"], home_sovereigns = ["c"] }
        cycle.variables.Real_GDP.in_downturn = "low"
        provisions.scenario_weights.base = 1
    """
    found = failures(
        gate(
            tmp_path,
            settings,
            exposures=f"{BOOK}{MONDAY},L01,B,200,Card,north\n",
            obligors=(
                "obligor_id,pd,sector,group_id\n"
                "A,0.01,Real estate,Acme Group\nB,0.01,Energy,ACME-GROUP\nC,0.01,Energy,\n"
            ),
            ratings=f"{RATINGS}a,2020-01-01,A,Moody's\nB,2020-01-01,A,S&P\n",
            limits="group_id,amount\nacme group,5\n",
            factor_returns="date,factor,return\n2020-01-31,RealEstate,0.01\n",
            delinquencies="date,exposure_id,days_past_due,product\n2020-01-31,L1,0,CARD\n",
            defaults="default_id,date,ead\n007,2020-01-31,5\n",
            recoveries="default_id,date,amount\n7,2020-06-30,5\n",
            macro="date,variable,value\n2020-03-31,real gdp,1\n",
            scenarios="date,scenario,period,variable,value\n2024-01-01,Base,2025Q1,real gdp,1\n",
            overlays=OVERLAY.format("segment,desk,NORTH"),
            collateral=(
                "collateral_id,exposure_id,collateral_type,value\nK 1,L1,cash,5\nK1,L01,cash,5\n"
            ),
            scorecard_history="obligor_id,defaulted,home,score\nX,0,Own,1.5\nY,1,Rent,15\n",
            scorecard_inputs="obligor_id,home,score\nA,own,-15\n",
        )
    )
    expected = {
        "ratings": [
            'ratings.csv line 2 has the obligor_id "a", and obligors.csv line 2 has the obligor_id',
            'capital.rating_agencies in lossbook.toml has "moodys", and ratings.csv line',
            '"Fitch", which is the agency of no row',
        ],
        "obligors": ['"ACME-GROUP", and obligors.csv line 2', "home_sovereigns in lossbook.toml"],
        "exposures": ['exposure_id "L1", and exposures.csv line 3', 'the desk "North"'],
        "limits": ['"acme group", and obligors.csv line 2 has the group_id "Acme Group"'],
        "factor_returns": ['"RealEstate", and obligors.csv line 2 has the sector "Real estate"'],
        "delinquencies": ['"CARD", and exposures.csv line'],
        "recoveries": ['"7", and defaults.csv line 2 has the default_id "007"'],
        "macro": ['cycle.variables in lossbook.toml has "Real_GDP"'],
        "scenarios": ['scenario_weights in lossbook.toml has "base"'],
        "overlays": ['the target "NORTH"'],
        "collateral": ["each at its whole value"],
        "scorecard_inputs": ['the home "own"'],
    }
    for feed, phrases in expected.items():
        for words in phrases:
            assert words in found[f"{feed}.names_agree"]
    assert "score" not in found["scorecard_inputs.names_agree"].replace("scorecard", "")


@pytest.mark.parametrize(
    ("groups", "is_warned"),
    [(("", "a", ""), True), (("a", "a", ""), False), (("", "A", ""), False)],
)
def test_a_parent_must_be_spelt_as_its_subsidiaries_name_it(tmp_path, groups, is_warned):
    found = failures(gate(tmp_path, obligors=GROUPS.format(*groups)))
    assert ("obligors.names_agree" in found) == is_warned


def test_two_files_of_a_feed_are_compared_and_one_file_warns_once(tmp_path):
    first = f"{OBLIGORS}D,0.01,RETAIL\n"
    found = failures(gate(tmp_path, obligors=first, obligors_2="obligor_id,sector\nE,energy\n"))
    assert 'obligors_2.csv line 2 has the sector "energy"' in found["obligors.names_agree"]
    assert "RETAIL" in found["obligors.files_unremarkable"]
    assert "RETAIL" not in found["obligors.names_agree"]


def test_names_that_are_meant_to_differ_can_be_declared(tmp_path):
    settings = 'quality.distinct_spellings = "obligor_id"'
    assert not failures(gate(tmp_path, settings, obligors=f"{OBLIGORS}a,0.01,Energy\n"))


def test_an_obligor_or_a_loan_with_a_new_id_is_named(tmp_path):
    friday = exposures(FRIDAY).replace(",A,", ",Z,").replace("L1", "L001")
    deliver(tmp_path, exposures_2=friday)
    found = failures(gate(tmp_path, obligors=f"{OBLIGORS}Z,0.01,Energy\n"))["exposures.names_agree"]
    assert f'L0 is owed by "Z", and on {MONDAY} was owed by "A"' in found
    assert f'the book of {MONDAY} has "L1", and exposures_2.csv line 3' in found


@pytest.mark.parametrize("rated", ["OLD", "ACME SA"])
def test_ratings_under_an_old_id_or_under_the_name_are_named(tmp_path, rated):
    obligors = "obligor_id,name\nA,Acme S.A.\nB,Beta\nC,Gamma\nOLD,Acme SA\n"
    found = failures(gate(tmp_path, obligors=obligors, ratings=f"{RATINGS}{rated},2020-01-01,A,\n"))
    assert f'A has no rating, but ratings has some for "{rated}"' in found["obligors.names_agree"]


def test_a_rejection_for_a_missing_row_says_why_it_is_missing(tmp_path):
    rows = ("L1,a,1,USD", "L2,B,2,USD", "L3,Z,3,USD", "L4,C,4,EUR", "L5,C,50,CHF")
    validated = gate(
        tmp_path,
        exposures="as_of,exposure_id,obligor_id,drawn,currency\n"
        + "".join(f"{MONDAY},{row}\n" for row in rows),
        obligors=OBLIGORS.replace("0.02", "2"),
        fx_rates=f"date,currency,rate\n{MONDAY},EUR,-1\n",
    )
    causes = (
        'which has "A". If they are one',
        "since obligors.csv line 3 is rejected: pd is 2",
        "none is delivered with that id",
        "since fx_rates.csv line 2 is rejected: rate is -1",
        "no recent one is delivered",
    )
    for reason, cause in zip(validated.rejected[-1]["reason"].sort_index(), causes, strict=True):
        assert cause in reason
    found = failures(validated)
    assert "cause is at exposures.csv line 2" in found["exposures.rejected_share_of_rows"]
    assert "largest is exposures.csv line 6" in found["exposures.rejected_share_of_amounts"]


def test_no_check_sends_its_reader_to_another_command():
    suites = [*(f"feeds/{n}" for n in all_feeds()), *(f"results/{n}" for n in all_tables())]
    messages = [check.message for name in ("every_feed", *suites) for check in built_in(name)]
    assert messages and not [message for message in messages if "lossbook " in message]
