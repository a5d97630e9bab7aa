from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from lossbook.models.curves import DiscountCurve, SurvivalCurves
from lossbook.models.instruments import (
    BaseCorrelations,
    Basket,
    Swaps,
    TrancheQuote,
    bootstrap_base_correlations,
    price_tranche,
)

SWAP = Swaps.of(3, DiscountCurve.flat(0.03))
BASKET = Basket(
    SurvivalCurves.from_hazards(np.linspace(0.005, 0.04, 25)), np.full(25, 0.4), np.full(25, 0.04)
)
SKEW = {0: 0, 0.03: 0.2, 0.07: 0.33, 0.15: 0.5, 0.3: 0.75, 1: 0}


def quoted(points):
    legs = price_tranche(BASKET, SWAP, points, tuple(SKEW[point] for point in points)).legs
    return TrancheQuote(*points, legs.clean_value(0.01)[0], 0.01)


def fits(quotes):
    return list(bootstrap_base_correlations(BASKET, SWAP, quotes))


def test_the_bootstrap_recovers_the_correlations_that_made_the_quotes():
    quotes = [quoted(points) for points in pairwise(SKEW)]
    *solved, top = fits(quotes)
    assert [fit.correlation for fit in solved] == approx([0.2, 0.33, 0.5, 0.75], abs=1e-9)
    assert top.problem == "insensitive"
    assert top.price.legs.clean_value(0.01) == approx(quotes[-1].upfront)


@pytest.mark.parametrize(("upfront", "problem"), [(0.95, "too_high"), (-0.02, "too_low")])
def test_a_quote_out_of_reach_gets_no_correlation_and_neither_do_those_above(upfront, problem):
    first, second = fits([TrancheQuote(0, 0.03, upfront, 0.01), quoted((0.03, 0.07))])
    assert (first.problem, second.problem) == (problem, "no_base")
    assert np.isnan([first.correlation, second.correlation]).all()


def test_a_gap_between_quotes_is_not_bridged():
    assert [fit.problem for fit in fits([quoted((0, 0.03)), quoted((0.07, 0.15))])] == [
        None,
        "no_base",
    ]


@pytest.mark.parametrize(
    ("correlations", "kind"),
    [((0.3, 0.3), None), ((0.2, 0.6), "negative_loss"), ((0.99, 0), "loss_above_notional")],
)
def test_a_steep_skew_is_named_as_arbitrage(correlations, kind):
    assert price_tranche(BASKET, SWAP, (0.06, 0.07), correlations).arbitrage[0] == kind


def test_correlations_are_linear_between_quotes_and_flat_beyond():
    skew = BaseCorrelations(*np.array([[3, 3, 5, 5], [0.03, 0.07] * 2, [0.2, 0.3, 0.3, 0.5]]))
    assert (skew.at(0.05, 4), skew.covers(0.05, 4)) == (approx(0.325), True)
    assert (skew.at(0.1, 5), skew.covers(0.1, 5)) == (0.5, False)
    assert (skew.at(0.03, 1), skew.covers(0.03, 1)) == (0.2, False)
