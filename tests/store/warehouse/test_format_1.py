"""A warehouse as format 1 wrote it. Monday: approved, restated and explained. Tuesday: refused."""

import shutil
from pathlib import Path

import pytest
from pytest import approx

from lossbook.core.tables import all_tables
from lossbook.flows import explain, report, reproduce
from lossbook.store.warehouse.runs import read_frame
from support.projects import MONDAY, TUESDAY, exposures, project, query, run, warehouse

FIXTURE = Path(__file__).parents[2] / "fixtures" / "format_1.zip"


@pytest.fixture
def folder(tmp_path):
    shutil.unpack_archive(FIXTURE, tmp_path / "warehouse")
    return project(tmp_path, exposures=None, obligors=None)


def test_it_is_intact_and_every_schema_reads(folder, lossbook):
    assert (
        "3 runs, 5 batches of files, 1 approval: all intact"
        in lossbook("-C", folder, "verify").stdout
    )
    runs = "SELECT as_of::VARCHAR, version, status FROM audit.runs ORDER BY committed_at"
    assert query(folder, runs) == [
        (MONDAY, 1, "published"),
        (MONDAY, 2, "published"),
        (TUESDAY, None, "refused"),
    ]
    # PDs of 1%, 2% and 0.5%, at the supervisory LGD of 40%.
    loss = "SELECT sum(expected_loss) FROM {}.exposure_risk"
    assert query(folder, loss.format("approved")) == [(approx(0.4 * (1 + 4 + 1.5)),)]
    assert query(folder, loss.format("published")) == [(approx(0.4 * (1 + 5 + 1.5)),)]
    versions = "SELECT drawn, retracted_at IS NULL FROM inputs.exposures WHERE exposure_id = 'L1'"
    assert query(folder, f"{versions} ORDER BY known_at") == [
        (200, False),
        (250, True),
        (None, False),
    ]
    assert query(folder, "SELECT file, line FROM audit.rejected_rows") == [("exposures_2.csv", 3)]
    moved = "SELECT part, change FROM audit.explanations WHERE measure = 'expected_loss'"
    assert query(folder, f"{moved} AND change <> 0") == [("balances", approx(0.4))]
    tables = "SELECT table_schema || '.' || table_name FROM information_schema.tables"
    names = [name for (name,) in query(folder, tables)]
    whole = " UNION ALL ".join(f"SELECT max(hash(t)) FROM {name} AS t" for name in names)
    assert len(query(folder, whole)) == len(names) > 100


def test_its_runs_can_be_recomputed_and_it_takes_new_ones(folder):
    # Any other difference would be named before the columns that have been added since.
    assert reproduce(folder, MONDAY).differences["exposure_risk"].startswith("only one has")
    project(folder, exposures=exposures(drawn=(100, 260, 300)), obligors=None)
    assert run(folder, MONDAY).version == 3
    parts = explain(folder, f"{MONDAY}/2", f"{MONDAY}/3").parts.set_index(["measure", "part"])
    assert parts["change"]["expected_loss", "balances"] == approx(0.4 * 0.02 * 10)


def test_a_column_that_a_run_did_not_have_is_blank(folder):
    store, table = warehouse(folder), all_tables()["exposure_risk"]
    old = store.ledger().runs[0]
    later = [name for name in table.names if name not in old.tables[table.name].columns]
    rows = read_frame(store, old, table.name)
    assert set(rows) >= set(table.names)
    assert rows[later].isna().all(axis=None)
    some = read_frame(store, old, table.name, [later[0], "drawn"])
    assert (list(some), some["drawn"].sum()) == ([later[0], "drawn"], 600)


def test_its_runs_have_pages(folder):
    assert "11 March 2024" in report(folder, MONDAY).read_text("utf-8")
    assert "exposures_2.csv" in report(folder, TUESDAY).read_text("utf-8")
