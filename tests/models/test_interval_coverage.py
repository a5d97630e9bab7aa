import numpy as np
import pytest
from scipy.stats import norm, t

from support.known_truths import STUDIES, simulate

# The slow ones are replicated in full by benchmarks/interval_coverage.py.
FEWER = {
    "correlation, moments": 15,
    "correlation, likelihood": 30,
    "cycle index": 20,
    "kalman factor": 6,
}


def covers(truth, lower, upper):
    """Within three standard errors of 95%."""
    covered = (lower <= truth) & (truth <= upper)
    # No sound interval's coverage varies more than if all its figures missed together.
    spread = np.sqrt(0.95 * 0.05)
    if covered.shape[1] > 6:
        spread = min(covered.mean(axis=1).std(ddof=1), spread)
    return abs(covered.mean() - 0.95) < 3 * spread / np.sqrt(len(covered))


def is_unbiased(truth, estimate):
    """Student's test of the median figure's mean error, at the level of three standard errors."""
    errors = estimate - truth
    scores = np.abs(errors.mean(axis=0)) / errors.std(axis=0, ddof=1) * np.sqrt(len(errors))
    return np.median(scores) < t.ppf(norm.cdf(3), len(errors) - 1)


@pytest.mark.slow
@pytest.mark.parametrize("study", STUDIES)
def test_each_estimator_recovers_the_truth_and_a_spoilt_one_does_not(study):
    replications = FEWER.get(study, 60)
    truth, estimate, lower, upper = simulate(study, replications)
    assert covers(truth, lower, upper)
    assert is_unbiased(truth, estimate)

    assert not covers(truth, (2 * estimate + lower) / 3, (2 * estimate + upper) / 3)
    std_error = (estimate - truth).std(axis=0, ddof=1) / np.sqrt(replications)
    for bias in (-9 * std_error, 9 * std_error):
        assert not is_unbiased(truth, estimate + bias)
