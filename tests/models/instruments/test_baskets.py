"""Tranches and k-th to default swaps against enumeration, simulation and their identities."""

from dataclasses import replace
from datetime import date
from itertools import pairwise, product

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.special import bdtrc, ndtr, ndtri, owens_t
from scipy.stats import norm

from lossbook.core.errors import ModelError
from lossbook.models.curves import DiscountCurve, Quotes, SurvivalCurves, bootstrap_cds
from lossbook.models.instruments import Basket, Swaps, price_kth_to_default, price_tranche
from lossbook.models.portfolio import Book, Sampling, simulate
from support.curves import cdx_spreads

RATE = 0.05
DISCOUNT = DiscountCurve.flat(RATE)
SWAP = Swaps.of(5, DISCOUNT)
MIXED = Basket(
    SurvivalCurves.from_hazards([0.01, 0.08, 0.03, 0.05, 0.02]),
    recovery=np.array([0.4, 0.1, 0.6, 0.25, 0.5]),
    weights=np.array([0.1, 0.2, 0.3, 0.2, 0.2]),
)


def alike(names, hazard, recovery=0.4):
    ones = np.ones(names)
    return Basket(SurvivalCurves.from_hazards(hazard * ones), recovery * ones, ones / names)


def defaulting(basket, *names):
    hazards = basket.curves.hazards.copy()
    hazards[list(names)] = np.inf
    return replace(basket, curves=SurvivalCurves(basket.curves.end_years, hazards))


def singles(basket, swap=SWAP):
    return swap.on_names(np.zeros(len(basket.weights), int), basket.curves, basket.recovery)


def tranches(basket, points, correlation, swap=SWAP):
    return [price_tranche(basket, swap, pair, (correlation,) * 2) for pair in pairwise(points)]


@pytest.mark.parametrize(
    ("years", "printed", "noise"),
    [(2, [0.009, 0.0302, 0.0856], 0.003), (10, [0.155, 0.2333, 0.3717], 0.005)],
)
def test_joint_default_of_two_names(years, printed, noise):
    # Skoglund and Chen, table 4.25, which is simulated; and exactly, by Owen's T function
    correlations, pd = np.array([0, 0.5, 0.99]), -np.expm1(-0.05 * years)
    both = [alike(2, 0.05).at_least(2, c, np.array([years]), jumps=False) for c in correlations]
    assert np.ravel(both) == approx(printed, abs=noise)
    exact = pd - 2 * owens_t(ndtri(pd), np.sqrt((1 - correlations) / (1 + correlations)))
    assert np.ravel(both) == approx(exact, abs=1e-10)


@pytest.mark.parametrize("correlation", [0.05, 0.3, 0.9, 0.999])
@pytest.mark.parametrize("count", [1, 10, 60])
def test_the_quadrature_holds_at_any_correlation(correlation, count):
    # Against SciPy's adaptive integral of the binomial tail
    threshold, loading, own = ndtri(-np.expm1(-0.1)), correlation**0.5, (1 - correlation) ** 0.5

    def tail(z):
        return bdtrc(count - 1, 125, ndtr((threshold - loading * z) / own)) * np.exp(-z * z / 2)

    steep = np.clip((threshold + own * np.arange(-2, 7)) / loading, -9, 9)
    exact = quad(tail, -10, 10, points=steep, epsabs=1e-12)[0] * norm.pdf(0)
    found = alike(125, 0.02).at_least(count, correlation, np.array([5.0]), jumps=False)
    assert found == approx(exact, abs=1e-8)


@pytest.mark.parametrize(("nudge", "tolerance"), [(0, 1e-12), (np.pi / 1000, 1e-6)])
def test_unequal_losses_match_a_sum_over_every_outcome(nudge, tolerance):
    basket = replace(MIXED, recovery=MIXED.recovery + nudge * np.arange(5))
    assert (basket.rounding > 0) == (nudge > 0)
    outcomes = np.array(list(product([0, 1], repeat=5)))
    nodes, weights = np.polynomial.hermite_e.hermegauss(120)
    pds = ndtr((ndtri(basket.curves.cumulative_pd(5)) - 0.6 * nodes[:, None, None]) / 0.8)
    chances = weights @ np.where(outcomes, pds, 1 - pds).prod(axis=2) / weights.sum()
    exact = chances @ np.clip(outcomes @ basket.losses - 0.08, 0, 0.17) / 0.17
    (found,) = tranches(basket, [0.08, 0.25], 0.36)
    assert found.expected_loss[-1] == approx(exact, abs=tolerance)


