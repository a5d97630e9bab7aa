import json

import duckdb
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from lossbook.core.errors import ModelError, SettingsError
from lossbook.core.settings import Settings
from lossbook.tasks.engine.stage import Skip
from lossbook.tasks.portfolio.stages.risk import creditrisk_plus, simulation_default, vasicek
from lossbook.tasks.portfolio.tables.risk import PORTFOLIO_RISK
from support import example_1a
from support.books import as_published, book_tables
from support.exact_losses import Exact, defaulting
from support.portfolio_tables import figure, notes, varied_book
from support.stages import call, table

TWO_AND_A_DEFAULTER = book_tables(
    {"obligor_id": ["a", "b", "c"], "pd": [0.02, 0.0001, 1], "defaulted": [False, False, True]},
    {"exposure_id": ["1", "2", "3", "4"], "obligor_id": ["a", "a", "b", "c"]},
)
STAGES = [vasicek, simulation_default, creditrisk_plus]


def run(stage, book, **settings):
    return call(stage, settings={"portfolio": settings}, **book)


def alike(count, **columns):
    return book_tables({"obligor_id": [f"{n:04}" for n in range(count)], "pd": 0.02, **columns})


def matrix(names, square):
    pairs = pd.MultiIndex.from_product([names, names], names=["factor_a", "factor_b"])
    cells = {"correlation": np.ravel(square), "raw_correlation": 0.0, "source": "supplied"}
    return {"factor_matrix": pairs.to_frame(index=False).assign(**cells)}


def test_vasicek_quantiles_of_a_pool():
    # Roncalli, table 3.24
    pool = book_tables({"obligor_id": ["a"], "pd": 0.05, "asset_correlation": 0.1})
    tables = run(vasicek, pool, confidence=[0.95])
    assert figure(tables, "var", 0.95) == approx(5.9, abs=0.005)
    quantiles = tables["loss_distribution"].set_index("cumulative_probability")["loss"]
    assert quantiles[[0.1, 0.5, 0.9]].tolist() == approx([0.77, 2.07, 4.78], abs=0.005)


def test_the_granularity_adjustment_brings_vasicek_to_the_exact_es():
    rows = run(vasicek, alike(500), confidence=[0.999])["granularity_adjustments"]
    exact = Exact([defaulting(500, 0.02, 1)]).risk([0.999]).figure("es", 0.999).value
    es = rows.set_index("measure").loc["es"]
    assert es["adjusted"] == approx(50 * exact, rel=5e-4)
    assert es["vasicek"] < 0.99 * 50 * exact


def test_an_adjusted_figure_that_the_book_could_not_lose_is_left_empty():
    rows = run(vasicek, alike(1), confidence=[0.999])["granularity_adjustments"]
    assert (rows["vasicek"] + rows["adjustment"]).min() > 50
    assert rows["adjusted"].isna().all()


def test_an_obligors_exposures_default_together_and_defaulters_stay_out():
    tables = run(simulation_default, TWO_AND_A_DEFAULTER)
    assert figure(tables, "var", 0.99) == 100
    assert figure(tables, "expected_loss") == approx(2.005)
    assert set(tables["exposure_contributions"]["exposure_id"]) == {"1", "2", "3"}
    assert notes(tables, "factor_correlation") == {"obligors with no sector": 300}


@pytest.mark.parametrize("stage", STAGES, ids=lambda stage: stage.name)
def test_every_figure_adds_up_by_obligor_exposure_and_segment(stage):
    tables = run(stage, varied_book(), segments=["sector", "desk"])
    for row in tables["portfolio_risk"].itertuples():
        same = f"measure == '{row.measure}' and " + (
            "confidence.isna()" if np.isnan(row.confidence) else f"confidence == {row.confidence}"
        )
        level = 0.99 if np.isnan(row.confidence) else row.confidence
        exposures = tables["exposure_contributions"].query(f"confidence == {level}")
        by_obligor = tables["risk_contributions"].query(same).set_index("obligor_id")["value"]
        assert by_obligor.sum() == approx(row.value)
        assert exposures.groupby("obligor_id")[row.measure].sum().tolist() == approx(
            by_obligor.tolist()
        )
        if stage is not vasicek:
            segments = tables["segment_risk"].query(same).groupby("segment")["contribution"].sum()
            assert segments.to_dict() == approx({"desk": row.value, "sector": row.value})


