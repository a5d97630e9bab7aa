"""One input changes at a time, and the whole change must land in its part."""

from datetime import timedelta
from functools import cache
from types import SimpleNamespace

import pandas as pd
import pytest
from pytest import approx

from lossbook.core.errors import LossbookError
from lossbook.tasks.explain.chain import explain_change
from lossbook.tasks.explain.measures import Side
from support.stages import table
from support.stressed_banks import AS_OF, feeds, state_of

BY_THE_MARKET = {"obligors": {"pd_sources": ["obligor", "cds", "rating"]}}


def side(inputs, as_of=AS_OF, rejected=(), **settings):
    state = state_of(inputs, as_of, **settings)
    set_aside = pd.DataFrame({"feed": "exposures", "row_key": pd.Series(rejected, dtype="str")})

    def published(name):
        return set_aside if name == "rejected_rows" else state[name]

    state["capital_summary"]
    return Side(SimpleNamespace(id="a", as_of=as_of), state, published)


def bank():
    quote = {"date": AS_OF, "obligor_id": ["N1"], "tenor": 5.0, "spread_bp": 90.0}
    overlay = {"overlay_id": ["x"], "scope": "book", "amount": 7.0, "author": "a", "reason": "b"}
    more = {"spreads": quote, "overlays": overlay | {"date": AS_OF}}
    return feeds() | {name: table(name, rows) for name, rows in more.items()}


@cache
def today():
    return side(bank(), **BY_THE_MARKET)


def with_cell(feed, row, inputs=None, **values):
    inputs = inputs or bank()
    rows = inputs[feed].copy()
    for column, value in values.items():
        rows.loc[row, column] = value
    return inputs | {feed: rows}


def with_rows(feed, rows):
    return bank() | {feed: table(feed, pd.concat([bank()[feed], table(feed, rows)]))}


def parts(first, last, measure):
    rows = explain_change(first, last)["explanations"]
    return rows[rows.measure == measure].set_index("part")


def causes(explanation):
    rows = explanation["explanations"]
    return set(rows.part[rows.change != 0])


def less_likely_to_stay():
    matrix = bank()["transition_matrix"]
    of_bb = matrix.from_rating == "BB"
    moved = 0.01 * of_bb * (1.0 * (matrix.to_rating == "D") - (matrix.to_rating == "BB"))
    return bank() | {"transition_matrix": matrix.assign(probability=matrix.probability + moved)}


LOAN = {"as_of": AS_OF, "exposure_id": ["L99"], "obligor_id": "N7", "drawn": 500.0, "lgd": 0.4}
CHANGES = {
    "repaid": lambda: bank() | {"exposures": bank()["exposures"].iloc[:-2]},
    "balances": lambda: with_cell("exposures", 7, drawn=2000.0),
    "terms": lambda: with_cell("exposures", 7, lgd=0.9),
    "write_off": lambda: bank() | {"exposures": bank()["exposures"].query("obligor_id != 'N6'")},
    "default": lambda: with_cell("exposures", 7, days_past_due=120),
    "cure": lambda: with_cell("ratings", 6, rating="B"),
    "migration": lambda: with_cell("ratings", 3, rating="B"),
    "recalibration": less_likely_to_stay,
    "market_data": lambda: with_cell("spreads", 0, spread_bp=150.0),
    "fx": lambda: with_cell("fx_rates", 0, rate=1.2),
    "overlays": lambda: with_cell("overlays", 0, amount=9.0),
    "new_business": lambda: with_rows("exposures", LOAN),
}


@pytest.mark.parametrize("part", CHANGES)
def test_a_change_to_one_input_lands_in_its_part_alone(part):
    explanation = explain_change(today(), side(CHANGES[part](), **BY_THE_MARKET))
    assert causes(explanation) == {part}
    assert set(explanation["explained_obligors"].main_part.dropna()) == {part}


def test_a_later_date_alone_is_time_and_changes_no_one_year_loss():
    later = side(bank(), AS_OF + timedelta(180), **BY_THE_MARKET)
    rows = explain_change(today(), later)["explanations"].query("change != 0")
    assert set(rows.part) == {"time"} and "expected_loss" not in set(rows.measure)
    assert rows.query("measure == 'irb_rwa'").change.item() < 0


