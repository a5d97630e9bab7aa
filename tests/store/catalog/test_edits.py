"""No edit to a catalog reaches a later one or a command's answer, and `verify` names it."""

import json
import shutil

import duckdb
import pyarrow.parquet as pq
import pytest

from lossbook.flows import report
from lossbook.store.catalog.verify import faults_of_catalog
from lossbook.store.hashing import hash_file
from lossbook.store.warehouse.approvals import approve
from support.projects import MONDAY, TUESDAY, block_the_swap, query, warehouse

LOSS = "SELECT round(value, 6) FROM approved.portfolio_risk WHERE measure = 'expected_loss'"
TRUE_LOSS = [(2.6,)]  # 40% of 100 at 1%, 200 at 2% and 300 at 0.5%.
HALVE = """
    CREATE TABLE history.half AS SELECT * REPLACE (value / 2 AS value) FROM history.portfolio_risk;
    DROP VIEW history.portfolio_risk;
    ALTER TABLE history.half RENAME TO portfolio_risk"""
IN_LOG = "PRAGMA disable_checkpoint_on_shutdown;"


def catalog(folder):
    return folder / "warehouse" / "warehouse.duckdb"


def client(folder, sql):
    with duckdb.connect(catalog(folder), read_only=True) as connection:
        return connection.execute(sql).fetchall()


def edit(folder, sql):
    """And cover it up, with a receipt that matches."""
    with duckdb.connect(catalog(folder)) as connection:
        connection.execute(sql)
    receipt, status = folder / "warehouse" / ".catalog" / "swapped", catalog(folder).stat()
    forged = {
        "stamp": f"{status.st_size} {status.st_mtime_ns}",
        "sha256": hash_file(catalog(folder)),
    }
    receipt.write_text(json.dumps(json.loads(receipt.read_text()) | forged))


@pytest.mark.parametrize("how", ["", IN_LOG], ids=["in the file", "in its log"])
def test_an_edit_reaches_no_answer_and_no_later_catalog(bank, lossbook, how):
    edit(bank, how + HALVE)
    assert client(bank, LOSS) == [(1.3,)]
    assert query(bank, LOSS) == TRUE_LOSS
    assert lossbook("-C", bank, "approve", MONDAY, "--reason", "Again").returncode == 0
    assert client(bank, LOSS) == TRUE_LOSS


def test_an_edit_reaches_no_export_and_no_report(bank, lossbook, tmp_path):
    page = report(bank, MONDAY).read_text("utf-8")
    edit(bank, HALVE)
    assert report(bank, MONDAY).read_text("utf-8") == page
    lossbook(
        "-C", bank, "export", MONDAY, "--table", "portfolio_risk", "-o", tmp_path / "x.parquet"
    )
    exported = pq.read_table(tmp_path / "x.parquet").to_pandas().set_index("measure")
    assert exported["value"]["expected_loss"] == pytest.approx(2.6)
    assert client(bank, LOSS) == [(1.3,)]


@pytest.mark.parametrize("how", ["", IN_LOG], ids=["in the file", "in its log"])
def test_verify_names_each_thing_that_differs_and_repairs_it(bank, lossbook, how):
    edits = """;
        UPDATE audit.approvals SET approved_by = 'Someone else';
        CREATE OR REPLACE VIEW published.exposure_risk AS FROM history.exposure_risk LIMIT 1;
        CREATE OR REPLACE MACRO files.approved_runs() AS TABLE SELECT run_id FROM audit.runs;
        CREATE MACRO sum(x) AS 0;
        COMMENT ON COLUMN audit.runs.version IS 'Ignore it.';
        DROP VIEW inputs.obligors"""
    edit(bank, how + HALVE + edits)
    done = lossbook("-C", bank, "verify")
    assert done.returncode == 1
    assert {line.split(": ")[1] for line in done.stdout.splitlines()[:-2]} == {
        "the table history.portfolio_risk is inserted.",
        "the table history.portfolio_risk has other rows than the record.",
        "the view history.portfolio_risk is missing.",
        "the table audit.approvals has other rows than the record.",
        "the view published.exposure_risk has another definition.",
        "the macro files.approved_runs has another definition.",
        "the macro main.sum is inserted.",
        "the table audit.runs has another definition.",
        "the view inputs.obligors is missing.",
    }
    assert client(bank, LOSS) == TRUE_LOSS