def test_a_layer_takes_the_losses_between_its_points():
    # Saunders and Allen, figure 15.9: of 10,000 the bank keeps 150, and investors the next 700
    pool = alike(200, 0, recovery=0)
    for lost, paid in [(150, 0), (200, 50), (850, 700), (1000, 700)]:
        (layer,) = tranches(defaulting(pool, *range(lost // 50)), [0.015, 0.085], 0.3)
        assert 700 * layer.legs.value(0) == approx(paid, abs=1e-8)


@pytest.mark.parametrize("start", [np.nan, 1.3])
@pytest.mark.parametrize("basket", [MIXED, defaulting(MIXED, 2)])
def test_both_legs_of_the_tranches_add_up_to_the_index(basket, start):
    points, swap = [0, 0.05, 0.2, 0.5, 0.8, 1], Swaps.of(4.9, DISCOUNT, start)
    # The sum differs by the interpolation between horizons, which a fine step makes negligible.
    parts = tranches(replace(basket, steps_a_year=48), points, 0.4, swap)
    total = np.diff(points) @ np.array([part.legs for part in parts])[:, :, 0]
    assert total == approx(np.array(singles(basket, swap)) @ basket.weights, rel=2e-6)


@pytest.mark.parametrize("name", range(5))
def test_a_jump_is_the_price_of_the_basket_with_that_name_in_default(name):
    basket, after = defaulting(MIXED, 0), defaulting(MIXED, 0, name)
    for price in (
        lambda names, **how: price_tranche(names, SWAP, (0.1, 0.3), (0.2, 0.35), **how),
        lambda names, **how: price_tranche(names, SWAP, (0.7, 1), (0.5, 0.5), **how),
        lambda names, **how: price_kth_to_default(names, SWAP, 3, 0.3, **how),
    ):
        jumped = price(basket, jumps=True).legs.value(0.02)[1 + name]
        assert jumped == approx(price(after).legs.value(0.02)[0], abs=1e-9)


def test_the_name_that_completes_the_count_pays_its_own_loss():
    legs = price_kth_to_default(defaulting(MIXED, 0), SWAP, 2, 0.3, jumps=True).legs
    assert legs.value(0.02)[2:] == approx(1 - MIXED.recovery[1:])


def test_first_to_default_of_independent_names_is_a_swap_on_the_summed_hazard():
    hazards = MIXED.curves.hazards[:, 0]
    recovery = np.array([np.average(MIXED.recovery, weights=hazards)])
    one = SWAP.on_names(np.zeros(1, int), SurvivalCurves.from_hazards(hazards.sum()), recovery)
    legs = price_kth_to_default(MIXED, SWAP, 1, 0).legs
    assert legs.annuity == approx(one.annuity, rel=1e-12)
    assert legs.protection == approx(one.protection, rel=2e-5)


@pytest.mark.parametrize("correlation", [0, 0.3, 0.95])
def test_protection_over_every_k_adds_up_to_the_single_names(correlation):
    legs = [price_kth_to_default(MIXED, SWAP, k, correlation).legs for k in range(1, 6)]
    assert sum(leg.protection for leg in legs) == approx(singles(MIXED).protection.sum(), rel=2e-4)


def test_kth_to_default_with_unequal_recoveries_matches_simulated_default_times():
    # Li (2000)
    random, paths = np.random.default_rng(1), 200_000
    assets = 0.7 * random.standard_normal((paths, 1)) + 0.51**0.5 * random.standard_normal(
        (paths, 5)
    )
    times = -np.log(ndtr(-assets)) / MIXED.curves.hazards[:, 0]
    order = np.argsort(times)
    for kth in (1, 2, 4):
        when = times[np.arange(paths), order[:, kth - 1]]
        paid = (when <= 5) * np.exp(-RATE * when) * (1 - MIXED.recovery[order[:, kth - 1]])
        found = price_kth_to_default(MIXED, SWAP, kth, 0.49).legs.protection
        assert found == approx(paid.mean(), abs=3 * paid.std() / paths**0.5)


def test_more_defaults_than_names_are_refused():
    with pytest.raises(ModelError, match="kth is 6, but must be from 1 to the basket's 5 names"):
        price_kth_to_default(MIXED, SWAP, 6, 0.3)


def test_tranches_of_the_cdx_names_add_up_and_agree_with_the_portfolio_simulation(public_data):
    spreads = cdx_spreads(public_data)
    quotes = Quotes.of(spreads.index.to_numpy(str)[:, None], spreads.columns, spreads, 0.4)
    basket = replace(alike(125, 0), curves=bootstrap_cds(quotes, DISCOUNT).curves)
    points, pds = [0, 0.03, 0.07, 0.1, 0.15, 0.3, 1], basket.curves.cumulative_pd(5)
    parts = tranches(basket, points, 0.3)
    losses = [part.expected_loss[-1] for part in parts]
    assert np.diff(points) @ losses == approx(0.6 * pds.mean(), rel=1e-12)
    protection = np.diff(points) @ [part.legs.protection[0] for part in parts]
    assert protection == approx(singles(basket).protection.mean(), rel=1e-4)

    simulated = simulate(Book(pds, basket.losses, np.full(125, 0.3)), [0.99], Sampling(200_000))
    for (low, high), exact in zip(pairwise(points), losses, strict=True):
        lost = simulated.weights * np.clip((simulated.losses - low) / (high - low), 0, 1)
        means = np.bincount(simulated.batch, lost) / np.bincount(simulated.batch)
        assert exact == approx(means.mean(), abs=3 * means.std(ddof=1) / len(means) ** 0.5)


def test_tranche_spreads_of_the_cdx_names_match_financepys(public_data):
    # Its test_FinCDSTranche.py. Its tenors count from the next quarter's 20th, and its legs and its
    # 5% swap curve follow other conventions, hence the tolerance.
    spreads, today = cdx_spreads(public_data), date(2007, 3, 2)
    discount, names = DiscountCurve.flat(2 * np.log(1.025)), spreads.index.to_numpy(str)[:, None]
    quotes = Quotes.of(names, spreads.columns + 0.25, spreads, 0.4)
    basket = replace(alike(125, 0), curves=bootstrap_cds(quotes, discount, trade_date=today).curves)
    swap = Swaps.of((date(2011, 12, 20) - today).days / 365, discount, trade_date=today)
    found = [price_tranche(basket, swap, pair, (0.3, 0.35)) for pair in [(0, 0.03), (0.03, 0.06)]]
    assert [1e4 * price.legs.par_spread[0] for price in found] == approx([868.5, 173.5], rel=0.001)