def test_every_simulated_figure_has_an_error():
    tables = run(simulation_default, varied_book(), periods=2, copula="t", lgd_volatility=0.2)
    assert set(tables) == set(simulation_default.writes)
    for rows in tables.values():
        assert rows.filter(like="std_error").notna().all(axis=None)
    assert tables["tail_factors"].set_index("factor").loc["(t copula scale)", "mean"].max() < 0.7
    pareto = tables["pareto_tails"].query("confidence == 0.999")
    assert pareto["value"].tolist() == approx(pareto["simulated"].tolist(), rel=0.03)


def test_a_sectors_standalone_risk_is_that_of_a_book_of_it_alone():
    book = alike(100, sector=["a"] * 60 + ["b"] * 40)
    rows = run(simulation_default, book, factor_correlation=0)["segment_risk"]
    rows = rows.query("measure == 'es' and confidence == 0.999")
    kinds = [defaulting(60, 0.02, 1), defaulting(40, 0.02, 1, factor=1)]
    alone = np.array([Exact([k]).risk([0.999]).figure("es", 0.999).value for k in kinds])
    within = Exact(kinds).contributions("es", 0.999) * [60, 40]
    for column, exact in [
        ("standalone", alone),
        ("contribution", within),
        ("diversification", alone - within),
    ]:
        assert np.all(abs(rows[column] - 50 * exact) < 3 * rows[f"{column}_std_error"])


def test_a_segment_that_is_the_whole_book_has_the_books_error():
    rows = run(simulation_default, varied_book(), segments=["currency"])["segment_risk"]
    assert rows["member"].nunique() == 1
    errors = rows["standalone_std_error"].tolist()
    assert rows["contribution_std_error"].tolist() == approx(errors, rel=1e-4)


def test_the_smallest_members_of_a_long_segment_go_together():
    book = alike(40, ead=np.arange(40.0) + 1)
    members = run(creditrisk_plus, book, segments=["obligor_id"])["segment_risk"]["member"]
    assert set(members) == {"(others)", *(f"{n:04}" for n in range(16, 40))}


def test_an_unknown_segment_is_refused_with_the_nearest():
    book = alike(2, segments=json.dumps({"desk": "x"}))
    with pytest.raises(SettingsError, match=r'"dsek".*Did you mean desk'):
        run(simulation_default, book, segments=["dsek"])


def test_the_matrix_outranks_the_setting_and_a_factor_that_it_lacks_is_published():
    book = alike(90, sector=list("abc") * 30)
    given = matrix(["a", "b", "z"], [[1, 1, 0], [1, 1, 0], [0, 0, 1]])
    tables = run(simulation_default, book | given, factor_correlation=0)
    exact = Exact([defaulting(60, 0.02, 1), defaulting(30, 0.02, 1, factor=1)]).risk([0.999])
    assert figure(tables, "es", 0.999) == approx(50 * exact.figure("es", 0.999).value, rel=0.006)
    assert notes(tables, "factor_correlation") == {"c": 0}


def test_assumed_correlations_that_no_factors_could_have_are_repaired_or_refused():
    book = alike(3, sector=list("abc")) | matrix(["a", "b"], [[1, -0.9], [-0.9, 1]])
    assert "factors.invalid_matrix" in set(run(simulation_default, book)["fallbacks"]["setting"])
    with pytest.raises(ModelError, match="No feed gives the correlations of c"):
        call(simulation_default, settings={"factors": {"invalid_matrix": "refuse"}}, **book)


@pytest.mark.parametrize(
    ("settings", "known", "sector", "shared"),
    [
        ({}, ["y"], ["a", "b"], 0),
        ({}, ["x"], ["a", "b"], 0.5),
        ({}, ["x"], [None, None], 1),
        ({"country_weight": 0.75}, ["y"], ["a", "b"], 0.9),
        ({"country_weight": 0}, ["x"], ["a", "b"], 0),
    ],
)
def test_a_shared_country_correlates_two_sectors_by_its_weight(settings, known, sector, shared):
    book = alike(2, pd=0.1, sector=sector, country="x", asset_correlation=0.8) | matrix(known, [1])
    tables = run(simulation_default, book, factor_correlation=0, confidence=[0.9], **settings)
    law = stats.multivariate_normal(cov=[[1, 0.8 * shared], [0.8 * shared, 1]])
    both = law.cdf(stats.norm.ppf([0.1, 0.1]))
    assert figure(tables, "es", 0.9) == approx(50 + 50 * both / 0.1, rel=0.01)


def test_a_group_defaults_together_unless_groups_are_ignored():
    book = alike(2, group_id="g", asset_correlation=0.0)
    together, apart = (
        run(simulation_default, book, groups=g) for g in ("default_together", "ignore")
    )
    assert (figure(together, "var", 0.99), figure(apart, "var", 0.99)) == (100, 50)
    assert (notes(together, "groups"), notes(apart, "groups")) == ({"obligors in groups": 200}, {})


