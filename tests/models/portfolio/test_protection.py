from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from lossbook.core.errors import ModelError
from lossbook.models.portfolio import (
    Book,
    Exposures,
    FactorModel,
    RandomLgd,
    Sampling,
    allocate,
    creditrisk_plus,
    simulate,
    vasicek,
)
from lossbook.models.portfolio.claims import claims_of
from lossbook.models.portfolio.outcomes import outcomes_of
from lossbook.models.stress.reverse import MeanLoss, likeliest_point
from support.exact_hedges import ExactHedges, hedged, hedged_books
from support.exact_losses import Kind, assert_within_error, defaulting, migrating

PLAIN = Sampling(8192, importance=False)
TWO_FACTORS = FactorModel(np.array([[1, 0.4], [0.4, 1]]), degrees_of_freedom=5)
HEDGES = [(0, 2, 0.5), (0, 4, 0.25), (1, 3, 1.0), (3, 4, 0.75), (2, 5, 0.5)]
PDS = np.array([0.15, 0.2, 0.1, 0.15, 0.12, 0.3])
# Each loss is a power of two, so a total tells who defaulted.
GROUPED = Book(
    PDS,
    2.0 ** np.arange(6),
    np.array([0.3, 0.1, 0.4, 0.2, 0.25, 0.15]),
    factor=np.array([0, 1, 1, 0, 1, 0]),
    group=np.array([0, 0, 1, 2, 1, 3]),
    lgd=np.linspace(0.2, 0.7, 6),
    earlier_pd=PDS[:, None] * [0.2, 0.5],
)


def pair(pd=0.02, seller_pd=0.01, share=1.0):
    book = Book(np.array([pd, seller_pd]), np.array([100.0, 0]), np.array([0.2, 0.45]))
    return hedged(replace(book, lgd=np.full(2, 0.4)), (0, 1, share))


def both_default(first, second, correlation):
    law = stats.multivariate_normal(cov=[[1, correlation], [correlation, 1]])
    return law.cdf(stats.norm.ppf([first, second]))


def given(pd, correlation, factor):
    limit = stats.norm.ppf(pd) - np.sqrt(correlation) * factor
    return stats.norm.cdf(limit / np.sqrt(1 - correlation))


@cache
def exact(label, kind=defaulting, degrees_of_freedom=None):
    names, crowd, hedges = hedged_books(kind)[label]
    if kind is migrating:
        crowd = Kind(crowd.count, (0.03, 0, 0.97, 0), (1, 0, 0, 0))
    return ExactHedges(names, crowd, hedges, degrees_of_freedom)


def test_the_joint_probability_is_the_bivariate_normal():
    # SciPy
    random = np.random.default_rng(1)
    cases = np.column_stack([10 ** random.uniform(-5, 0, (40, 2)), random.uniform(-0.99, 0.99, 40)])
    cases = np.vstack([cases, [0.3, 0.7, -0.9], [0.01, 0.01, 0.9999]])
    found = FactorModel().joint_probability(*cases.T)
    assert found == approx([both_default(*case) for case in cases], rel=1e-9, abs=1e-15)


def test_the_joint_probability_under_a_t_copula():
    # Skoglund and Chen, table 4.25, within their simulation's noise
    pd = -np.expm1(-np.array([0.1, 0.5]))
    found = FactorModel(degrees_of_freedom=3).joint_probability(pd, pd, np.array([[0.5], [0.99]]))
    assert found.ravel() == approx([0.038, 0.235, 0.0871, 0.372], abs=0.003)


def test_a_fully_hedged_name_loses_with_the_bivariate_normal_chance():
    joint = both_default(0.02, 0.01, 0.3)
    risk = simulate(pair(), [0.999], Sampling(20_000)).risk
    assert risk.figure("expected_loss").value == approx(100 * joint, rel=1e-9)
    assert risk.figure("var", 0.999).value == 0
    es = risk.figure("es", 0.999)
    assert es.value == approx(100 * joint / 0.001, abs=3.5 * es.std_error)
    assert vasicek(pair(), [0.999]).figure("expected_loss").value == approx(100 * joint, rel=1e-9)


