"""Studies that simulate data from known parameters and estimate them back.

Each takes a random generator and returns (truth, estimate, lower, upper).
"""

from functools import partial

import numpy as np
from scipy.linalg import expm
from scipy.signal import lfilter
from scipy.special import ndtr, ndtri

from lossbook.models import backtests, cycle, ratings
from support.published_matrices import SP
from support.rating_histories import ABD, ABD_GENERATOR, OPENING, simulated_history

FIVE_YEARS = np.datetime64("2015-12-31")
YEARS = np.arange(1.0, 6)
ONE_YEAR = expm(ABD_GENERATOR)


def cells(estimate):
    return ONE_YEAR[:2], estimate.migration.matrix[:2], *(end[:2] for end in estimate.interval())


def transitions(estimator, rng, withdrawal_rate=0.05, half_life_years=None):
    history = simulated_history(rng, 400, 5, withdrawal_rate=withdrawal_rate)
    return cells(estimator(history, ratings.Window(FIVE_YEARS, 5, half_life_years)))


def irregular_reviews(rng, half_life_years=None):
    """Each obligor is seen every 200, 400 or 600 days, and never in between."""
    hidden = simulated_history(rng, 400, 5, withdrawal_rate=0)
    days = np.arange(0, 1801, 200)
    grades = np.array([hidden.grades_at(OPENING + day) for day in days])
    review, obligor = np.nonzero(days[:, None] % rng.choice([200, 400, 600], 400) == 0)
    seen = ratings.rating_history(ABD, obligor, OPENING + days[review], grades[review, obligor])
    window = ratings.Window(FIVE_YEARS, 5, half_life_years)
    return cells(ratings.em_estimate(seen, window, ratings.EstimationPolicy(reviews="as_dated")))


def mortality(cohorts, rng):
    history = simulated_history(rng, 400, 6)
    lives = ratings.lives_by_grade(history, ratings.Window(FIVE_YEARS, 5), cohorts)[0]
    table = ratings.mortality_table(lives, YEARS)
    truth = [expm(ABD_GENERATOR * years)[0, 2] for years in YEARS]
    return np.array(truth), table.cumulative_pd, *table.interval


# Each law's cumulative hazard and its inverse.
LAWS = {
    "exponential": (lambda t: 0.05 * t, lambda h: h / 0.05),
    "weibull": (lambda t: 0.03 * t**1.4, lambda h: (h / 0.03) ** (1 / 1.4)),
    "gompertz": (lambda t: 0.2 * np.expm1(0.2 * t), lambda h: np.log1p(h / 0.2) / 0.2),
    "log_logistic": (
        lambda t: np.log1p(0.06 * t**1.3),
        lambda h: (np.expm1(h) / 0.06) ** (1 / 1.3),
    ),
}


def lives_of(law, rng, obligors=500):
    default, withdrawal = LAWS[law][1](rng.exponential(size=obligors)), rng.uniform(1, 12, obligors)
    return ratings.Lives(np.arange(obligors), np.minimum(default, withdrawal), default < withdrawal)


def law(name, rng):
    lives = lives_of(name, rng)
    fit = ratings.fit_law(name, lives, ratings.mortality_table(lives, YEARS))
    return (
        -np.expm1(-LAWS[name][0](YEARS)),
        fit.curve(YEARS).cumulative_pd(YEARS)[0],
        *fit.interval(YEARS),
    )


def default_counts(rng, years=30, correlation=0.15):
    factor = rng.standard_normal((years, 1))
    pds = ndtr((ndtri([0.01, 0.05]) - np.sqrt(correlation) * factor) / np.sqrt(1 - correlation))
    return np.full(pds.shape, 300.0), rng.binomial(300, pds) * 1.0


def asset_correlation(estimator, rng):
    estimate, _ = estimator(*default_counts(rng))
    return 0.15, estimate.value, estimate.lower, estimate.upper


def migrations(rng, factor, correlation=0.08, obligors=100):
    """Yearly counts from each obligor's own asset return, with no use of the product's formula."""
    own = rng.standard_normal((len(factor), 3, obligors))
    returns = np.sqrt(correlation) * factor[:, None, None] + np.sqrt(1 - correlation) * own
    or_worse = np.cumsum(SP[4:7, :0:-1], axis=1)
    closing = (ndtr(returns)[..., None] < or_worse[:, None]).sum(axis=-1)
    return (closing[..., None] == np.arange(8)).sum(axis=2) * 1.0


