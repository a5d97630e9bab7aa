from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from lossbook.core.errors import DataError
from lossbook.core.frames import to_arrow
from lossbook.core.tables import all_tables
from lossbook.tasks.derivatives.stages.base_correlations import base_correlations
from lossbook.tasks.derivatives.stages.credit_derivatives import credit_derivatives
from lossbook.tasks.quality.results import check_results
from support.credit_markets import NAMES, SPREADS_BP, TODAY, market
from support.stages import call

FIVE_YEARS = TODAY + timedelta(5 * 365)
BASKET = {"basket_id": "X", "obligor_id": NAMES, "weight": [1, 1, 2, 1]}
CDS = {"product": "cds", "reference_id": "A"}
INDEX = {"product": "index_cds", "basket_id": "X"}
TRANCHE = {"product": "tranche", "basket_id": "X", "attachment": 0.1, "detachment": 0.3}
KTH = {"product": "kth_to_default", "basket_id": "X", "kth": 2}


def priced(*trades, settings=None, given=None, **tables):
    usual = {"as_of": TODAY, "netting_set_id": "N", "direction": "buy", "notional": 1e6}
    usual |= {"maturity_date": FIVE_YEARS, "spread_bp": 100}
    result = call(
        credit_derivatives,
        as_of=TODAY,
        settings=settings,
        trades=[usual | {"trade_id": f"T{n}"} | trade for n, trade in enumerate(trades)],
        netting_sets=[{"netting_set_id": "N", "obligor_id": "Dealer"}],
        baskets=BASKET,
        **(given or market(settings)) | tables,
    )
    return result["credit_derivatives"].sort_values("trade_id", ignore_index=True), result


def bootstrapped(*quotes):
    usual = {"date": TODAY, "basket_id": "X", "maturity_date": FIVE_YEARS, "spread_bp": 100}
    rows = [
        usual | dict(zip(["attachment", "detachment", "upfront"], q, strict=True)) for q in quotes
    ]
    return call(base_correlations, as_of=TODAY, tranche_quotes=rows, baskets=BASKET, **market())


def failed_checks(name, rows):
    findings = check_results({name: to_arrow(rows, all_tables()[name].columns)}, TODAY, {})
    return {found.check_name for found in findings if not found.passed}


@pytest.mark.parametrize(
    ("dates", "maturity", "accrued_days"),
    [("year_fractions", FIVE_YEARS, 0), ("standard_contract", date(2029, 6, 20), 57)],
)
def test_a_swap_at_its_quoted_spread_has_no_clean_value(dates, maturity, accrued_days):
    trade = CDS | {"maturity_date": maturity, "spread_bp": SPREADS_BP["A"][5], "start_date": TODAY}
    rows, tables = priced(trade, settings={"market": {"cds_dates": dates}})
    assert rows["clean_value"][0] == approx(0, abs=1e-6)
    assert rows["par_spread_bp"][0] == approx(trade["spread_bp"])
    accrued = 1e6 * trade["spread_bp"] / 1e4 * accrued_days / 360
    # It is refunded five days on.
    assert tables["trade_values"]["value"][0] == approx(-accrued * np.exp(-0.2 / 365), abs=1e-6)


@pytest.mark.parametrize("dates", ["year_fractions", "standard_contract"])
def test_the_sensitivity_is_the_change_in_value_when_the_quotes_rise(dates):
    settings, trades = {"market": {"cds_dates": dates}}, (CDS, INDEX, TRANCHE, KTH)
    before, _ = priced(*trades, settings=settings)
    after, _ = priced(*trades, settings=settings, given=market(settings, shift_bp=1))
    assert before["spread_sensitivity"].to_numpy() == approx(after["value"] - before["value"])


def test_a_jump_to_default_is_the_loss_in_a_run_with_that_name_in_default():
    seasoned = {"maturity_date": FIVE_YEARS - timedelta(40), "direction": "sell"}
    trades = [trade | seasoned for trade in (CDS, INDEX, TRANCHE, KTH)]
    before, tables = priced(*trades)
    after, later = priced(*trades, given=market(defaulted=["A"]))
    jumps = tables["jumps_to_default"].query("obligor_id == 'A'").sort_values("instrument_id")
    assert jumps["jump_to_default"].to_numpy() == approx(before["value"] - after["value"])
    assert after["payment_due"].to_numpy() == approx([6e5, 1.2e5, 1e5, 0])
    assert (later["jumps_to_default"].query("obligor_id == 'A'")["jump_to_default"] == 0).all()
    noted = later["fallbacks"].query("setting == 'market.recovery'")
    assert sorted(noted["subject"]) == ["T0", "T1", "T2", "T3"]