@pytest.mark.parametrize(("seller_pd", "kept"), [(0, 0.25), (1, 1)])
def test_a_riskless_seller_removes_the_hedged_loss_and_a_doomed_one_none(seller_pd, kept):
    book, lgd = pair(0.1, seller_pd, 0.75), RandomLgd(0.25)
    found, bare = (
        simulate(b, [0.99], PLAIN, lgd=lgd) for b in (book, replace(book, protection=None))
    )
    assert found.losses == approx(kept * bare.losses, rel=1e-12)
    assert found.risk.figure("expected_loss").value == approx(kept * 10)
    assert vasicek(book, [0.99]).figure("es", 0.99).value == approx(
        kept * vasicek(bare.book, [0.99]).figure("es", 0.99).value
    )


def test_a_hedge_pays_in_just_those_scenarios_in_which_its_seller_survives():
    bare, found = (
        simulate(b, [0.9], PLAIN, TWO_FACTORS) for b in (GROUPED, hedged(GROUPED, *HEDGES))
    )
    defaults = [bare.period_losses.astype(int) >> obligor & 1 for obligor in range(6)]
    paid = sum(
        share * 2**obligor * defaults[obligor] * (1 - defaults[seller].sum(axis=0))
        for obligor, seller, share in HEDGES
    )
    assert np.array_equal(found.period_losses, bare.period_losses - paid)
    for losses, mean in zip(found.period_losses, found.expected_losses, strict=True):
        assert losses.mean() == approx(mean, abs=3.5 * found.sample.error_of_mean(losses))


@pytest.mark.parametrize(
    ("label", "kind", "degrees_of_freedom"),
    [
        ("hedges in a ring", defaulting, None),
        ("hedges in a ring", migrating, None),
        ("a huge hedged name", defaulting, None),
        ("a huge hedged name", defaulting, 4),
        ("a seller behind all", defaulting, None),
    ],
)
def test_measures_and_contributions_match_enumeration(label, kind, degrees_of_freedom):
    law, model = (
        exact(label, kind, degrees_of_freedom),
        FactorModel(np.eye(1), None, degrees_of_freedom),
    )
    simulation = simulate(law.book, [0.999], Sampling(50_000), model)
    assert_within_error(simulation.risk, law.risk([0.999]))
    # With 2,000,000 plain scenarios, the huge hedged name's ES has an error of 14%.
    es = simulation.risk.figure("es", 0.999)
    assert es.std_error < 0.03 * es.value
    for parts, total in zip(
        allocate(simulation).contributions, simulation.risk.figures, strict=True
    ):
        assert parts.value.sum() == approx(total.value)
        if parts.measure in ("std_dev", "es"):
            expected = law.contributions(parts.measure, 0.999)
            gap = abs(parts.value[: len(expected)] - expected)
            assert np.all(gap <= 3.5 * parts.std_error[: len(expected)] + 1e-9)


def test_with_a_tied_lgd_a_doomed_seller_leaves_the_contributions_as_they_were():
    bare = replace(GROUPED, pd=np.append(PDS[:5], 1))
    books = bare, hedged(bare, (0, 5, 0.5), (1, 5, 1.0), (3, 5, 0.3))
    expected, found = (
        allocate(simulate(book, [0.95], PLAIN, TWO_FACTORS, RandomLgd(0.2, 0.3))) for book in books
    )
    for position in (0, 1, 3):
        parts = found.contributions[position].value
        assert parts == approx(expected.contributions[position].value, rel=1e-3)


def test_threads_change_no_bit():
    book, lgd = hedged(GROUPED, *HEDGES), RandomLgd(0.2, 0.3)
    one, two = (simulate(book, [0.99], Sampling(8192, threads=n), TWO_FACTORS, lgd) for n in (1, 2))
    assert one.risk == two.risk
    for first, second in zip(*(allocate(s).contributions for s in (one, two)), strict=True):
        assert np.array_equal(first.value, second.value)


