"""A figure above what can be lost draws a warning. The bounds are sums done by hand."""

import numpy as np
import pandas as pd
import pytest

from lossbook.models.portfolio import Exposures
from lossbook.tasks.portfolio.bounds import most_lost
from lossbook.tasks.portfolio.stages.risk import creditrisk_plus, simulation_default, vasicek
from support.books import book_tables
from support.portfolio_tables import figure
from support.result_checks import failed_checks
from support.stages import call, table
from support.stressed_banks import AS_OF, feeds, run_stages


def measured(stage, eads, pds, sectors="all", **settings):
    ids = [f"N{n}" for n in range(len(eads))]
    book = book_tables(
        {"obligor_id": ids, "pd": pds, "sector": sectors},
        {"exposure_id": ids, "obligor_id": ids, "ead": eads, "lgd": 0.45},
    )
    return call(stage, settings={"portfolio": {"models": [stage.name], **settings}}, **book)


def warnings(tables):
    rows = tables.get("fallbacks", pd.DataFrame(columns=["subject", "treatment", "warning"]))
    return dict(rows[rows.warning.eq(True)][["subject", "treatment"]].to_numpy())


def test_creditrisk_plus_on_one_loan_warns_with_the_figure_the_bound_and_the_cause():
    tables = measured(creditrisk_plus, [1e6], 0.02)
    es = figure(tables, "es", 0.999)
    assert es > 600_000
    said = warnings(tables)["portfolio_risk"]
    assert said.startswith(f"ES at 99.9% is {es:,.0f}, but the book can lose at most 450,000.")
    assert "default more than once" in said


@pytest.mark.parametrize(
    ("sector", "subject", "who"),
    [("all", "risk_contributions", "N0"), ("own", "segment_risk", "own")],
)
def test_a_part_can_pass_its_bound_though_the_book_does_not(sector, subject, who):
    eads, pds = [1e6, *[1e5] * 300], [0.3, *[0.0003] * 300]
    tables = measured(creditrisk_plus, eads, pds, [sector, *["all"] * 300])
    assert f"but {who} can lose at most 450,000." in warnings(tables)[subject]


def test_a_coarse_grid_warns_and_a_fine_one_does_not():
    options = {"confidence": [0.99999], "creditrisk_plus": {"volatility_ratio": 0}}
    fine = measured(creditrisk_plus, [1e6], 0.0002, **options)
    assert figure(fine, "var", 0.99999) >= 450_000
    assert "VaR" not in warnings(fine).get("portfolio_risk", "")
    coarse = measured(creditrisk_plus, [1e6], 0.02, creditrisk_plus={"loss_unit": 1e6})
    assert "can lose at most 450,000" in warnings(coarse)["portfolio_risk"]


@pytest.mark.parametrize("stage", [vasicek, creditrisk_plus, simulation_default])
def test_a_granular_book_draws_none(stage):
    assert warnings(measured(stage, np.linspace(1, 2, 200), 0.01, scenarios=8192)) == {}


@pytest.mark.parametrize("lgd_volatility", [0, 0.2])
def test_a_simulation_that_reaches_the_bound_does_not_pass_it(lgd_volatility):
    tables = measured(
        simulation_default, [1e6], 0.02, scenarios=8192, lgd_volatility=lgd_volatility
    )
    assert figure(tables, "es", 0.999) >= 449_999
    assert "portfolio_risk" not in warnings(tables) and "risk_contributions" not in warnings(tables)


def test_the_granularity_adjustment_says_why_it_is_blank():
    tables = measured(vasicek, [1e6], 0.02)
    assert tables["granularity_adjustments"].adjusted.isna().any()
    assert "at most 450,000" in warnings(tables)["granularity_adjustments"]


def test_a_pareto_tail_beyond_the_whole_book():
    options = {"scenarios": 8192, "lgd_volatility": 0.45, "confidence": [0.999]}
    tables = measured(simulation_default, [1e6], 0.02, **options)
    assert tables["pareto_tails"].value.max() > 1e6
    assert "at most 1,000,000" in warnings(tables)["pareto_tails"]


def test_the_bound_is_the_worst_state_and_all_of_it_if_lgd_is_random():
    falls = np.array([[-5.0, 10], [-5, 60]])
    exposures = Exposures(np.arange(2), np.full(2, 100.0), np.full(2, 45.0), falls)
    assert list(most_lost(exposures, random_lgd=False)) == [45, 60]
    assert list(most_lost(exposures, random_lgd=True)) == [100, 100]


def test_a_shock_warns_of_its_own_figures_and_of_an_overlay_on_a_total_loss():
    overlay = {"date": AS_OF, "overlay_id": "O", "scope": "exposure", "target": "L00"}
    overlay |= {"amount": 90.0, "reason": "Sector", "author": "Risk"}
    wiped = {"where": {"obligor_id": "N0"}, "default": True, "lgd_add": 1}
    tables = run_stages(
        feeds() | {"overlays": table("overlays", [overlay])},
        stress={"shocks": {"severe": {"pd_multiple": 100}, "wiped": wiped}},
        portfolio={"models": ["creditrisk_plus"]},
    )
    assert "but the book can lose at most" in warnings(tables)["Under severe"]
    chosen = {name: tables[name] for name in ("ecl", "shocked_exposures")}
    assert "provision_within_balance" in failed_checks(chosen)
    chosen["shocked_exposures"] = chosen["shocked_exposures"].query("scenario == 'severe'")
    assert "provision_within_balance" not in failed_checks(chosen)


def test_a_provision_above_the_balance():
    inputs = feeds()
    inputs["exposures"] = inputs["exposures"].assign(lgd=1.0, undrawn=0.0, effective_rate=-0.1)
    inputs["obligors"] = inputs["obligors"].assign(pd=0.7)
    ecl = run_stages(inputs, portfolio={"models": []})["ecl"]
    assert (ecl.ecl > ecl.drawn).any()
    assert failed_checks({"ecl": ecl}) == {"provision_within_balance"}
