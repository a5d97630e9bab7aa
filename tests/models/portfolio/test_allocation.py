from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import norm

from lossbook.models.portfolio import (
    Book,
    Exposures,
    FactorModel,
    RandomLgd,
    Sampling,
    allocate,
    simulate,
)
from lossbook.models.portfolio import allocation as allocation_module
from lossbook.models.portfolio.vasicek import vasicek_contributions
from support.exact_losses import Exact, book_of, defaulting, migrating, standard_books


def parts_of(simulation, measure):
    return next(parts for parts in allocate(simulation).contributions if parts.measure == measure)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.integers(1, 30), st.booleans(), st.booleans(), st.booleans())
def test_every_figure_is_the_sum_of_its_parts_in_any_book(seed, size, grades, t, random_lgd):
    random = np.random.default_rng(seed)
    pooled, pd = random.random(size) < 0.2, random.choice([0, 1e-7, 0.002, 0.05, 0.6], size)
    book = Book(
        pd,
        random.lognormal(10, 3, size),
        random.choice([0, 0.2, 0.95], size),
        random.integers(3, size=size),
        group=np.where(pooled, -1 - np.arange(size), random.integers(size, size=size)),
        pooled=pooled,
        lgd=random.random(size),
        earlier_pd=pd[:, None] / 2,
    )
    if grades:
        loss = book.default_loss[:, None] * [-0.02, 0, 0.3]
        book = replace(book, grade_probability=random.dirichlet([1, 9, 1], size), grade_loss=loss)
    factors = FactorModel(0.3 + 0.7 * np.eye(3), degrees_of_freedom=3 if t else None)
    lgd = RandomLgd(0.25, 0.2) if random_lgd else None
    simulation = simulate(book, [0.9, 0.999], Sampling(8000, seed, 1), factors, lgd)
    scale = book.default_loss.sum()
    for figure, parts in zip(
        simulation.risk.figures, allocate(simulation).contributions, strict=True
    ):
        assert (parts.measure, parts.confidence) == (figure.measure, figure.confidence)
        assert parts.value.sum() == approx(figure.value, abs=1e-10 * scale)
        assert np.isfinite(parts.std_error).all()
        if figure.measure != "economic_capital":
            error = parts.noise.std_error_of_sum(np.arange(size))
            assert error == approx(figure.std_error, abs=1e-6 * scale)
        if not grades and figure.measure in ("var", "es"):
            assert parts.value.min() >= 0


@pytest.mark.slow
def test_intervals_of_es_contributions_cover_the_exact_values_at_about_95_percent():
    kinds = standard_books(defaulting)["lumpy"]
    exact, book, covered = Exact(kinds).contributions("es", 0.999), book_of(kinds), []
    for seed in range(80):
        parts = parts_of(simulate(book, [0.999], Sampling(16_000, seed, 1)), "es")
        covered.append(abs(parts.value[[0, 1, 4]] - exact) <= 1.96 * parts.std_error[[0, 1, 4]])
    assert np.mean(covered) == approx(0.95, abs=0.04)


@pytest.mark.slow
def test_errors_of_parts_and_of_their_sums_are_their_spread_over_seeds():
    # 48 blocks make chunks of two sizes, which must not pass for noise.
    book, half = book_of([defaulting(20, 0.01, 3), defaulting(40, 0.02, 1)]), np.arange(20)
    values, errors = [], []
    for seed in range(60):
        allocation = allocate(simulate(book, [0.999], Sampling(48 * 1024, seed, 1)))
        (_, std_dev, _, es, _), (tail,) = allocation.contributions, allocation.tail_factors
        sums = [(c.value[half].sum(), c.noise.std_error_of_sum(half)) for c in (std_dev, es)]
        values.append([tail.mean[0], std_dev.value[0], es.value[0], *(s[0] for s in sums)])
        errors.append(
            [tail.std_error[0], std_dev.std_error[0], es.std_error[0], *(s[1] for s in sums)]
        )
    # Three standard errors of a spread over 60 seeds.
    assert np.mean(errors, axis=0) == approx(np.std(values, axis=0, ddof=1), rel=0.28)


def test_an_obligor_that_always_defaults_in_the_tail_contributes_its_whole_loss():
    book = book_of([defaulting(1, 0.01, 1000), defaulting(20, 0.02, 1)])
    assert parts_of(simulate(book, [0.999], Sampling()), "es").value[0] == approx(1000, rel=1e-6)


def test_a_name_that_never_defaulted_in_any_scenario_still_gets_its_share():
    kinds = [defaulting(1, 1e-9, 1), defaulting(50, 0.02, 1)]
    found = parts_of(simulate(book_of(kinds), [0.999], Sampling()), "es")
    expected = Exact(kinds).contributions("es", 0.999)[0]
    assert found.value[0] == approx(expected, rel=0.05, abs=0)


def test_contributions_of_pools_are_vasiceks():
    book = Book(np.array([0.01, 0.04]), np.array([70.0, 30.0]), np.array([0.15, 0.04]))
    simulation = simulate(replace(book, pooled=np.ones(2, bool)), [0.999], Sampling())
    exact = vasicek_contributions(book, [0.999])
    for found, expected in zip(allocate(simulation).contributions, exact, strict=True):
        assert np.all(abs(found.value - expected.value) <= 3 * found.std_error), found.measure
        assert np.all(found.std_error < 0.005 * expected.value)


