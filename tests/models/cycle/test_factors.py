import numpy as np
import pytest
import statsmodels.api as sm
from pytest import approx

from lossbook.core.errors import ModelError
from lossbook.models import cycle
from lossbook.models.cycle.macro import period_values
from support.known_truths import macro_series, migrations

SIGNS = np.array([1.0, -1, 1])


def test_the_index_tracks_the_factor_and_skips_years_with_nobody():
    rng = np.random.default_rng(1)
    factor = rng.standard_normal(20)
    counts = migrations(rng, factor, obligors=3000)
    counts[3] = 0
    index = cycle.cycle_index(counts)
    assert list(index.years) == [year for year in range(20) if year != 3]
    assert np.corrcoef(index.factor, factor[index.years])[0, 1] > 0.99


def test_sampling_noise_is_not_taken_for_a_cycle():
    counts = migrations(np.random.default_rng(1), np.zeros(30), correlation=0, obligors=30)
    assert cycle.cycle_index(counts).correlation.lower == 0


def test_ratings_that_never_move_have_no_cycle():
    with pytest.raises(ModelError, match="ever moved"):
        cycle.cycle_index(np.tile(10 * np.eye(3), (6, 1, 1)))


def test_mean_reversion_matches_skoglund_and_chen():
    # Table 4.36. Their sigma divides by the number of years, not the degrees of freedom.
    factor = [-2.97907, -3.20206, -3.10497, -1.86945, 0.38718, 2.73456, 2.55742, 2.3365, 2.11298]
    factor += [2.34202, 0.94814, -0.24386, -1.05581, -1.33316, -0.73623, 0.55308, 0.55275]
    fit = cycle.persistence(np.array(factor))
    assert 1 - fit.coefficients == approx([0.203], abs=5e-4)
    assert fit.residual_std * np.sqrt(15 / 16) == approx(0.99, abs=5e-3)


def test_the_regression_matches_statsmodels():
    rng = np.random.default_rng(1)
    factor, variables = rng.standard_normal(15), rng.standard_normal((15, 2)) * [1e4, 0.01]
    fit = cycle.macro_regression(factor, variables)
    expected = sm.OLS(factor, sm.add_constant(variables)).fit()
    assert fit.coefficients == approx(expected.params) and fit.p_values == approx(expected.pvalues)
    assert np.transpose(fit.interval) == approx(expected.conf_int())
    assert np.transpose(fit.forecast_interval) == approx(expected.get_prediction().conf_int(True))
    assert fit.r_squared == approx(expected.rsquared)
    assert fit.durbin_watson == approx(sm.stats.durbin_watson(expected.resid))


@pytest.mark.parametrize(("years", "message"), [(5, "too few"), (9, "combination")])
def test_a_regression_that_the_years_cannot_identify_is_refused(years, message):
    with pytest.raises(ModelError, match=message):
        cycle.macro_regression(np.sin(range(years)), np.outer(range(years), [1, 2]))


def test_the_kalman_filter_recovers_chatterjees_model_through_gaps():
    factor, series = macro_series(np.random.default_rng(1), periods=600)
    series[:50, 0] = series[300:304] = np.nan
    fit = cycle.common_factor(series, SIGNS)
    scale = np.nanstd(series, axis=0)
    truth = [0.8, *[1, -0.8, 0.9] / scale, 0.3, 0.2, 0, 0.2, 0, 0.3, *0.6 / scale]
    assert (np.abs(fit.parameters - truth) < 3 * fit.parameter_errors).all()
    assert np.corrcoef(fit.factor, factor)[0, 1] > 0.9
    assert fit.std_error[301] > 1.5 * fit.std_error[200]


def test_with_no_own_dynamics_the_factor_matches_the_dynamic_factor_model_of_statsmodels():
    _, series = macro_series(np.random.default_rng(1))
    standard = (series - series.mean(axis=0)) / series.std(axis=0)
    expected = sm.tsa.DynamicFactor(standard, k_factors=1, factor_order=1).fit(disp=False)
    fit = cycle.common_factor(series, SIGNS, dynamics="noise")
    scaled = expected.factors.smoothed[0] * np.sqrt(1 - expected.params[-1] ** 2)
    assert fit.factor == approx(scaled * np.sign(expected.params[0]), abs=1e-3)


def test_one_wild_quarter_does_not_become_the_factor():
    factor, series = macro_series(np.random.default_rng(1))
    series[60] = [-60, 60, -60]
    fit = cycle.common_factor(series, SIGNS, outlier_limit=3, dynamics="noise")
    assert fit.outliers.all()
    assert np.corrcoef(fit.factor, factor)[0, 1] > 0.75


def test_one_variable_has_no_common_factor():
    with pytest.raises(ModelError, match="two variables"):
        cycle.common_factor(np.arange(40.0)[:, None], SIGNS[:1])


@pytest.mark.parametrize(
    ("transform", "expected"),
    [
        ("level", [np.nan, 7.5, 120]),
        ("change", [np.nan, 15, 240]),
        ("growth", [np.nan, 2.773, 2.773]),
    ],
)
def test_a_quarterly_series_becomes_yearly_unless_a_year_is_barely_covered(transform, expected):
    dates = np.arange("2021-01", "2023-02", 3, dtype="datetime64[M]").astype("datetime64[D]") - 1
    values = 2.0 ** np.arange(9)
    edges = np.array([f"{year}-12-31" for year in range(2019, 2023)], dtype="datetime64[D]")
    yearly = period_values(dates, values, edges, transform)
    assert yearly == approx(expected, abs=1e-3, nan_ok=True)