def cycle_index(rng):
    factor = rng.standard_normal(30)
    index = cycle.cycle_index(migrations(rng, factor))
    return factor, index.factor, *index.interval


def cycle_correlation(rng):
    estimate = cycle.cycle_index(migrations(rng, rng.standard_normal(30))).correlation
    return 0.08, estimate.value, estimate.lower, estimate.upper


def macro_regression(rng):
    truth, variables = np.array([0.2, 0.5, -0.3]), rng.standard_normal((25, 2))
    factor = truth[0] + variables @ truth[1:] + 0.6 * rng.standard_normal(25)
    fit = cycle.macro_regression(factor, variables)
    return truth, fit.coefficients, *fit.interval


def macro_series(rng, periods=120):
    """Chatterjee's model with a persistence of 0.8: the factor, and three series."""
    factor = lfilter([0.6], [1, -0.8], rng.standard_normal(periods + 50))
    series = [
        lfilter([1], [1, -ar], loading * factor + lfilter([1, ma], [1], noise))
        for loading, ar, ma, noise in zip(
            [1, -0.8, 0.9],
            [0.3, 0.2, 0.0],
            [0.2, 0.0, 0.3],
            0.6 * rng.standard_normal((3, periods + 50)),
            strict=True,
        )
    ]
    return factor[50:], np.column_stack(series)[50:]


def kalman_factor(rng):
    factor, series = macro_series(rng)
    fit = cycle.common_factor(series, np.array([1.0, -1, 1]))
    return factor, fit.factor, *fit.interval


OBLIGORS, PDS = np.array([900.0, 600, 300, 100]), np.array([0.003, 0.01, 0.04, 0.2])


def area_under_curve(rng):
    bad, good = OBLIGORS * PDS, OBLIGORS * (1 - PDS)
    wins = np.tril(np.ones((4, 4)), -1) + np.eye(4) / 2
    auc = backtests.area_under_curve(OBLIGORS, rng.binomial(OBLIGORS.astype(int), PDS), PDS)
    return bad @ wins @ good / bad.sum() / good.sum(), auc.value, auc.lower, auc.upper


def brier_score(rng):
    score = backtests.brier_score(OBLIGORS, rng.binomial(OBLIGORS.astype(int), PDS), PDS)
    return np.average(PDS * (1 - PDS), weights=OBLIGORS), score.value, score.lower, score.upper


STUDIES = {
    # Dropping the withdrawn from a cohort biases its PDs up, so these two see no withdrawals.
    "cohort": partial(transitions, ratings.cohort_estimate, withdrawal_rate=0),
    "em, yearly": partial(transitions, ratings.em_estimate, withdrawal_rate=0),
    "em, irregular reviews": irregular_reviews,
    "duration": partial(transitions, ratings.duration_estimate),
    "aalen_johansen": partial(transitions, ratings.aalen_johansen_estimate),
    "cohort, weighted": partial(
        transitions, ratings.cohort_estimate, withdrawal_rate=0, half_life_years=1
    ),
    "em, weighted": partial(irregular_reviews, half_life_years=1),
    "duration, weighted": partial(transitions, ratings.duration_estimate, half_life_years=1),
    "aalen_johansen, weighted": partial(
        transitions, ratings.aalen_johansen_estimate, half_life_years=1
    ),
    "mortality, every year": partial(mortality, "every_year"),
    "mortality, first rating": partial(mortality, "first_rating"),
    **{name: partial(law, name) for name in LAWS},
    "correlation, likelihood": partial(asset_correlation, cycle.likelihood_correlation),
    "correlation, moments": partial(asset_correlation, cycle.moment_correlation),
    "cycle index": cycle_index,
    "cycle correlation": cycle_correlation,
    "macro regression": macro_regression,
    "kalman factor": kalman_factor,
    "auc": area_under_curve,
    "brier score": brier_score,
}


def simulate(name, replications):
    """(replications, figures) arrays: the truth, the estimates, and their intervals' ends."""
    rng = np.random.default_rng(1)
    runs = [[np.ravel(part) for part in STUDIES[name](rng)] for _ in range(replications)]
    return np.transpose(runs, (1, 0, 2))


def replicate(name, replications):
    """(replications, figures) arrays: the errors, and whether each interval held the truth."""
    truth, estimate, lower, upper = simulate(name, replications)
    return estimate - truth, (lower <= truth) & (truth <= upper)