def test_a_setting_of_the_calibration_is_settings_and_no_recalibration():
    last = side(bank(), market={"recovery": 0.7}, **BY_THE_MARKET)
    explanation = explain_change(today(), last)
    assert causes(explanation) == {"settings"}
    assert explanation["explanations"].note[0] == "market.recovery from 0.4 to 0.7"


def test_a_default_by_rating_or_by_maturity_is_a_default_too():
    downgraded = side(with_cell("ratings", 3, rating="D"), **BY_THE_MARKET)
    assert (
        parts(today(), downgraded, "expected_loss").query("change != 0").index.item() == "default"
    )

    inputs = with_cell("exposures", 7, maturity_date=pd.Timestamp(AS_OF + timedelta(5)))
    days = (AS_OF, AS_OF + timedelta(10))
    first, last = (side(inputs, day, exposures={"past_maturity": "default"}) for day in days)
    assert parts(first, last, "expected_loss").query("change != 0").index.item() == "default"


def test_arrears_on_a_loan_that_comes_or_goes_are_a_default_or_a_cure_of_the_others():
    failed = side(with_rows("exposures", LOAN | {"days_past_due": 120}), **BY_THE_MARKET)
    loans = today().tables("exposure_risk").query("obligor_id == 'N7'")
    jump = (loans.lgd * loans.ead - loans.expected_loss).sum()
    there, back = (
        parts(*pair, "expected_loss").query("change != 0").change.to_dict()
        for pair in ((today(), failed), (failed, today()))
    )
    assert there == approx({"default": jump, "new_business": 500 * 0.4})
    assert back == approx({"write_off": -500 * 0.4, "cure": -jump})


def test_an_overlay_that_expires_is_no_passage_of_time():
    inputs = with_cell("overlays", 0, end_date=pd.Timestamp(AS_OF + timedelta(1)))
    earlier, later = side(inputs), side(inputs, AS_OF + timedelta(3))
    assert parts(earlier, later, "provisions").change["overlays"] == approx(-7)
    assert parts(later, earlier, "provisions").change["overlays"] == approx(7)


def test_a_row_that_is_rejected_or_mended_is_neither_repaid_nor_new():
    loans = bank()["exposures"]
    without = side(bank() | {"exposures": loans.drop(7)}, rejected=["L07"], **BY_THE_MARKET)
    assert causes(explain_change(without, today())) == {"rejected_rows"}
    assert causes(explain_change(today(), without)) == {"rejected_rows"}


def test_roll_rates_that_are_fitted_again_are_recalibration_and_arrears_are_migration():
    def carded(defaults, days_past_due):
        paths = [[0, 0]] * 200 + [[0, 20]] * 40 + [[20, 0]] * 40 + [[20, 120]] * defaults
        months = pd.to_datetime(["2024-01-31", "2024-02-29"])
        rows = [
            {"exposure_id": f"C{n}", "date": month, "days_past_due": days}
            for n, path in enumerate(paths)
            for month, days in zip(months, path, strict=True)
        ]
        inputs = with_cell("exposures", 9, days_past_due=days_past_due)
        inputs |= {"delinquencies": table("delinquencies", rows)}
        return side(inputs, obligors={"pd_sources": ["roll_rates", "obligor", "rating"]})

    first = carded(10, 0)
    assert causes(explain_change(first, carded(20, 0))) == {"recalibration"}
    assert causes(explain_change(first, carded(10, 20))) == {"migration"}


def test_settings_are_split_by_section():
    """By hand: 20 loans, five of them in euros, have 50 undrawn at a factor of 0.4."""
    changed = {"exposures": {"ccf": 0.9}, "capital": {"approach": "standardised"}}
    last = side(bank(), **changed, **BY_THE_MARKET)
    rows = explain_change(today(), last)["explanations"].query("part == 'settings'")
    change = rows.set_index(["measure", "section"]).change
    assert change["ead"].to_dict() == approx({"exposures": 0.5 * 50 * (15 + 5 * 1.1), "capital": 0})
    assert change["rwa", "capital"] != 0
    assert rows.note.iloc[0] == "exposures.ccf from null to 0.9"


