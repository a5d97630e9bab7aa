from datetime import date
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from lossbook.core.errors import ModelError
from lossbook.tasks.cycle.stages.factors import factor_matrix
from lossbook.tasks.engine.stage import Skip
from support.stages import call

OPPOSED = [{"factor_a": a, "factor_b": b, "correlation": -0.5} for a, b in combinations("VWXYZ", 2)]


def long(returns):
    return returns.rename_axis("date").reset_index().melt("date", None, "factor", "return")


def square(tables, column="correlation"):
    return tables["factor_matrix"].pivot(index="factor_a", columns="factor_b", values=column)


def test_an_impossible_matrix_is_repaired_and_the_repair_is_published():
    tables = call(factor_matrix, factor_correlations=OPPOSED)
    assert square(tables).to_numpy() == approx(1.25 * np.eye(5) - 0.25)
    assert square(tables, "raw_correlation").loc["Z", "V"] == -0.5
    assert tables["factor_matrix_fit"]["smallest_eigenvalue"].item() == approx(-1)
    assert tables["fallbacks"]["effect"].item() == approx(1.118, abs=5e-4)


def test_an_impossible_matrix_can_stop_the_run():
    settings = {"factors": {"invalid_matrix": "refuse"}}
    with pytest.raises(ModelError, match="eigenvalue of -1"):
        call(factor_matrix, settings=settings, factor_correlations=OPPOSED)


def test_a_supplied_pair_comes_before_returns_and_the_rest_fall_back():
    months = pd.date_range(end="2024-02-29", periods=200, freq="ME")
    returns = pd.DataFrame(np.random.default_rng(1).normal(size=(200, 3)), months, list("ABC"))
    given = {"factor_a": ["B", "A"], "factor_b": ["A", "NA"], "correlation": [0.3, 0.1]}
    tables = call(
        factor_matrix,
        settings={"factors": {"shrinkage": 0}},
        factor_returns=long(returns),
        factor_correlations=given,
    )
    assert square(tables, "source").loc["B"].tolist() == [
        *("supplied", "diagonal", "returns", "fallback")
    ]
    recent = returns.iloc[-120:].corr().loc["B", "C"]
    assert square(tables).loc["B"].tolist() == approx([0.3, 1, recent, 0.5])
    assert tables["fallbacks"].set_index("subject")["effect"].to_dict() == {"B": 1, "C": 1, "NA": 2}


def test_with_neither_feed_there_is_nothing_to_do():
    with pytest.raises(Skip):
        call(factor_matrix)


def test_the_twelve_industries_need_little_shrinkage_and_no_repair(public_data):
    file = public_data / "market/12_Industry_Portfolios.csv"
    returns = pd.read_csv(file, skiprows=1, nrows=1194, index_col=0) / 100
    returns.index = pd.date_range("1926-07-31", "2025-12-31", freq="ME")
    tables = call(factor_matrix, as_of=date(2025, 12, 31), factor_returns=long(returns))
    expected = returns.iloc[-120:].corr().sort_index().sort_index(axis=1)
    assert square(tables, "raw_correlation").to_numpy() == approx(expected.to_numpy())
    assert 0 < tables["factor_matrix_fit"]["shrinkage"].item() < 0.3
    assert "fallbacks" not in tables
