"""A run takes from the warehouse the stages that a change has not reached."""

import shutil

import pytest

from lossbook.flows import reproduce
from support.projects import MONDAY, TUESDAY, deliver, exposures, project, run, warehouse

pytestmark = pytest.mark.xdist_group("reuse")

SETTINGS = 'portfolio.models = ["vasicek", "simulation_default"]\nportfolio.scenarios = 4000\n'
CURVE = f"date,currency,tenor,rate\n{MONDAY},USD,1,0.04\n{MONDAY},USD,5,0.045\n"


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    folder = project(tmp_path_factory.mktemp("reuse"), SETTINGS, yield_curves=CURVE)
    return folder, run(folder)


@pytest.fixture
def folder(published, tmp_path):
    return shutil.copytree(published[0], tmp_path / "copy")


def restated(folder, setting):
    with (folder / "lossbook.toml").open("a") as settings:
        settings.write(f"{setting}\n")
    return run(folder)


def by_origin(result):
    """The stages that it computed, and the runs from which it took the others."""
    stages = result.table("stages").query("status == 'completed' and writes.notna()")
    return set(stages.stage[stages.reused_from.isna()]), set(stages.reused_from.dropna())


def test_a_new_seed_computes_the_simulation_and_what_follows_it(published, folder):
    second = restated(folder, "portfolio.seed = 2")
    assert by_origin(published[1])[1] == set()
    assert by_origin(second) == (
        {"simulation_default", "risk_adjusted_returns"},
        {published[1].run_id},
    )
    assert reproduce(folder, second.run_id).identical

    third = restated(folder, "returns.hurdle_rate = 0.2")
    origins = {published[1].run_id, second.run_id}
    assert by_origin(third) == ({"risk_adjusted_returns"}, origins)


def test_the_next_day_reuses_what_knows_no_date(published, folder):
    deliver(folder, exposures_2=exposures(TUESDAY))
    stages = run(folder).table("stages").set_index("stage").reused_from
    assert stages["discounting"] == published[1].run_id and stages.isna()["provisions"]


def test_a_damaged_table_is_computed_again(published, folder, caplog):
    store = warehouse(folder)
    path = store.root / store.ledger().runs[0].folder / "ecl.parquet"
    path.chmod(0o600)
    path.write_bytes(path.read_bytes()[:-1])
    second = restated(folder, "returns.hurdle_rate = 0.2")
    assert by_origin(second)[0] == {"provisions", "risk_adjusted_returns"}
    assert second.table("ecl").equals(published[1].table("ecl")) and "ecl.parquet" in caplog.text
