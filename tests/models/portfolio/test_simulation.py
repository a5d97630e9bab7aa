import pickle
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from lossbook.core.errors import ModelError
from lossbook.models.portfolio import (
    Book,
    FactorModel,
    RandomLgd,
    Sampling,
    allocate,
    simulate,
    vasicek_contributions,
)
from lossbook.models.portfolio import vasicek as fine_grained
from support.exact_losses import (
    Exact,
    assert_within_error,
    book_of,
    defaulting,
    independent_factors,
    migrating,
    standard_books,
)

LEVELS = [0.99, 0.999]


def pool(size, pd, correlation, **more):
    return Book(np.full(size, pd), np.ones(size), np.full(size, correlation), **more)


def assert_chance(simulation, event, expected, tolerance=0.0):
    terms = simulation.weights * event
    error = simulation.sample.error_of_mean(terms)
    assert terms.mean() == approx(expected, abs=3.5 * error + tolerance)


@pytest.mark.parametrize("shape", standard_books(defaulting))
@pytest.mark.parametrize("degrees_of_freedom", [None, 4])
@pytest.mark.parametrize("mode", [defaulting, migrating])
def test_figures_and_contributions_agree_with_quadrature(mode, degrees_of_freedom, shape):
    kinds = standard_books(mode)[shape]
    exact, factors = (
        Exact(kinds, degrees_of_freedom),
        independent_factors(kinds, degrees_of_freedom),
    )
    simulation = simulate(book_of(kinds), LEVELS, Sampling(), factors)
    assert_within_error(simulation.risk, exact.risk(LEVELS))
    es = simulation.risk.figure("es", 0.999)
    assert es.std_error < 0.005 * es.value

    for parts in allocate(simulation).contributions:
        if parts.measure in ("std_dev", "var", "es"):
            expected = exact.contributions(parts.measure, parts.confidence)
            gap = parts.value - np.repeat(expected, [kind.count for kind in kinds])
            total = simulation.risk.figure(parts.measure, parts.confidence)
            # A VaR on the neighbouring atom has other contributions.
            if parts.measure != "var" or total.std_error == 0:
                assert np.all(abs(gap) <= 4.5 * parts.std_error + 1e-5), parts.measure


@pytest.mark.slow
def test_95_percent_intervals_cover_the_exact_values_at_that_rate():
    covered = []
    for mode, shape, degrees_of_freedom in [
        (defaulting, "lumpy", None),
        (defaulting, "two concentrations", 4),
        (migrating, "homogeneous", 4),
        (migrating, "one obligor", None),
    ]:
        kinds = standard_books(mode)[shape]
        exact = [figure.value for figure in Exact(kinds, degrees_of_freedom).risk(LEVELS).figures]
        book, factors = book_of(kinds), independent_factors(kinds, degrees_of_freedom)
        for seed in range(100):
            figures = simulate(book, LEVELS, Sampling(8000, seed, 1), factors).risk.figures
            value, error = np.array([(figure.value, figure.std_error) for figure in figures]).T
            covered.append(abs(value - exact) <= 1.96 * error + 1e-6)
    _, std_dev, var_99, es_99, _, var_999, es_999, _ = np.mean(covered, axis=0)
    assert [std_dev, es_99, es_999] == approx([0.95] * 3, abs=0.033)
    # On a lattice VaR is most often exactly right, so its intervals cover more often.
    assert min(var_99, var_999) >= 0.95


def test_intervals_of_a_continuous_var_cover_at_that_rate():
    book = pool(1, 0.01, 0.2, pooled=np.ones(1, bool))
    exact = fine_grained(book, LEVELS)
    covered = [
        abs(found.value - exact.figure("var", found.confidence).value) <= 1.96 * found.std_error
        for seed in range(150)
        for found in simulate(book, LEVELS, Sampling(8000, seed, 1)).quantiles(LEVELS)
    ]
    assert np.mean(covered) == approx(0.95, abs=0.033)


@pytest.mark.parametrize(
    "kinds",
    [
        [defaulting(12, 0.002, 1, 0.7, factor) for factor in range(24)],
        [defaulting(30, 0.0001, 20), defaulting(40, 0.02, 1)],
    ],
    ids=["24 concentrations", "30 large sound names"],
)
def test_many_separate_roads_to_the_tail_are_all_sampled(kinds):
    risk = simulate(book_of(kinds), LEVELS, Sampling(), independent_factors(kinds)).risk
    assert_within_error(risk, Exact(kinds).risk(LEVELS))
    es = risk.figure("es", 0.999)
    assert es.std_error < 0.005 * es.value