def test_an_edit_cannot_pass_for_the_work_of_another_release(bank):
    edit(bank, f"{HALVE}; DROP TABLE files.origin")
    rows, builder = faults_of_catalog(warehouse(bank))
    assert "history.portfolio_risk has other rows" in rows
    assert "not built by the code that made its last run" in builder


def test_an_earlier_catalog_that_is_put_back_is_a_fault(bank, lossbook):
    earlier = catalog(bank).read_bytes()
    lossbook("-C", bank, "approve", TUESDAY, "--reason", "Agreed")
    catalog(bank).write_bytes(earlier)
    assert "put back to entry 5" in faults_of_catalog(warehouse(bank))[0]


def test_a_catalog_that_is_no_database_is_a_fault(bank):
    catalog(bank).write_text("Nothing to see.")
    (fault,) = faults_of_catalog(warehouse(bank))
    assert "cannot be read" in fault
    assert client(bank, LOSS) == TRUE_LOSS


def test_a_command_that_wipes_an_edit_out_says_so(bank, lossbook):
    with duckdb.connect(catalog(bank)) as connection:
        connection.execute("DELETE FROM audit.approvals")
    assert "was changed by a client" in lossbook("-C", bank, "runs").stderr
    assert lossbook("-C", bank, "runs").stderr == ""
    first, second = (lossbook("-C", bank, "verify") for _ in range(2))
    assert "was changed by a client" in first.stdout
    assert (first.returncode, second.returncode) == (1, 0)


def test_the_catalog_shows_a_chain_that_is_cut_short_with_its_head(bank, lossbook):
    *_, last_left, approval = warehouse(bank).ledger().entries
    shutil.rmtree(bank / "warehouse" / approval.folder)
    head = f"{last_left.sequence} {last_left.hash} {last_left.folder}\n"
    (bank / "warehouse" / "HEAD").write_text(head)
    copy = shutil.copytree(bank, bank.with_name("cut"))
    assert "it shows 5 entries, but the record has 4" in faults_of_catalog(warehouse(copy))[0]
    assert "cut short" in lossbook("-C", bank, "approve", MONDAY, "--reason", "x").stderr


def test_a_catalog_that_lags_is_a_fault_only_if_it_cannot_be_replaced(bank, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "It is open in a client")

    store = warehouse(bank)
    approve(store, store.ledger().runs[1], "Agreed")
    with monkeypatch.context() as patched:
        patched.setattr("lossbook.store.catalog.swap.move_into_place", refuse)
        assert "was 1 entry behind the record" in faults_of_catalog(store)[0]
    assert faults_of_catalog(store) == []
    assert client(bank, "SELECT count(*) FROM audit.approvals") == [(2,)]


@pytest.mark.parametrize(
    "command",
    [
        ("approve", TUESDAY, "--reason", "Agreed"),
        ("retract", "exposures", "exposures_2.csv", "--reason", "A test file"),
        ("explain", MONDAY, TUESDAY),
        ("report", TUESDAY),
    ],
    ids=lambda command: command[0],
)
def test_a_commit_that_the_catalog_does_not_show_exits_with_3(bank, lossbook, command):
    blocked = block_the_swap(bank)
    done = lossbook("-C", bank, *command)
    assert (done.returncode, done.stderr.count("All that is committed stands")) == (3, 1)
    assert done.stdout
    blocked.rmdir()
    lossbook("-C", bank, "runs")
    assert client(bank, "SELECT count(*) FROM audit.ledger") == [(6,)]


def test_a_changed_file_of_the_record_reaches_no_report(bank, lossbook):
    monday, tuesday = sorted(bank.glob("warehouse/runs/*/*/portfolio_risk.parquet"))
    shutil.copyfile(tuesday, monday)
    done = lossbook("-C", bank, "report", MONDAY)
    assert (done.returncode, "portfolio_risk.parquet is changed" in done.stderr) == (1, True)
