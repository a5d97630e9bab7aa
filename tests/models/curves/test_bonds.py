import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from lossbook.core.choices.curves import NegativeHazard
from lossbook.models.curves import (
    DiscountCurve,
    Quotes,
    SurvivalCurves,
    bond_prices,
    bootstrap_bond_prices,
    bootstrap_bond_spreads,
)
from lossbook.models.curves.bonds import well_spaced
from support.curves import RONCALLI


def test_a_spread_is_the_hazard_times_the_loss():
    # Skoglund and Chen, chapter 4: yields of 6% and 3% with half recovered
    assert bootstrap_bond_spreads(Quotes.of("A", 1, 0.03, 0.5)).curves.hazard(1) == approx([0.06])


def test_two_zero_curves_imply_a_pd_term_structure():
    # Saunders and Allen, equations 5.3 to 5.6
    spreads = np.log([1.1369 / 1.08, 1.16 / 1.10])
    curves = bootstrap_bond_spreads(Quotes.of("B", [1, 2], spreads, 0)).curves
    assert curves.cumulative_pd([1, 2])[0] == approx([0.05, 0.1007], abs=1e-4)


def test_a_spread_that_falls_too_fast_is_refused_or_floored():
    quotes = Quotes.of(list("AAABC"), [1, 2, 3, 5, 5], [0.03, 0.01, 0.02, 0.012, np.nan], 0.4)
    refused = bootstrap_bond_spreads(quotes)
    assert refused.subjects.tolist() == ["B"]
    assert [(f.subject, f.tenor_years) for f in refused.failures] == [("A", 2), ("C", 5)]
    floored = bootstrap_bond_spreads(quotes, NegativeHazard.FLOOR_AT_ZERO)
    assert floored.curves.hazards == approx(np.array([[0.05, 0, 0.05], [0.02] * 3]))
    assert floored.repriced == approx([0.03, 0.015, 0.02, 0.012])


def test_prices_of_riskless_bonds_and_after_a_parallel_shift():
    # Roncalli, tables 3.2 and 3.3
    safe = SurvivalCurves.from_hazards([0.0] * 5)
    prices = 100 * bond_prices(safe, [1, 2, 3, 4, 5], 0.05, 0, RONCALLI, 1)
    assert prices == approx([104.45, 107.91, 110.5, 112.36, 113.63], abs=0.005)
    shifted = [
        DiscountCurve(RONCALLI.end_years, RONCALLI.forwards + bp / 1e4)
        for bp in (-50, -30, -10, 10, 30, 50)
    ]
    prices = [100 * bond_prices(safe, 5, 0.05, 0, discount, 1)[0] for discount in shifted]
    assert prices == approx([116.26, 115.2, 114.15, 113.11, 112.08, 111.06], abs=0.005)


@pytest.mark.parametrize(
    ("discount", "hazards", "prices"),
    [
        (DiscountCurve.flat(0), [0], [145]),
        (DiscountCurve.flat(0.05), [0, 0.02, 0.1], [95.19, 86.65, 64.63]),
        (RONCALLI, [0, 0.02, 0.1], [110.13, 99.91, 73.34]),
    ],
)
def test_prices_of_a_risky_bond(discount, hazards, prices):
    # Roncalli, example 22
    curves = SurvivalCurves.from_hazards(hazards)
    assert 100 * bond_prices(curves, 10, 0.045, 0.4, discount, 1) == approx(prices, abs=0.005)


@pytest.mark.parametrize(
    ("recovery", "prices"),
    [
        (0, [110.1, 109.2, 93.5, 50.3]),
        (0.4, [110.1, 109.6, 99.9, 73.3]),
        (0.8, [110.1, 109.9, 106.4, 96.3]),
    ],
)
def test_prices_by_hazard_and_recovery(recovery, prices):
    # Roncalli, table 3.4, which rounds 50.346 up
    curves = SurvivalCurves.from_hazards([0, 0.001, 0.02, 0.1])
    assert 100 * bond_prices(curves, 10, 0.045, recovery, RONCALLI, 1) == approx(prices, abs=0.05)


def test_a_zero_coupon_price_implies_a_pd():
    # Saunders and Allen, equations 5.1 and 5.2
    result = bootstrap_bond_prices(
        Quotes.of("B", 1, 0.8796, 0), 0, DiscountCurve.flat(np.log(1.08))
    )
    assert result.curves.cumulative_pd(1) == approx([0.05], abs=5e-5)


def test_a_clean_price_leaves_out_the_accrued_coupon():
    # Closed form: 0.2 years into a half-year period, with payments at 0.3 and 0.8 years
    price = bond_prices(SurvivalCurves.from_hazards(0.02), 0.8, 0.06, 0, DiscountCurve.flat(0.03))
    assert price == approx([0.03 * np.exp(-0.015) + 1.03 * np.exp(-0.04) - 0.06 * 0.2], abs=1e-14)


@given(st.lists(st.floats(1e-4, 0.3), min_size=4, max_size=4), st.floats(-0.02, 0.08))
def test_the_prices_of_any_curve_are_matched(hazards, rate):
    years, coupons = np.array([9.9, 0.4, 4, 1.7]), np.array([0.07, 0, 0.03, 0.1])
    frequency, discount = [1, 2, 4, 12], DiscountCurve.flat(rate)
    curve = SurvivalCurves(np.sort(years)[None], np.array([hazards]))
    prices = bond_prices(curve.take([0] * 4), years, coupons, 0.4, discount, frequency)
    quotes = Quotes.of("A", years, prices, 0.4)
    result = bootstrap_bond_prices(quotes, coupons, discount, frequency=frequency)
    assert result.repriced == approx(prices, abs=1e-10)
    assert result.curves.hazards[0] == approx(hazards, abs=1e-9)


def test_prices_above_riskless_or_below_recovery_are_named():
    result = bootstrap_bond_prices(Quotes.of(["A", "B"], 5, [1.3, 0.3], 0.4), 0.05, RONCALLI)
    assert [f.problem for f in result.failures] == ["negative_hazard", "beyond_certain_default"]


def test_close_maturities_are_passed_over():
    quotes = Quotes.of(list("AAAAAB"), [5, 5.5, 5, 2, 6.2, 5.1], 1, 0.4)
    assert well_spaced(quotes, 0.2).tolist() == [True, False, False, True, True, True]
