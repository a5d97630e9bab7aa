from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx

from lossbook.core.errors import ModelError
from lossbook.models.counterparty.estimates import mean_of
from lossbook.models.counterparty.grid import exposure_days
from lossbook.models.counterparty.paths import simulate_paths
from lossbook.models.counterparty.valuation import Valuer
from support.netting_sets import after
from support.swaps import QuantLibPath, exchange, modelled, swap

WILD = {
    "rate_volatility": 0.02,
    "fx_volatility": 0.2,
    "correlations": {"EUR_rate": {"EUR_fx": 0.5}, "USD_rate": {"GBP_fx": -0.3}},
}
SEASONED = [
    swap(years=4.3, last_fixing=0.05),
    swap("receive_fixed", 12.1, last_fixing=0.03, floating_frequency=1, spread_bp=35),
    swap(start_date=date(2024, 9, 10), maturity_date=date(2030, 8, 31), fixed_frequency=2),
]


def each_trade(values, trades):
    return values.of_groups(np.arange(trades), trades)


@pytest.mark.parametrize("days", [[0, 3650], [0, 1, 400, 2000, 3650]])
@pytest.mark.parametrize("mean_reversion", [0, 0.3])
def test_discounted_bonds_of_every_currency_are_martingales_at_any_step(days, mean_reversion):
    economy, _ = modelled([swap()], mean_reversion=mean_reversion, **WILD)
    paths = simulate_paths(economy, np.array(days), 60_000, seed=1)
    for at, currency in enumerate(economy.currencies):
        for maturity in (10, 15):
            level, duration = currency.rates.log_bond(10, maturity)
            bond = np.exp(level - duration * paths.states[at][-1] + paths.log_fx[at][-1])
            mean, error = mean_of(paths.discounts[-1] * bond)
            today = currency.fx_rate * currency.rates.curve.discount(maturity)
            assert mean == approx(today, abs=3 * error)


def test_a_trade_with_its_payments_put_by_is_a_martingale_between_fixings():
    # All three start after a year and pay once, so nothing is paid before day 700.
    once = {"start_date": after(1), "floating_frequency": 1}
    trades = [
        swap(years=2, **once),
        swap(years=2, currency="EUR", **once),
        exchange(years=2, currency="GBP", other_currency="EUR"),
    ]
    economy, flows = modelled(trades, **WILD)
    paths = simulate_paths(economy, np.array([0, 200, 500, 700]), 100_000, seed=1)
    valuer = Valuer(flows, paths)
    mean, error = mean_of(paths.discounts[-1] * each_trade(valuer.at(700), 3))
    assert np.all(np.abs(mean - each_trade(valuer.at(0), 3)[:, 0]) < 3 * error)


def test_values_on_a_path_are_quantlibs_with_the_rates_that_fixed_on_it():
    economy, flows = modelled(SEASONED)
    paths = simulate_paths(economy, np.arange(620), 2, seed=1, wanted=[0])
    valuer, rival = Valuer(flows, paths), QuantLibPath(SEASONED)
    pay_days = np.union1d(flows.known.day, flows.deposits.day)
    for path, x in enumerate(paths.states[0].T):
        rival.fix(x)
        # Day 166 is the third swap's start, and day 337 a payment at the end of February.
        for day in (3, 166, 200, 337, 619):
            theirs = rival.values(day, x[day], pay_days[pay_days > day])
            assert each_trade(valuer.at(day), 3)[:, path] == approx(theirs, abs=1e-4)


def test_a_rate_that_fixes_between_dates_misses_only_the_noise_of_the_bridge():
    economy, flows = modelled([swap(years=5.3, last_fixing=0.04)])
    daily = simulate_paths(economy, np.arange(800), 1000, seed=1, wanted=[0])
    days = exposure_days(800, 32)
    coarse = replace(daily, days=days, states={0: daily.states[0][days]})
    exact, bridged = Valuer(flows, daily), Valuer(flows, coarse)
    misses = np.vstack([each_trade(bridged.at(d), 1) - each_trade(exact.at(d), 1) for d in days])
    # A Brownian bridge strays by at most sigma sqrt(step) / 2, here on a quarter's interest.
    bound = 1e6 * 0.25 * 0.01 * np.sqrt(np.diff(days).max() / 365) / 2
    assert bound / 2 < misses.std(axis=1).max() < 1.05 * bound
    mean, error = mean_of(misses)
    assert np.all(np.abs(mean) <= 4 * error + 1e-6)


def test_payments_within_the_margin_period_stay_owed():
    # With no volatility the value grows at the forward rate, whatever falls due meanwhile.
    economy, flows = modelled([swap(years=3.02, last_fixing=0.05)], rate_volatility=0)
    paths = simulate_paths(economy, np.array([0, 90, 98, 360, 372]), 2, seed=1)
    valuer = Valuer(flows, paths)
    for before, due in ((90, 98), (360, 372)):
        assert due in flows.known.day
        date = np.searchsorted(paths.days, due)
        grown = each_trade(valuer.at(before), 1) * paths.discounts[date - 1] / paths.discounts[date]
        assert each_trade(valuer.at(due, unpaid_after=before), 1) == approx(grown)
        assert np.abs(each_trade(valuer.at(due), 1) - grown).min() > 1e4


def test_rates_that_are_perfectly_correlated_move_as_one():
    economy, _ = modelled([swap()], rate_correlation=1)
    paths = simulate_paths(economy, np.array([0, 30, 900]), 50, seed=1)
    assert paths.states[2] == approx(paths.states[0], abs=1e-9)
    assert paths.states[0][-1].std() > 0.01


def test_a_volatility_that_no_sample_could_average_is_refused():
    economy, flows = modelled([swap(years=60)], rate_volatility=0.1, mean_reversion=0)
    paths = simulate_paths(economy, np.array([0, 7300]), 100, seed=1)
    with pytest.raises(ModelError, match=r"USD bond .* volatility is 0\.1"):
        Valuer(flows, paths).at(7300)
