import lzma
from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from lossbook.tasks.market.stages.structural import structural_pds
from support.market_truths import RATE, listed_firms
from support.stages import call

FIRM = {
    "date": "2024-03-28",
    "obligor_id": "F",
    "market_cap": 3e9,
    "short_term_debt": 6e9,
    "long_term_debt": 8e9,
    "equity_volatility": 0.4,
}


def run(equities, as_of=date(2024, 3, 28), rate=RATE, **structural):
    settings = {"structural": structural, "market": {"fallback_rate": rate}}
    tables = call(structural_pds, as_of=as_of, settings=settings, equities=equities)
    notes = tables["fallbacks"].query("setting != 'market.fallback_rate'")
    named = dict(zip(notes["subject"], notes["setting"], strict=True))
    return tables["structural_pds"].set_index("obligor_id"), tables["pd_curves"], named


def test_one_row_with_a_volatility_is_enough():
    # Roncalli, example 40
    firms, curves, _ = run([FIRM], rate=0.05, asset_drift=0.07)
    assert firms.loc["F", "asset_value"] == approx(12.512e9, abs=5e5)
    assert firms.loc["F", "distance_to_default"] == approx(3.012, abs=5e-4)
    assert np.isnan(firms.loc["F", "pd_upper"])
    one_year = curves.query("horizon_years == 1").set_index("source")["cumulative_pd"]
    published = firms.loc["F", ["pd", "first_passage_pd", "creditgrades_pd"]].tolist()
    assert one_year[["merton", "first_passage", "creditgrades"]].tolist() == approx(published)
    assert one_year["merton"] == approx(12.96e-4, abs=5e-7)


def test_the_curve_of_an_insolvent_firm_passes_through_its_pd():
    firms, curves, _ = run([FIRM | {"market_cap": 1e8, "equity_volatility": 2.0}])
    assert firms.loc["F", "asset_value"] < firms.loc["F", "default_point"]
    one_year = curves.query("source == 'merton' and horizon_years == 1")["cumulative_pd"]
    assert one_year.item() == approx(firms.loc["F", "pd"])


def test_firms_that_cannot_be_measured_are_named_and_the_rest_go_on():
    days = pd.date_range(end="2024-03-28", periods=60).astype(str)
    equities = [
        FIRM,
        FIRM | {"obligor_id": "STALE", "date": "2024-03-01"},
        FIRM | {"obligor_id": "NEW", "equity_volatility": None},
        FIRM | {"obligor_id": "DEBTLESS", "short_term_debt": 0, "long_term_debt": 0},
        *(FIRM | {"obligor_id": "HALTED", "date": day, "equity_volatility": None} for day in days),
    ]
    firms, curves, named = run(equities, method="iterative")
    assert firms["method"].to_dict() == {"DEBTLESS": "two_equation", "F": "two_equation"}
    assert set(curves["subject"]) == {"F"}
    assert named == {
        "STALE": "structural.max_age_days",
        "NEW": "structural.minimum_returns",
        "HALTED": "structural.minimum_returns",
        "F": "structural.method",
        "DEBTLESS": "structural.method",
    }


@pytest.mark.parametrize("method", ["two_equation", "iterative"])
def test_a_history_gives_the_volatility_whatever_its_row_order(method):
    history = listed_firms(np.random.default_rng(1), 40)
    equities = pd.DataFrame(
        {
            "date": np.rint(history.years * 365).astype(int).astype("datetime64[D]"),
            "obligor_id": history.firm.astype(str),
            "market_cap": history.equity,
            "short_term_debt": history.debt,
            "long_term_debt": 0.0,
        }
    )
    firms, _, _ = run(equities, method=method)
    assert firms["asset_volatility"].median() == approx(0.25, rel=0.1)
    assert firms["pd"].between(firms["pd_lower"], firms["pd_upper"]).all()
    assert firms.equals(run(equities.sample(frac=1, random_state=1), method=method)[0])


def test_oracle_is_far_from_default_but_nearer_after_its_shares_halve(public_data):
    closes = pd.read_parquet(public_data / "market/ORCL_prices.parquet")["Close"].tz_localize(None)
    sheets = pd.read_parquet(public_data / "market/ORCL_stmt_q_balance.parquet").T.dropna(
        subset="Current Debt"
    )
    # A quarter's balance sheet is taken to be known a month after it ends.
    known = sheets.set_axis(pd.to_datetime(sheets.index) + pd.DateOffset(months=1)).sort_index()
    daily = known.reindex(closes.index, method="ffill")
    equities = pd.DataFrame(
        {
            "obligor_id": "ORCL",
            "market_cap": closes * daily["Ordinary Shares Number"],
            "short_term_debt": daily["Current Debt"],
            "long_term_debt": daily["Long Term Debt"],
        }
    )
    equities = equities.dropna().rename_axis("date").reset_index()

    def distance(day, method):
        firms, _, _ = run(equities[equities["date"] <= str(day)], day, 0.04, method=method)
        return firms["distance_to_default"].item()

    late = distance(date(2026, 7, 24), "iterative")
    assert 2.5 < late < distance(date(2025, 12, 31), "iterative")
    assert distance(date(2026, 7, 24), "two_equation") == approx(late, abs=0.5)


def radioshack_prices(public_data):
    """R's file holds two vectors of 8,335 big-endian doubles: prices, then seconds since 1970."""
    vectors = lzma.decompress((public_data / "market/RSHCQ.rda").read_bytes())
    prices, seconds = (
        np.frombuffer(part, ">f8", 8335).astype(float)
        for part in vectors.split(b"\x0e" + (8335).to_bytes(4))[1:]
    )
    return pd.DataFrame({"date": pd.to_datetime(seconds, unit="s").normalize(), "price": prices})


@pytest.mark.parametrize("method", ["two_equation", "iterative"])
def test_radioshack_nears_default_in_the_years_before_its_bankruptcy(public_data, method):
    # The file has no balance sheet: 100 million shares and debt of 650 million are assumptions.
    prices = radioshack_prices(public_data)
    equities = prices.assign(
        obligor_id="RSH", market_cap=100 * prices["price"], short_term_debt=0, long_term_debt=650
    )
    pds = [
        run(equities[equities["date"] <= str(day)], day, 0.003, method=method)[0]["pd"].item()
        for day in (date(2011, 1, 20), date(2013, 1, 20), date(2015, 1, 20))
    ]
    assert pds == sorted(pds)
    assert pds[0] < 1e-4 and pds[-1] > 0.25


def test_a_firm_that_cannot_be_solved_is_named_and_the_others_go_on():
    firms, curves, named = run([FIRM, FIRM | {"obligor_id": "G", "market_cap": 3e-4}])
    assert list(firms.index) == list(curves["subject"].unique()) == ["F"]
    assert named == {"G": "structural.method"}


def test_a_price_that_is_mostly_carried_forward_gives_no_volatility():
    days = pd.bdate_range(end="2024-03-28", periods=200)
    prices = 3e9 * (1 + 0.01 * (np.arange(200) // 20 % 2))
    stale = FIRM | {"obligor_id": "S", "date": days, "market_cap": prices}
    rows = [pd.DataFrame(stale).drop(columns="equity_volatility"), pd.DataFrame([FIRM])]
    firms, _, named = run(pd.concat(rows).astype({"date": "datetime64[s]"}))
    assert list(firms.index) == ["F"] and named == {"S": "structural.minimum_returns"}