def test_importance_sampling_cuts_the_error_of_es_tenfold():
    book = pool(500, 0.01, 0.2)
    plain, steered = (
        simulate(book, LEVELS, Sampling(importance=importance)).risk.figure("es", 0.999)
        for importance in (False, True)
    )
    exact = Exact([defaulting(500, 0.01, 1)]).risk(LEVELS).figure("es", 0.999).value
    assert plain.value == approx(exact, abs=3 * plain.std_error)
    assert steered.std_error < plain.std_error / 10


@pytest.mark.parametrize(
    ("correlation", "std_dev", "quantiles"),
    [
        (0.0, 0.013, [0.171, 0.184, 0.191, 0.2, 0.208, 0.216, 0.23]),
        (0.2, 0.13, [0.017, 0.056, 0.1, 0.173, 0.273, 0.383, 0.589]),
        (0.5, 0.217, [0, 0.006, 0.031, 0.117, 0.303, 0.537, 0.873]),
        (0.9, 0.332, [0, 0, 0, 0.004, 0.262, 0.882, 1]),
    ],
)
def test_default_rate_of_a_thousand_loans(correlation, std_dev, quantiles):
    # Roncalli, table 3.45, with the exact quantile where the print is one default off.
    levels = [0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99]
    risk = simulate(pool(1000, 0.2, correlation), levels, Sampling()).risk
    assert risk.figure("std_dev").value / 1000 == approx(std_dev, abs=7e-4)
    for level, quantile in zip(levels, quantiles, strict=True):
        var = risk.figure("var", level)
        assert var.value == approx(1000 * quantile, abs=3 * var.std_error + 1e-9)


def test_perfectly_correlated_factors_are_one_factor():
    book = pool(200, 0.02, 0.2, factor=np.arange(200) % 4)
    risk = simulate(book, LEVELS, Sampling(), FactorModel(np.ones((4, 4)))).risk
    assert_within_error(risk, Exact([defaulting(200, 0.02, 1)]).risk(LEVELS))


def test_mixes_of_factors_give_the_asset_correlation_of_their_loadings():
    # Saunders and Allen, equations 11.13 to 11.15: the correlation is 0.1174.
    correlation = np.array([[1, 0.16, 0.08], [0.16, 1, 0.3], [0.08, 0.3, 1]])
    loadings = np.array([[0.9, 0, 0], [0, 0.74, 0.15]])
    systematic = np.diag(loadings @ correlation @ loadings.T)
    book = Book(np.array([0.1, 0.2]), np.array([1.0, 2.0]), systematic, np.arange(2))
    simulation = simulate(book, [0.99], Sampling(400_000), FactorModel(correlation, loadings))
    joint = stats.multivariate_normal(cov=[[1, 0.1174], [0.1174, 1]]).cdf(stats.norm.ppf(book.pd))
    assert_chance(simulation, simulation.losses == 3, joint)


@pytest.mark.parametrize(
    ("correlation", "degrees_of_freedom", "joint"),
    [
        (0, None, [0.009, 0.155]),
        (0.5, None, [0.0302, 0.2333]),
        (0.99, None, [0.0856, 0.3717]),
        (0.99999, None, [0.0948, 0.3929]),
        (0.5, 3, [0.038, 0.235]),
        (0.99, 3, [0.0871, 0.372]),
        (0.99999, 3, [0.0949, 0.3929]),
    ],
)
def test_joint_default_times(correlation, degrees_of_freedom, joint):
    # Skoglund and Chen, table 4.25: by 2 and by 10 years, within their simulation's noise.
    book = pool(2, -np.expm1(-0.5), correlation, earlier_pd=np.full((2, 1), -np.expm1(-0.1)))
    simulation = simulate(
        book, [0.9], Sampling(), FactorModel(degrees_of_freedom=degrees_of_freedom)
    )
    assert_chance(simulation, simulation.period_losses[0] == 2, joint[0], 0.003)
    assert_chance(simulation, simulation.losses == 2, joint[1], 0.005)


