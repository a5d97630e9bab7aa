"""The real histories, run as the example projects have them. S&P's figures are its own tables."""

import pandas as pd
import pytest
from pytest import approx

from support.reader import follow_example


@pytest.fixture
def example(tmp_path, public_data):
    def published(name):
        _, (result,) = follow_example(name, tmp_path, public_data)
        return result

    return published


def test_the_sovereign_history_gives_the_matrix_that_sp_publishes(example):
    result = example("rated_sovereigns")
    cells = result.table("transition_matrices").query("horizon_years == 1 and not adjusted")
    cells = cells.set_index(["estimator", "from_rating", "to_rating"])
    own, published = cells.loc["cohort"], cells.loc["supplied"].probability
    # Allowing for the table's rounding. docs/benchmarks/ratings.md explains the CCC row.
    inside = published.between(own.lower - 5e-5, own.upper + 5e-5)
    assert inside.mean() > 0.95 and inside[:, "D"].drop("CCC").all()
    assert own.probability["AAA", "AAA"] == approx(0.9679, abs=5e-4)
    pds = result.table("grade_pds").sort_values("rank").pd
    assert pds.is_monotonic_increasing and pds.min() > 0
    assert result.table("pd_tests").query("years == 5 and test == 'auc'").lower.item() > 0.8


def test_the_moodys_history_calibrates_and_its_lost_withdrawals_draw_a_warning(
    example, public_data
):
    result = example("moodys_corporates")
    rows = pd.read_parquet(public_data / "ratings/moodys_corporate_2012_2023.parquet")
    in_default = result.table("obligor_ratings").query("defaulted").obligor_id
    assert set(in_default) <= set(rows.query("rating == 'D-PD'").obligor_name.str.strip())
    assert 300 < result.table("grade_pds").defaults.sum() <= (rows.rating == "D-PD").sum()

    index = result.table("credit_cycle").query("method == 'migrations'")
    assert list(index.nsmallest(2, "factor").period_end.dt.year) == [2020, 2016]
    growth = result.table("cycle_parameters").query("variable == 'GDPC1'")
    assert growth.lower.item() > 0
    assert set(result.table("obligor_risk").correlation_source) == {"maximum_likelihood"}
    warned = set(result.table("checks").query("not passed").check_name)
    assert warned == {"near_supplied_matrix", "ratings.lapse_years"}
