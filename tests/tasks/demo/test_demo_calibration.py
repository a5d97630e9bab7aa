"""The demo bank is drawn from known parameters, which its calibrations must find and pass on."""

from datetime import date

import numpy as np
import pytest
from pytest import approx

from lossbook.core.choices.pd_sources import PdSource
from lossbook.core.project import load_project
from lossbook.tasks.demo import bank, demo_files
from lossbook.tasks.engine.changes import Changes
from lossbook.tasks.engine.evaluate import State, evaluate
from lossbook.tasks.engine.registry import built_in_graph
from lossbook.tasks.run.rehearsal import check_project
from lossbook.tasks.shared.obligor_curves import obligor_curves

pytestmark = pytest.mark.xdist_group("calibrated_demo")

TODAY = date(2025, 6, 30)
CALIBRATED = ("pd_comparison", "pd_tests", "factor_matrix", "book")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    (folder / "data").mkdir()
    for name, text in demo_files(1).items():
        if "exposures_" not in name or str(TODAY) in name:
            (folder / name).write_text(text, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def demo(folder):
    """Its state. No calibration may skip."""
    project = load_project(folder)
    feeds = check_project(project, TODAY).validated.feeds
    state = State.of(built_in_graph(), TODAY, project.settings, feeds)
    evaluate(CALIBRATED, state)
    assert [name for name, outcome in state.outcomes.items() if outcome.skipped] == []
    return state


def measured(demo, settings):
    sections = {name: getattr(settings, name) for name in settings.material()}
    loans_alone = {"trades": demo["trades"].iloc[:0]}
    return evaluate((), demo, Changes(loans_alone, sections | {"portfolio.models": ["vasicek"]}))


def figure(frames, measure):
    rows = frames["portfolio_risk"]
    return rows["value"][rows["measure"] == measure].max()


def test_every_table_of_every_calibration_has_rows(demo):
    stages = demo.graph.behind(CALIBRATED)
    written = {table for stage in stages for table in stage.writes} - {"fallbacks"}
    assert [table for table in written if demo[table].empty] == []
    assert set(demo["pd_curves"]["source"]) == set(PdSource) - {PdSource.OBLIGOR}


def test_the_parameters_behind_the_files_are_found(demo):
    index = demo["cycle_parameters"].query("method == 'migrations' and parameter == 'correlation'")
    assert index["lower"].item() < bank.ASSET_CORRELATION < index["upper"].item()
    pools = demo["asset_correlations"].dropna(subset="segment").set_index("segment")
    truth = {"retail_mortgage": 0.12, "retail_revolving": 0.04, "retail_other": 0.07}
    assert pools.index.map(truth).to_series(pools.index).between(pools.lower, pools.upper).all()
    # The mean of a beta law with parameters 0.9 and 0.7.
    assert demo["ccf_estimates"].eval("lower < 0.9 / 1.6 < upper").all()
    worst = demo["credit_cycle"].sort_values("factor").drop_duplicates("method")
    # The great downturn runs from 2008 to 2010.
    assert len(worst) == 3 and worst["period_end"].dt.year.between(2008, 2010).all()


@pytest.mark.parametrize("source", [source for source in PdSource if source != "obligor"])
def test_each_source_of_pds_reaches_the_loss_distribution(folder, demo, source):
    settings = load_project(folder).settings
    chosen = settings.obligors.model_copy(
        update={"pd_sources": (source, *settings.obligors.pd_sources)}
    )
    frames = measured(demo, settings.model_copy(update={"obligors": chosen}))

    book = frames["obligor_risk"].set_index("obligor_id").query("not defaulted")
    offered = demo["pd_comparison"].set_index("obligor_id")[f"{source}_pd"].dropna()
    assert len(offered) and (book["pd_source"][offered.index] == source).all()
    assert book["pd"][offered.index].tolist() == approx(offered.clip(1e-6).tolist())
    curves = obligor_curves(book.reset_index(), demo["pd_curves"])
    assert np.ravel(curves.cumulative_pd(1)) == approx(book["pd"].to_numpy())
    loans = frames["exposure_risk"].query("not defaulted")
    expected = (loans["obligor_id"].map(book["pd"]) * loans["lgd"] * loans["ead"]).sum()
    assert figure(frames, "expected_loss") == approx(expected)


def test_the_calibrated_profile_takes_its_correlations_and_lgds_from_history(folder, demo):
    frames = measured(demo, load_project(folder, "calibrated").settings)
    estimates = demo["asset_correlations"].query("method == 'maximum_likelihood'")
    cards = frames["obligor_risk"].query("exposure_class == 'retail_revolving'")
    estimate = estimates.query("segment == 'retail_revolving'")["correlation"]
    assert set(cards["asset_correlation"]) == set(estimate)
    assert set(frames["exposure_risk"]["lgd"]) == set(demo["lgd_estimates"]["lgd"])
    own = frames["exposure_risk"][frames["irb_exposures"]["lgd_rule"] == "own"]
    assert set(own["irb_lgd"]) == set(demo["lgd_estimates"]["downturn_lgd"])
    # The history's correlations are below Basel's, which the default profile uses.
    assert figure(frames, "var") / figure(frames, "expected_loss") < (
        figure(demo, "var") / figure(demo, "expected_loss")
    )