@pytest.mark.parametrize(("degrees_of_freedom", "expected"), [(None, 0.020), (4, 0.139)])
def test_default_correlation_over_a_year(degrees_of_freedom, expected):
    # Roncalli, tables 3.42 and 3.43
    pd = -np.expm1(-np.array([0.01, 0.005]))
    book, factors = (
        Book(pd, np.ones(2), np.full(2, 0.2)),
        FactorModel(degrees_of_freedom=degrees_of_freedom),
    )
    simulation, scale = (
        simulate(book, [0.9999], Sampling(), factors),
        np.sqrt(np.prod(pd * (1 - pd))),
    )
    assert_chance(simulation, simulation.losses == 2, pd.prod() + expected * scale, 5e-4 * scale)


@pytest.mark.parametrize(
    ("hazard", "degrees_of_freedom", "printed"),
    [
        (
            0.01,
            None,
            [
                [0.02, 0.029, 0.036, 0.042, 0.048, 0.066, 0.096, 0.115],
                [0.02, 0.024, 0.027, 0.029, 0.031, 0.036, 0.042, 0.045],
            ],
        ),
        (
            0.01,
            4,
            [
                [0.139, 0.143, 0.145, 0.146, 0.147, 0.148, 0.14, 0.126],
                [0.139, 0.145, 0.145, 0.143, 0.14, 0.126, 0.098, 0.072],
            ],
        ),
        (
            0.2,
            None,
            [
                [0.088, 0.11, 0.119, 0.122, 0.123, 0.103, 0.035, 0.003],
                [0.088, 0.102, 0.107, 0.11, 0.111, 0.104, 0.066, 0.024],
            ],
        ),
    ],
)
def test_default_correlation_by_horizon(hazard, degrees_of_freedom, printed):
    # Roncalli, tables 3.42 to 3.44: the diagonal, then the first row.
    pd = -np.expm1(-np.outer([hazard, hazard / 2], [1, 2, 3, 4, 5, 10, 25, 50]))
    book = Book(pd[:, -1], np.array([1.0, 2.0]), np.full(2, 0.2), earlier_pd=pd[:, :-1])
    factors = FactorModel(degrees_of_freedom=degrees_of_freedom)
    simulation = simulate(book, [], Sampling(400_000), factors)
    second, first = np.divmod(np.cumsum(simulation.period_losses, axis=0), 2)
    cells = [*((j, j) for j in range(8)), *((0, j) for j in range(8))]
    for (i, j), correlation in zip(cells, np.ravel(printed), strict=True):
        pair = np.array([pd[0, i], pd[1, j]])
        scale = np.sqrt(np.prod(pair * (1 - pair)))
        # Centred indicators give the covariance with far less noise than the joint chance does.
        product = (first[i] - pair[0]) * (second[j] - pair[1])
        assert_chance(simulation, product / scale, correlation, 5e-4)


def test_each_period_has_its_own_exact_loss():
    book = pool(80, 0.05, 0.2, earlier_pd=np.tile([0.01, 0.025], (80, 1)))
    simulation = simulate(book, LEVELS, Sampling())
    periods = simulation.period_risk()
    assert [risk.figure("expected_loss").value for risk in periods] == approx([0.8, 1.2, 2])
    assert_within_error(periods[0], Exact([defaulting(80, 0.01, 1)]).risk(LEVELS))
    assert_within_error(simulation.risk, Exact([defaulting(80, 0.05, 1)]).risk(LEVELS))


def test_a_group_keeps_its_pds_and_the_sounder_member_never_defaults_alone():
    pd, loss = np.array([0.01, 0.05, 0.05]), np.array([4.0, 1.0, 2.0])
    book = Book(pd, loss, np.array([0.2, 0.1, 0.3]), group=np.array([7, 7, 7]))
    simulation = simulate(book, [0.98], Sampling())
    assert set(simulation.losses) == {0, 3, 7}
    assert_chance(simulation, simulation.losses == 7, 0.01)
    es = next(c for c in allocate(simulation).contributions if c.measure == "es")
    assert es.value == approx([2, 1, 2], abs=3 * es.std_error[0])


def test_pools_alone_are_vasiceks_model():
    book = Book(np.array([0.01, 0.04]), np.array([70.0, 30.0]), np.array([0.15, 0.04]))
    risk = simulate(replace(book, pooled=np.ones(2, bool)), LEVELS, Sampling()).risk
    assert_within_error(risk, fine_grained(book, LEVELS))


