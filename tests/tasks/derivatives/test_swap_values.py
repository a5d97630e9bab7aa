from datetime import date

import pytest
import QuantLib as ql
from pytest import approx

from lossbook.core.errors import DataError
from lossbook.tasks.derivatives.stages.swap_values import swap_values, value_differences
from support.netting_sets import TODAY, after
from support.result_checks import failed_checks
from support.swaps import (
    DAY_COUNT,
    exchange,
    market,
    ql_curve,
    ql_date,
    ql_index,
    ql_schedule,
    ql_swap,
    run,
    swap,
)


def values(*trades):
    return run(swap_values, market(trades))["trade_values"]["value"].tolist()


def test_swaps_are_worth_what_quantlib_says():
    trades = [
        swap(years=7.4, last_fixing=0.051),
        swap("receive_fixed", 29.9, last_fixing=0.03, spread_bp=-20, fixed_frequency=2),
        swap(start_date=date(2024, 3, 1), years=3.1, last_fixing=0.05, floating_frequency=2),
        swap(start_date=after(1.2), maturity_date=date(2031, 5, 31), floating_frequency=12),
        swap(start_date=TODAY, maturity_date=date(2029, 3, 28)),
        swap(maturity_date=date(2034, 3, 28), last_fixing=0.06),
        swap(years=0.01, last_fixing=0.05),
        swap(years=6.6, currency="EUR", last_fixing=-0.002),
    ]
    theirs = [ql_swap(row, ql_curve(row.get("currency", "USD")))[0].NPV() for row in trades]
    assert values(*trades) == approx([*theirs[:-1], 1.25 * theirs[-1]], abs=1e-6)


def test_an_fx_forward_is_two_discounted_payments_whenever_it_was_agreed():
    bought = 1e6 * (1.25 * ql_curve("EUR").discount(2.0) - 1.3 * ql_curve().discount(2.0))
    trades = exchange(), exchange(direction="sell", start_date=after(1))
    assert values(*trades) == approx([bought, -bought])


@pytest.mark.parametrize("start", [after(-2), after(0.7)], ids=["seasoned", "forward"])
def test_a_cross_currency_swap_is_quantlibs_two_legs_with_their_notionals(start):
    terms = {"fixed_rate": 0.02, "other_spread_bp": 40, "other_last_fixing": 0.05}
    row = exchange("cross_currency_swap", "sell", 5.4, start_date=start, **terms)
    euros, dollars, quarters = ql_curve("EUR"), ql_curve(), ql_schedule(row, 4)
    index = ql_index("dollars", dollars)
    for day in quarters:
        if day < ql_date(0):
            index.addFixing(day, 0.05)

    def worth(coupons, notional, curve):
        lent = ql.SimpleCashFlow(-notional, ql_date(start))
        repaid = ql.SimpleCashFlow(notional, ql_date(row["maturity_date"]))
        return ql.CashFlows.npv([lent, *coupons, repaid], curve, False)

    paid = worth(ql.FixedRateLeg(ql_schedule(row, 1), DAY_COUNT, [1e6], [0.02]), 1e6, euros)
    received = worth(ql.IborLeg([1.3e6], quarters, index, spreads=[0.004]), 1.3e6, dollars)
    assert values(row) == approx([received - 1.25 * paid])


def test_a_missing_fixing_takes_the_curves_rate_and_says_so():
    days = (date(2024, 5, 15) - TODAY).days
    rate = (1 / ql_curve().discount(days / 365) - 1) * 365 / days
    row = swap(maturity_date=date(2027, 5, 15))
    tables = run(swap_values, market([row, row | {"last_fixing": rate}, swap(start_date=TODAY)]))
    assert tables["trade_values"]["value"][0] == approx(tables["trade_values"]["value"][1])
    assert tables["fallbacks"]["subject"].tolist() == ["T0001"]


def test_a_currency_with_no_curve_is_never_valued():
    prices = {"date": TODAY, "currency": ["CHF"], "rate": [1.1]}
    with pytest.raises(DataError, match="T0002 pays in CHF, which has no usable yield curve"):
        run(swap_values, market([swap(), swap(currency="CHF")], fx_rates=prices))
    trades = [swap(currency="CHF", market_value=5.0)]
    tables = run(swap_values, market(trades, fx_rates=prices))
    assert "trade_values" not in tables
    assert tables["fallbacks"]["setting"].tolist() == ["feeds.yield_curves"]


@pytest.mark.parametrize(("gap", "failed"), [(12_000, set()), (13_000, {"values_agree"})])
def test_a_market_value_far_from_the_models_draws_a_warning(gap, failed):
    row = swap(currency="EUR")
    tables = market([row | {"market_value": values(row)[0] + gap}, swap()])
    found = run(value_differences, tables | run(swap_values, tables))
    assert found["value_differences"]["share_of_notional"].tolist() == approx([-gap / 1.25e6])
    assert failed_checks(found) == failed