def test_the_factor_behind_a_pools_tail_is_a_truncated_normals_mean():
    book = Book(np.array([0.01]), np.ones(1), np.array([0.2]), pooled=np.ones(1, bool))
    factors = FactorModel(np.array([[1, 0.4], [0.4, 1]]))
    (tail,) = allocate(simulate(book, [0.999], Sampling(), factors)).tail_factors
    expected = -norm.pdf(norm.ppf(0.999)) / 0.001 * np.array([1, 0.4])
    assert np.all(abs(tail.mean[:2] - expected) < 3.5 * tail.std_error[:2])
    assert tail.std_error.max() < 0.01


def test_a_large_book_revisits_fewer_scenarios_and_owns_up_to_the_error(monkeypatch):
    kinds = [defaulting(5, 0.01, 9), defaulting(50, 0.02, 1)]
    simulation = simulate(book_of(kinds), [0.999], Sampling())
    whole = parts_of(simulation, "es")
    monkeypatch.setattr(allocation_module, "_MOST_DRAWS", 1)
    monkeypatch.setattr(allocation_module, "_FEWEST_IN_TAIL", 1)
    assert allocate(simulation).scenarios == 16 * 1024
    some = parts_of(simulation, "es")
    assert some.std_error.mean() > 2 * whole.std_error.mean()
    expected = np.repeat(Exact(kinds).contributions("es", 0.999), [5, 50])
    assert np.all(abs(some.value - expected) < 4 * some.std_error)


def test_exposures_get_what_they_would_as_members_of_one_group():
    whole = book_of([migrating(1, 0.01, 10), migrating(20, 0.02, 1)])
    obligor = np.array([0, 0, *range(1, 21)])
    default_loss, grade_loss = whole.default_loss[obligor], whole.grade_loss[obligor]
    # A long bond with all of the migration risk, and a short loan with most of the default risk.
    default_loss[:2], grade_loss[1] = [10, 30], 0
    split = Book(
        whole.pd[obligor],
        default_loss,
        whole.asset_correlation[obligor],
        group=obligor,
        key=obligor.astype(np.uint64),
        grade_probability=whole.grade_probability[obligor],
        grade_loss=grade_loss,
    )
    by_obligor, by_member = (
        allocate(simulate(book, [0.99], Sampling())).contributions for book in (whole, split)
    )
    for parts, expected in zip(by_obligor, by_member, strict=True):
        found = parts.by_exposure(Exposures(obligor, default_loss, default_loss, grade_loss))
        assert found.value.sum() == approx(parts.value.sum())
        assert np.all(abs(found.value - expected.value) <= 2 * expected.std_error + 1e-9)


def normal_losses(deviations, correlation):
    """Pools with a PD of a half and a faint loading: their losses are normal to within 0.01%."""
    size, loading = len(deviations), 0.01
    loss = np.multiply(deviations, np.sqrt(2 * np.pi * (1 - loading**2)) / loading)
    pd, rho, pooled = np.full(size, 0.5), np.full(size, loading**2), np.ones(size, bool)
    book = Book(pd, loss, rho, np.arange(size), pooled=pooled)
    return simulate(book, [0.99], Sampling(), FactorModel(np.array(correlation)))


def test_var_and_es_contributions_of_five_normal_positions():
    # Skoglund and Chen, table 2.1, which measures from the mean
    covariance = np.array(
        [
            [4, 0.45, 0.85, 0.35, 0.15],
            [0.45, 5, 0.45, 0.45, 0.15],
            [0.85, 0.45, 11, 0.45, 0.15],
            [0.35, 0.45, 0.45, 47, 0.15],
            [0.15, 0.15, 0.15, 0.15, 13],
        ]
    )
    volatility = np.sqrt(np.diag(covariance))
    simulation = normal_losses(
        [20, 18, 6, 1, 4] * volatility, covariance / np.outer(volatility, volatility)
    )
    mean, _, var, es, _ = allocate(simulation).contributions
    for parts, total, printed in [
        (var, 157.54, [64.69, 63.54, 18.99, 2.25, 8.07]),
        (es, 180.48, [74.11, 72.79, 21.76, 2.57, 9.25]),
    ]:
        figure = simulation.risk.figure(parts.measure, 0.99)
        assert figure.value - mean.value.sum() == approx(total, abs=3 * figure.std_error + 0.01)
        assert np.all(abs(parts.value - mean.value - printed) < 3 * parts.std_error + 0.01)


def test_five_correlated_risks_add_up_and_share_the_total():
    # Skoglund and Chen, table 8.1, then the normal copula of table 8.2, evaluated exactly
    correlation = [
        [1, 0, 0.25, 0.25, 0.75],
        [0, 1, 0.25, 0.25, 0.5],
        [0.25, 0.25, 1, 0.25, 0.25],
        [0.25, 0.25, 0.25, 1, 0.25],
        [0.75, 0.5, 0.25, 0.25, 1],
    ]
    simulation = normal_losses([250, 312, 119, 345, 987], correlation)
    total, parts = simulation.risk.figure("std_dev"), allocate(simulation).contributions[1]
    assert total.value == approx(1524.85, abs=3 * total.std_error)
    shares = [0.1189, 0.1237, 0.0303, 0.1131, 0.614]
    assert np.all(abs(parts.value / 1524.85 - shares) < 3 * parts.std_error / 1524.85 + 5e-5)
    risk = normal_losses(np.ones(5), correlation).risk
    for measure, expected in [("var", 7.7156), ("es", 8.8395)]:
        figure = risk.figure(measure, 0.99)
        excess = figure.value - risk.figure("expected_loss").value
        assert excess == approx(expected, abs=3 * figure.std_error)