def test_pools_that_differ_only_in_size_cost_as_one_and_share_by_size():
    sizes = np.arange(1.0, 1001)
    book = Book(np.tile([0.01, 0.04], 500), sizes, np.full(1000, 0.1), pooled=np.ones(1000, bool))
    simulation = simulate(book, LEVELS, Sampling())
    assert len(simulation.outcomes.leader) == 2
    assert_within_error(simulation.risk, fine_grained(book, LEVELS))
    rates = allocate(simulation).contributions[3].value / sizes
    assert rates == approx(np.tile(rates[:2], 500), rel=1e-4)


def test_eight_large_pools_on_two_factors():
    # Skoglund and Chen, tables 4.30 and 4.31; evaluated exactly, the mean is 306.6 and VaR 437.
    counts = np.array([25000, 12500, 10000, 25000, 40000, 50000, 25000, 12500])
    pd = np.array([71, 36, 40, 122, 71, 40, 34, 29]) / 1e4
    loadings = np.array([[-9, 2, 1, -5, -2, -7, 2, 5], [1, -5, -3, 1, -3, -1, 7, 2]]).T / 100
    exposure = counts * np.array([0.25, 0.075, 0.4, 0.04, 0.525, 0.3, 0.05, 0.38])
    variance = 1 + np.sum(loadings**2, axis=1)
    mean_pd = stats.norm.cdf(stats.norm.ppf(pd) / np.sqrt(variance))
    book = Book(mean_pd, exposure, 1 - 1 / variance, np.arange(8), pooled=np.ones(8, bool))
    risk = simulate(book, [0.999], Sampling(), FactorModel(np.eye(2), loadings)).risk
    assert risk.figure("expected_loss").value == approx(306.6, abs=0.05)
    assert risk.figure("var", 0.999).value == approx(437, abs=1)
    mean, _, alone, *_ = vasicek_contributions(book, [0.999])
    assert mean.value == approx([45.8, 3.49, 16.1, 12.3, 150, 61.5, 4.41, 14.3], abs=0.4)
    assert alone.value == approx([93.7, 5.6, 21.4, 18.2, 203, 112.6, 8.31, 23.18], abs=1)


@pytest.mark.parametrize(
    ("size", "pd", "correlation", "excesses"),
    [
        (50, 0.1, 0.1, [0.125, 0.133, 0.122]),
        (100, 0.1, 0.1, [0.068, 0.062, 0.069]),
        (500, 0.1, 0.1, [0.012, 0.012, 0.016]),
        (50, 0.1, 0.2, [0.027, 0.067, 0.065]),
        (100, 0.1, 0.2, [0.027, 0.041, 0.028]),
        (500, 0.1, 0.2, [0.009, 0.006, 0.006]),
        (50, 0.01, 0.2, [0.601, 0.329, 0.237]),
        (100, 0.01, 0.2, [0.201, 0.196, 0.099]),
        (500, 0.01, 0.2, [0.04, 0.037, 0.017]),
    ],
)
def test_var_of_a_few_equal_loans_over_the_fine_grained_var(size, pd, correlation, excesses):
    # Roncalli, table 3.47
    levels, book = [0.9, 0.99, 0.999], pool(size, pd, correlation)
    risk, limit = simulate(book, levels, Sampling(400_000)).risk, fine_grained(book, levels)
    ratios = [risk.figure("var", q).value / limit.figure("var", q).value for q in levels]
    assert np.subtract(ratios, 1) == approx(excesses, abs=5e-4)


def test_one_bbb_loan_in_default_mode():
    # Saunders and Allen, equations 6.3 to 6.5
    book = Book(np.array([0.0018]), np.array([48.87e6]), np.array([0.2]))
    risk = simulate(book, [0.999], Sampling()).risk
    assert risk.figure("expected_loss").value == approx(87_966, abs=0.5)
    std_dev = risk.figure("std_dev")
    assert std_dev.value == approx(2_071_512, abs=3 * std_dev.std_error)