def test_a_part_keeps_its_share_of_a_hedge_and_its_seller():
    book = hedged(
        Book(np.array([0.01, 0.5, 0.02]), np.zeros(3), np.array([0.45, 0, 0.2])), (2, 0, 0.6)
    )
    part = Exposures(np.array([2]), np.array([80.0]), np.array([40.0])).owed_by(book)
    expected = 40 * (0.4 * 0.02 + 0.6 * both_default(0.02, 0.01, 0.3))
    assert vasicek(part, []).figure("expected_loss").value == approx(expected)


def test_vasicek_multiplies_the_two_conditional_pds():
    factor = stats.norm.ppf(0.001)
    loss = given(0.02, 0.2, factor) * (40 + 60 * given(0.01, 0.45, factor))
    book = pair(share=0.6)
    assert vasicek(book, [0.999]).figure("var", 0.999).value == approx(loss)
    assert likeliest_point(MeanLoss.of(book, FactorModel()), loss) == approx([factor, 0], abs=1e-6)


def test_the_slope_of_the_mean_loss_counts_both_parties():
    # By central differences
    mean = MeanLoss.of(hedged(GROUPED, *HEDGES), TWO_FACTORS, RandomLgd(0.2, 0.3))
    point = np.array([-1.2, -0.5, -0.7])
    slopes = [
        (mean.total(point + step) - mean.total(point - step)) / 2e-5 for step in 1e-5 * np.eye(3)
    ]
    assert mean.gradient(point) == approx(slopes, rel=1e-5)


def test_the_moments_behind_the_granularity_adjustment_match_enumeration():
    names, crowd, hedges = hedged_books(defaulting)["hedges in a ring"]
    law = ExactHedges(names, crowd, [*hedges, (2, 1, 0.3)])
    weight, total = law.given(np.array([-2.0]))[0], law.own.sum(axis=0)
    lgd_variance = 0.3 * weight @ (np.sum(law.own[:-1] ** 2, axis=0) + law.own[-1])

    outcomes = outcomes_of(law.book)
    correlation, loss = law.book.asset_correlation[outcomes.leader[outcomes.name]], outcomes.loss
    chance = given(outcomes.cumulative, correlation, -2) - given(outcomes.below, correlation, -2)
    means = np.bincount(outcomes.name, chance * loss)
    mean, variance = claims_of(law.book, outcomes).moments(chance, np.full(len(loss), 0.3))
    assert means.sum() + mean == approx(weight @ total)
    assert 1.3 * chance @ loss**2 - means @ means + variance == approx(
        weight @ total**2 - (weight @ total) ** 2 + lgd_variance
    )


@pytest.mark.parametrize(("seller_pd", "lower"), [(0.005, 0.005), (0.5, 0.02)])
def test_creditrisk_plus_loses_protection_at_the_lower_pd(seller_pd, lower):
    # A compound Poisson law: its variance is the sum of rate times squared loss.
    found = creditrisk_plus(pair(0.02, seller_pd, 0.6), [0.999], np.zeros((1, 1)), unit=1)
    mean, std_dev = (parts.value for parts in found.contributions[:2])
    assert mean == approx([lower * 100 + (0.02 - lower) * 40, 0])
    assert std_dev == approx([np.sqrt(lower * 100**2 + (0.02 - lower) * 40**2), 0])


@pytest.mark.parametrize(
    ("hedges", "message"),
    [
        ([(0, 1, 0.5)], "outside the group"),
        ([(0, 2, 0.6), (0, 3, 0.6)], "1 or less"),
        ([(0, 6, 0.5)], "a position in the book"),
    ],
)
def test_an_impossible_hedge_is_refused(hedges, message):
    with pytest.raises(ModelError, match=message):
        hedged(GROUPED, *hedges)