def test_an_index_is_the_sum_of_its_names():
    parts = [
        CDS | {"reference_id": name, "notional": 2e5 * weight}
        for name, weight in zip(NAMES, BASKET["weight"], strict=True)
    ]
    rows, _ = priced(INDEX, *parts)
    figures = rows[["value", "protection_leg", "spread_sensitivity"]].to_numpy()
    assert figures[0] == approx(figures[1:].sum(axis=0))
    assert rows["jump_to_default"][0] == approx(rows["jump_to_default"][1:].min())


def test_trades_on_one_tranche_keep_their_own_side_size_and_premium():
    rows, _ = priced(TRANCHE, TRANCHE | {"direction": "sell", "notional": 3e6, "spread_bp": 500})
    alone, _ = priced(TRANCHE | {"spread_bp": 500})
    figures = ["value", "spread_sensitivity", "jump_to_default"]
    assert rows[figures].to_numpy()[1] == approx(-3 * alone[figures].to_numpy()[0])


def test_a_foreign_swap_is_discounted_on_its_own_curve_and_converted():
    rates = [{"date": TODAY, "currency": "EUR", "rate": 1.25}]
    rows, tables = priced(CDS | {"currency": "EUR", "spread_bp": 0}, fx_rates=rates)
    # With no curve for it, nothing is discounted, so protection is worth the expected loss.
    pd_by_then = market()["pd_curves"].query("subject == 'A' and horizon_years == 5")
    assert rows["value"][0] == approx(1.25e6 * 0.6 * pd_by_then["cumulative_pd"].item())
    assert tables["fallbacks"]["subject"].tolist() == ["EUR"]


def test_kth_above_the_number_of_names_is_refused_by_name():
    with pytest.raises(DataError, match="kth is 5 for T1, but X has only 4 names"):
        priced(CDS, KTH | {"kth": 5})


def test_with_no_quotes_the_flat_correlation_is_a_named_fallback():
    rows, tables = priced(TRANCHE, settings={"instruments": {"correlation": 0.45}})
    assert rows[["correlation_source", "correlation"]].iloc[0].tolist() == ["setting", 0.45]
    notes = tables["fallbacks"][["setting", "subject", "effect"]].to_numpy().tolist()
    assert notes == [["instruments.correlation", "T0", 0.45]]


def test_a_quoted_tranche_is_worth_its_upfront_and_others_are_interpolated():
    fits = bootstrapped((0, 0.1, 0.22), (0.1, 0.3, 0.04))["base_correlations"]
    others = [TRANCHE | {"detachment": point} for point in (0.2, 0.4, 1)]
    rows, _ = priced(TRANCHE, *others, base_correlations=fits)
    assert rows["clean_value"][0] == approx(4e4)
    assert rows["correlation"][1] == approx(fits["correlation"].mean())
    assert (rows["correlation_source"] == "extrapolated").tolist() == [False, False, True, False]


def test_quotes_with_no_solution_are_named():
    tables = bootstrapped((0, 0.1, 0.9), (0.1, 0.3, 0.04))
    fits, notes = tables["base_correlations"], tables["fallbacks"]
    assert fits["problem"].tolist() == ["too_high", "no_base"]
    assert fits["correlation"].isna().all()
    assert notes["subject"].tolist() == ["X 0-10% 2029-05-14", "X 10-30% 2029-05-14"]
    assert notes["effect"][0] == fits["error_bp"][0] < 0


def test_arbitrage_in_a_traded_tranche_is_named():
    fits = pd.DataFrame({"detachment": [0.1, 0.11], "correlation": [0.1, 0.9]}).assign(
        basket_id="X", maturity_years=5, attachment=0, spread_bp=0, upfront=0
    )
    rows, tables = priced(TRANCHE | {"detachment": 0.11}, base_correlations=fits)
    assert rows["arbitrage"][0] == "negative_loss"
    assert tables["fallbacks"]["treatment"].str.contains("negative_loss").any()
    assert failed_checks("credit_derivatives", rows) == {"protection_has_value"}


def test_spoilt_results_fail_their_checks():
    rows, _ = priced(CDS, INDEX, TRANCHE, KTH, given=market(defaulted=["A"]))
    assert not failed_checks("credit_derivatives", rows)
    spoilt = rows.assign(direction="sell")
    assert failed_checks("credit_derivatives", spoilt) == {"value_follows_from_par_spread"}
    fits = bootstrapped((0, 0.1, 0.22))["base_correlations"]
    assert failed_checks("base_correlations", fits.assign(error_bp=0.01)) == {"tranches_reprice"}