def test_loadings_on_correlated_sectors():
    # Roncalli, example 41: the principal components of the sectors' loadings.
    shared = np.array([[3, 2, 1, 0], [2, 4, 3, 2], [1, 3, 5, 1], [0, 2, 1, 6]]) / 10
    size = np.sqrt(np.diag(shared))
    left, values, _ = np.linalg.svd(size[:, None] * FactorModel(shared / np.outer(size, size)).root)
    printed = [
        [0.2633, 0.2504, 0.3886, 0.1302],
        [0.5771, 0.1258, 0.109, 0.198],
        [0.5536, 0.2774, 0.3281, 0.0943],
        [0.4897, 0.5965, 0.0335, 0.0568],
    ]
    assert abs(left * values) == approx(np.array(printed), abs=5e-5)
    # Skoglund and Chen, chapter 4: the scale that gives three factors an R squared of 0.19.
    correlation = np.array([[1, 0.5, 0.4], [0.5, 1, 0.6], [0.4, 0.6, 1]])
    weights = np.array([[0.5, 0.4, 0.1]])
    assert 0.19**0.5 * FactorModel(correlation, weights).mixes == approx(
        0.51804 * weights, abs=5e-6
    )


@pytest.mark.parametrize(
    ("size", "pd", "correlation", "excesses"),
    [
        (50, 0.1, 0.1, [0.13895, 0.19147, 0.21117]),
        (100, 0.1, 0.1, [0.07337, 0.09941, 0.10924]),
        (50, 0.1, 0.2, [0.08203, 0.10292, 0.11228]),
        (100, 0.1, 0.2, [0.04209, 0.05229, 0.05709]),
        (50, 0.01, 0.2, [0.43759, 0.36545, 0.29714]),
        (100, 0.01, 0.2, [0.23348, 0.18702, 0.15051]),
    ],
)
def test_uniform_lgd_in_a_small_pool(size, pd, correlation, excesses):
    # Roncalli, table 3.47, evaluated exactly: VaR over the fine-grained VaR, less 1.
    levels, book = [0.9, 0.99, 0.999], pool(size, pd, correlation, lgd=np.full(size, 0.5))
    risk = simulate(book, levels, Sampling(), lgd=RandomLgd(np.sqrt(1 / 12))).risk
    for level, excess in zip(levels, excesses, strict=True):
        var, limit = risk.figure("var", level), fine_grained(book, [level]).figure("var", level)
        assert var.value == approx(limit.value * (1 + excess), abs=3 * var.std_error)


def test_a_lone_default_loses_a_beta_share_of_ead():
    book = Book(np.array([0.1]), np.array([30.0]), np.array([0.2]), lgd=np.array([0.3]))
    simulation = simulate(book, [0.95, 0.999], Sampling(), lgd=RandomLgd(0.25))
    for level, quantile in [(0.95, 0.5), (0.999, 0.99)]:
        var = simulation.risk.figure("var", level)
        assert var.value == approx(100 * stats.beta.ppf(quantile, 0.9, 2.1), abs=3 * var.std_error)
    assert simulation.losses.max() <= 100.001


@pytest.mark.parametrize("pooled", [False, True])
def test_an_lgd_tied_to_the_factor_raises_the_mean_as_quadrature_says(pooled):
    book = pool(40, 0.03, 0.2, lgd=np.full(40, 0.4), pooled=np.full(40, pooled))
    simulation = simulate(book, LEVELS, Sampling(), lgd=RandomLgd(0.25, 0.3))
    nodes, weights = np.polynomial.hermite_e.hermegauss(60)
    severity = -np.sqrt(0.3) * nodes[:, None] + np.sqrt(0.7) * nodes
    lgd = stats.beta.ppf(stats.norm.cdf(severity), 1.2, 1.8) @ weights / weights.sum()
    pd = stats.norm.cdf((stats.norm.ppf(0.03) - np.sqrt(0.2) * nodes) / np.sqrt(0.8))
    expected = 40 / 0.4 * (pd * lgd) @ weights / weights.sum()
    mean = simulation.risk.figure("expected_loss")
    assert expected > 1.5
    assert mean.value == approx(expected, abs=3 * mean.std_error)
    parts = allocate(simulation).contributions[0]
    assert parts.value == approx(np.full(40, expected / 40), rel=0.015)


def test_a_tail_that_is_all_one_likely_loss_needs_few_scenarios():
    risk = simulate(pool(1, 0.6, 0.2), [0.9999], Sampling(8000)).risk
    assert [risk.figure(measure, 0.9999).value for measure in ("var", "es")] == [1, 1]