def test_each_cause_is_measured_after_those_before_it():
    """PD x LGD x EAD of L07, a loan in euros with 40% of 50 undrawn; L17 has the same obligor."""
    inputs = with_cell("exposures", 7, drawn=2000.0, lgd=0.9)
    inputs = with_cell("obligors", 7, inputs, pd=0.01)
    last = side(inputs, **BY_THE_MARKET)
    drawn, loss = bank()["exposures"].drawn, parts(today(), last, "expected_loss")
    assert loss.change["balances"] == approx(0.004 * 0.6 * 1.1 * (2000 - drawn[7]))
    assert loss.change["terms"] == approx(0.004 * 0.3 * 1.1 * 2020)
    assert loss.change["migration"] == approx(0.006 * (0.9 * 1.1 * 2020 + 0.3 * (drawn[17] + 20)))
    assert loss.after.iloc[-1] == approx(last.tables("exposure_risk").expected_loss.sum())
    assert list(loss.before[1:]) == list(loss.after[:-1])


def test_a_state_that_the_models_refuse_is_joined_with_the_next():
    """The first overlay is larger than what is left of the book."""
    first = side(with_cell("overlays", 0, amount=5000.0))
    last = side(bank() | {"exposures": bank()["exposures"].iloc[:1]})
    provisions = parts(first, last, "provisions")
    assert provisions.note["unsplit"].startswith("repaid, write_off, balances")
    assert provisions.change.sum() == approx(provisions.change["unsplit"])
    assert provisions.after.iloc[-1] == approx(last.tables("ecl").ecl.sum())


def test_results_of_other_code_are_not_put_down_to_the_inputs():
    def doubled(name):
        rows = today().tables(name)
        return rows.assign(ecl=2 * rows.ecl) if name == "ecl" else rows

    old = SimpleNamespace(id="b", as_of=AS_OF)
    explanation = explain_change(Side(old, today().state, doubled), today())
    assert causes(explanation) == {"code"}


def test_settings_that_cannot_calibrate_the_earlier_inputs_are_refused():
    matrix = {"from_rating": "X", "to_rating": ["X", "D"], "probability": [0.99, 0.01]}
    inputs = {name: bank()[name] for name in ("obligors", "exposures", "fx_rates")}
    last = side(
        inputs | {"transition_matrix": table("transition_matrix", matrix)},
        ratings={"scale": ["X", "D"]},
    )
    with pytest.raises(LossbookError, match="Explain the other way round"):
        explain_change(today(), last)


class TestSimulated:
    names = pd.Series(range(200)).astype("str").str.zfill(3)
    loans = table(
        "exposures",
        {"as_of": AS_OF, "exposure_id": names, "obligor_id": names, "drawn": 100.0 + names.index},
    )

    def side(self, scale=1.0, sectors=("A", "B"), **portfolio):
        obligors = {"obligor_id": self.names, "pd": 0.02, "sector": [*sectors] * 100}
        inputs = {
            "exposures": self.loans.assign(drawn=self.loans.drawn * scale),
            "obligors": table("obligors", obligors),
        }
        return side(inputs, portfolio={"scenarios": 8000} | portfolio)

    def test_other_random_numbers_are_noise(self):
        assert causes(explain_change(self.side(), self.side(seed=2))) == {"noise"}

    def test_capital_is_homogeneous_in_the_balances(self):
        capital = parts(self.side(), self.side(1.01), "economic_capital")
        assert capital.change["balances"] == approx(0.01 * capital.before.iloc[0], rel=1e-5)

    def test_a_small_cause_stands_clear_of_the_noise_between_two_runs(self):
        capital = parts(
            self.side(), self.side(1 + 0.2 * (self.names.index < 20)), "economic_capital"
        )
        assert capital.change["balances"] > 3 * capital.std_error["balances"] > 0
        assert capital.std_error["balances"] < capital.std_error["noise"] / 2
        assert abs(capital.change["noise"]) < 4 * capital.std_error["noise"]

    def test_a_sector_with_a_new_name_moves_nothing(self):
        explanation = explain_change(self.side(), self.side(sectors=("Z", "B")))
        assert causes(explanation) == {"noise"}