def test_small_retail_obligors_and_named_pools_lose_their_mean():
    retail, named = alike(1000, exposure_class="retail_other"), alike(1, ead=1e5)
    exact = figure(run(vasicek, named), "es", 0.999)
    pooled = run(simulation_default, retail)
    assert figure(pooled, "es", 0.999) == approx(exact, rel=0.002)
    assert notes(pooled, "retail_pool_share") == {"small retail obligors": 1e5}
    assert figure(run(simulation_default, retail, retail_pool_share=0), "es", 0.999) > 1.005 * exact
    tables = run(simulation_default, named, pools=["0000", "gone"])
    assert figure(tables, "es", 0.999) == approx(exact, rel=0.002)
    assert list(notes(tables, "pools")) == ["gone"]


def test_periods_follow_a_ratings_curve_and_a_constant_hazard_for_an_own_pd():
    book = alike(2, rating="B", pd_source=["rating", "obligor"])
    curve = {
        "source": "rating",
        "subject": "B",
        "horizon_years": [1, 2],
        "cumulative_pd": [0.02, 0.07],
    }
    tables = run(simulation_default, book | {"pd_curves": curve}, horizon_years=2, periods=2)
    means = tables["period_risk"].query("measure == 'expected_loss'")
    assert means["end_years"].tolist() == [1, 2]
    assert means["value"].tolist() == approx([50 * 0.04, 50 * (0.05 + 0.98 * 0.02)])


def test_creditrisk_variance_by_specific_common_and_own_sector():
    # Poisson variance, plus each gamma sector's squared expected loss at a volatility of 1.
    shares = {"specific_share": 0.5, "common_share": 0.6, "loss_unit": 50}
    tables = run(creditrisk_plus, alike(100, sector=["a", "b"] * 50), creditrisk_plus=shares)
    assert figure(tables, "std_dev") ** 2 == approx(2 * 50**2 + 30**2 + 2 * 10**2)


def test_example_1a_from_the_tables():
    columns = {"pd": example_1a.PDS, "ead": example_1a.EXPOSURES, "lgd": 1.0}
    book = alike(25, pd_volatility=example_1a.PDS / 2, **columns)
    tables = run(creditrisk_plus, book, creditrisk_plus={"loss_unit": example_1a.UNIT})
    quantiles = tables["loss_distribution"].set_index("cumulative_probability")["loss"]
    for level, percentile in example_1a.PERCENTILES.items():
        assert 0 <= quantiles[level] - percentile < example_1a.UNIT
    assert tables["creditrisk_sectors"]["volatility"].tolist() == approx([0.5])


@pytest.mark.parametrize("stage", STAGES, ids=lambda stage: stage.name)
def test_books_with_nothing_to_lose(stage):
    assert set(run(stage, alike(2, ead=0.0, sector=["a", "b"]))["portfolio_risk"]["value"]) == {0}
    with pytest.raises(Skip, match="every obligor is in default"):
        run(stage, alike(1, pd=1.0, defaulted=True))


def test_a_model_that_is_not_chosen_is_skipped():
    settings = Settings.model_validate({"portfolio": {"models": ["vasicek"]}})
    assert vasicek.unless(settings) is None
    assert simulation_default.unless(settings) == "portfolio.models leaves out simulation_default"


@pytest.mark.parametrize(
    ("evidence", "measure"),
    [
        ("_expected_loss_gap", "expected_loss"),
        ("_es_below_var", "var"),
        ("_obligor_gap", "std_dev"),
        ("_exposure_gap", "es"),
    ],
)
def test_the_result_checks_see_a_wrong_figure(evidence, measure):
    tables = as_published(TWO_AND_A_DEFAULTER) | run(vasicek, TWO_AND_A_DEFAULTER)
    tables |= {name: table(name, []) for name in ("derivative_exposures", "bought_protection")}
    risk = tables["portfolio_risk"]
    wrong = risk.assign(value=risk["value"].mask(risk["measure"] == measure, 1000))
    worst = []
    for rows in (risk, wrong):
        with duckdb.connect() as connection:
            for name, frame in (tables | {"portfolio_risk": rows}).items():
                connection.register(name, frame)
            query = f"SELECT {PORTFOLIO_RISK.evidence[evidence]} FROM portfolio_risk"
            worst.append(max(connection.execute(query).fetchall())[0])
    assert worst[0] < 1e-9 < worst[1]