def test_threads_and_other_processes_change_no_bit_and_the_seed_does():
    def elsewhere(work, chunks):
        copy = pickle.loads(pickle.dumps(work))
        return [copy(pickle.loads(pickle.dumps(chunk))) for chunk in chunks[::-1]][::-1]

    def everything(**sampling):
        kinds = standard_books(migrating)["lumpy"]
        book = replace(book_of(kinds), lgd=np.full(34, 0.4))
        factors, lgd = independent_factors(kinds, 5), RandomLgd(0.2, 0.1)
        simulation = simulate(book, LEVELS, Sampling(40_000, **sampling), factors, lgd)
        parts = allocate(simulation).contributions
        return simulation.risk, [(p.value.tobytes(), p.std_error.tobytes()) for p in parts]

    assert everything(threads=1) == everything(threads=3) == everything(map=elsewhere)
    assert everything(threads=1) != everything(threads=1, seed=2)


def test_an_obligors_key_keeps_its_defaults_when_another_leaves_the_book():
    def defaults(keys):
        size = len(keys)
        book = Book(np.full(size, 0.3), 2.0**keys, np.full(size, 0.2), key=keys.astype(np.uint64))
        return simulate(book, [0.9], Sampling(8000, importance=False)).losses.astype(int)

    assert np.array_equal(defaults(np.arange(4)) & ~1, defaults(np.arange(1, 4)))


def test_a_precision_is_met_with_as_many_scenarios_as_it_takes():
    book = pool(100, 0.01, 0.2)
    loose, tight = (simulate(book, LEVELS, Sampling(precision=p)) for p in (0.01, 0.001))
    es = tight.risk.figure("es", 0.999)
    assert 0.0007 < es.std_error / es.value <= 0.001
    assert len(loose.losses) < len(tight.losses)
    assert tight.risk == simulate(book, LEVELS, Sampling(len(tight.losses))).risk


def test_a_part_that_could_not_reach_the_precision_still_has_a_standalone_risk():
    whole, part = (
        simulate(pool(500, 0.01, 0.2), LEVELS, Sampling(precision=0.001)),
        pool(9, 2e-4, 0),
    )
    assert_within_error(
        whole.standalone_risk(part), Exact([defaulting(9, 2e-4, 1, 0)]).risk(LEVELS)
    )


def test_memory_does_not_grow_as_obligors_times_scenarios():
    book = pool(5000, 0.01, 0.2)
    allocate(simulate(pool(5, 0.01, 0.2), LEVELS, Sampling(8000)))
    tracemalloc.start()
    allocate(simulate(book, LEVELS, Sampling(30_000, threads=1)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5000 * 30_000 / 8


@pytest.mark.parametrize(
    ("pd", "loss", "total"), [([], [], 0), ([0.0, 1.0], [5.0, 7.0], 7), ([0.3], [0.0], 0)]
)
@pytest.mark.parametrize("degrees_of_freedom", [None, 3])
def test_a_book_with_no_uncertainty_has_no_risk(pd, loss, total, degrees_of_freedom):
    book = Book(np.array(pd), np.array(loss), np.full(len(pd), 0.2))
    simulation = simulate(
        book, [0.99], Sampling(8000), FactorModel(degrees_of_freedom=degrees_of_freedom)
    )
    expected = approx([total, 0, total, total, 0], abs=1e-6)
    assert [figure.value for figure in simulation.risk.figures] == expected
    assert [parts.value.sum() for parts in allocate(simulation).contributions] == expected


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Sampling(50), "50 scenarios are too few"),
        (
            lambda: simulate(pool(5, 0.1, 0.2), [0.9999], Sampling(9000, importance=False)),
            "too few",
        ),
        (lambda: simulate(pool(5, 0.1, 0.2), [0.99], Sampling(precision=1e-6)), "needs about"),
        (lambda: FactorModel(1.5 * np.eye(5) - 0.5).root, "eigenvalue of -1"),
        (lambda: FactorModel(2 * np.eye(2) - 1, np.ones((1, 2))).mixes, "cancel out"),
        (
            lambda: simulate(pool(2, 0.1, 0.2, factor=np.arange(2)), [0.99], Sampling()),
            "factor is 1",
        ),
        (lambda: simulate(pool(2, 0.1, 0.2), [0.99], Sampling(), lgd=RandomLgd(0.2)), "no mean"),
        (lambda: pool(1, 0.1, 0.2, earlier_pd=np.array([[0.2]])), "cumulative PDs that rise"),
        (lambda: RandomLgd(0.5), "below 0.5"),
    ],
)
def test_what_has_no_answer_is_refused(attempt, message):
    with pytest.raises(ModelError, match=message):
        attempt()
