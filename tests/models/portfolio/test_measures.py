import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import norm

from lossbook.core.errors import ModelError
from lossbook.models.portfolio import exact_measures, sampled_measures


def test_an_atom_that_straddles_the_level_is_split():
    risk = sampled_measures(np.repeat([0.0, 100.0], [9950, 50]), [0.99])
    assert risk.figure("var", 0.99).value == 0
    assert risk.figure("es", 0.99).value == approx(50)
    assert risk.figure("economic_capital", 0.99).value == approx(-0.5)


@pytest.mark.parametrize(("level", "expected"), [(0.9, 9000), (0.99, 9900), (0.999, 9990)])
def test_var_is_the_smallest_loss_that_reaches_the_level_exactly(level, expected):
    risk = sampled_measures(np.arange(1.0, 10_001), [level])
    assert risk.figure("var", level).value == expected
    assert risk.figure("es", level).value == approx((expected + 1 + 10_000) / 2)


@pytest.mark.parametrize("count", [0, 1, 50, 999])
def test_too_few_scenarios_are_refused(count):
    with pytest.raises(ModelError, match=r"too few for confidence 0\.99"):
        sampled_measures(np.arange(float(count)), [0.99])


@pytest.mark.parametrize(
    ("losses", "weights", "level", "message"),
    [
        ([1.0, np.nan], [1.0, 1.0], 0.5, "Loss is nan"),
        ([1.0, 2.0], [1.0, -1.0], 0.5, "Weight is -1"),
        ([1.0, 2.0], [1.0], 0.5, "one weight a loss"),
        ([1.0, 2.0], [1.0, 1.0], 99.9, "Confidence is 99.9"),
    ],
)
def test_bad_arguments_are_named(losses, weights, level, message):
    with pytest.raises(ModelError, match=message):
        sampled_measures(np.array(losses), [level], np.array(weights))


def test_probabilities_must_sum_to_one():
    with pytest.raises(ModelError, match=r"sum to 0\.9"):
        exact_measures(np.array([0.0, 1.0]), np.array([0.8, 0.1]), [0.5])


def test_bbb_loan_of_creditmetrics():
    # Saunders and Allen, table 6.4 and chapter 6, note 15, whose variance drops a term.
    # They measure VaR from the mean, which is economic capital.
    probability = np.array([0.0002, 0.0033, 0.0595, 0.8693, 0.053, 0.0117, 0.0012, 0.0018])
    values = np.array([109.37, 109.19, 108.66, 107.55, 102.02, 98.1, 83.64, 51.13])
    risk = exact_measures(107.55 - values, probability, [0.95, 0.99])
    assert risk.figure("expected_loss").value == approx(0.4621, abs=1e-4)
    assert risk.figure("std_dev").value == approx(2.9918, abs=1e-4)
    assert risk.figure("economic_capital", 0.95).value == approx(5.07, abs=0.005)
    assert risk.figure("economic_capital", 0.99).value == approx(8.99, abs=0.005)


def test_credit_var_of_a_swap_with_an_aa_counterparty():
    # Saunders and Allen, table 14.5, whose mean of 21.8 cuts each product short. Exactly 1% lies
    # beyond 46, so their 148 is the VaR at any level just above 99%.
    probability = np.array([0.007, 0.9065, 0.0765, 0.0077, 0.0006, 0.0014, 0.0002, 0.0001])
    losses = np.array([1.0, 6, 46, 148, 797, 3209, 10304, 50860])
    risk = exact_measures(losses, probability, [0.99, 0.990001])
    assert risk.figure("expected_loss").value == approx(22.2222, abs=5e-5)
    assert risk.figure("economic_capital", 0.990001).value == approx(125.7778, abs=5e-5)
    assert risk.figure("var", 0.99).value == 46


def test_var_and_es_from_the_five_worst_of_a_thousand_scenarios():
    # Skoglund and Chen, table 3.3. It calls the fifth worst 99.5%; by their definition it is 99.6%.
    worst = np.sum(
        [
            [0.701, 101.73, 0.727],
            [-0.086, 101.365, 0.453],
            [-0.086, 87.15, 1.073],
            [-0.086, 72.572, -1.875],
            [-0.086, 44.043, -4.281],
        ],
        axis=1,
    )
    risk = exact_measures(np.pad(worst, (0, 995)), np.full(1000, 0.001), [0.996, 0.998])
    assert risk.figure("var", 0.996).value == approx(39.676, abs=1e-6)
    assert risk.figure("es", 0.996).value == approx(90.9, abs=0.01)
    assert risk.figure("var", 0.998).value == approx(88.137, abs=1e-6)


def test_var_and_es_of_two_lognormal_positions_alone_and_together():
    # Skoglund and Chen, table 3.11, within the noise of their 10,000 draws
    first, second = -np.expm1(
        np.random.default_rng(1).normal(0, np.sqrt([0.1, 0.2]), (50_000, 2))
    ).T
    for losses, printed in [
        (first, [0.4, 0.47]),
        (second, [0.52, 0.6]),
        (first + second, [0.67, 0.81]),
    ]:
        risk = sampled_measures(losses, [0.95])
        assert [risk.figure(m, 0.95).value for m in ("var", "es")] == approx(printed, abs=0.02)


@given(
    st.lists(st.tuples(st.integers(-5, 20), st.integers(1, 9)), min_size=1, max_size=12),
    st.sampled_from([0.5, 0.75, 0.9]),
)
def test_a_weight_counts_as_that_many_copies(outcomes, level):
    losses, copies = np.array(outcomes).T
    weighted = exact_measures(losses.astype(float), copies / copies.sum(), [level])
    ordered = np.sort(np.repeat(losses, 100 * copies))
    body = round(level * len(ordered))
    assert weighted.figure("var", level).value == ordered[body - 1]
    assert weighted.figure("es", level).value == approx(ordered[body:].mean(), abs=1e-9)


@pytest.mark.parametrize("shift", [0.0, 2.0])
def test_intervals_cover_the_normal_closed_forms_95_times_in_100(shift):
    quantile = norm.ppf(0.95)
    exact = np.array([0, 1, quantile, norm.pdf(quantile) / 0.05, quantile])
    random, covered = np.random.default_rng(1), []
    for _ in range(400):
        losses = random.normal(shift * random.integers(2, size=4000))
        weights = 2 / (1 + np.exp(shift * losses - shift**2 / 2))
        figures = sampled_measures(losses, [0.95], weights).figures
        value, error = np.array([(figure.value, figure.std_error) for figure in figures]).T
        covered.append(abs(value - exact) <= 1.96 * error)
    assert np.mean(covered, axis=0) == approx(0.95, abs=0.035)
