"""The audit trail, as an auditor meets it: Monday is restated, and Wednesday is refused."""

import csv
import io
import json
import shutil
from types import SimpleNamespace

import duckdb
import pyarrow.parquet as pq
import pytest
from python_calamine import CalamineWorkbook

from lossbook.store.hashing import hash_file
from lossbook.store.warehouse.entries import now
from lossbook.store.warehouse.ledger import Ledger
from support.projects import (
    MONDAY,
    QUICK,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    deliver,
    exposures,
    project,
    run,
    warehouse,
)

FORMULA = "=HYPERLINK(A1)'); DROP TABLE audit.runs; --"
OBLIGORS = f"obligor_id,pd,sector\nA,0.01,{FORMULA}\nB,0.02,Retail\nC,,Energy\n"


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    folder = project(tmp_path_factory.mktemp("trail") / "it's [a] bank*", obligors=OBLIGORS)
    first, between = run(folder), now().replace(tzinfo=None)
    deliver(folder, exposures=exposures(drawn=(100, 250, 300)), exposures_4=exposures(THURSDAY))
    second, _ = run(folder, MONDAY), run(folder, THURSDAY)
    deliver(folder, exposures_3=exposures(WEDNESDAY, (100, "x", 300)))
    run(folder, WEDNESDAY, catalog=True)
    return SimpleNamespace(folder=folder, first=first.run_id, second=second.run_id, between=between)


@pytest.fixture
def copy(bank, tmp_path):
    return shutil.copytree(bank.folder, tmp_path / "copy")


@pytest.fixture
def rows(lossbook, bank):
    def call(*arguments, columns=None, folder=bank.folder):
        done = lossbook("-C", folder, *arguments, "--format", "json")
        assert done.returncode == 0, done.stderr
        found = json.loads(done.stdout)
        return [tuple(row[name] for name in (columns.split() if columns else row)) for row in found]

    return call


def test_runs_lists_every_attempt(rows):
    assert rows("runs", columns="as_of version status is_current") == [
        (MONDAY, 1, "published", False),
        (MONDAY, 2, "published", True),
        (THURSDAY, 1, "published", True),
        (WEDNESDAY, None, "refused", False),
    ]


def test_published_shows_the_current_version_and_history_all(rows):
    total = f"SELECT sum(drawn) FROM {{}}.exposure_risk WHERE as_of = '{MONDAY}'"
    assert rows("sql", total.format("published")) == [(650,)]
    assert rows("sql", total.format("history")) == [(1250,)]


def test_macros_give_inputs_and_results_as_known_at_a_past_time(rows, bank):
    for source in ("inputs_known_at('exposures', '{}')", "results_known_at('exposure_risk', '{}')"):
        total = f"SELECT sum(drawn) FROM {source} WHERE as_of = '{MONDAY}'"
        assert rows("sql", total.format(bank.between)) == [(600,)]
        assert rows("sql", total.format(now().date())) == [(650,)]
        assert rows("sql", total.format("2020-01-01")) == [(None,)]


def test_an_input_row_leads_to_its_file_line_and_hash(rows, bank):
    found = rows("sql", "SELECT file, line, file_hash FROM inputs.exposures WHERE drawn = 250")
    assert found == [("exposures.csv", 3, hash_file(bank.folder / "data" / "exposures.csv"))]


def test_every_table_and_column_has_a_comment(rows):
    shown = "database_name = 'warehouse' AND schema_name != 'main' AND NOT internal"
    for kind in ("columns", "tables", "views"):
        counts = f"SELECT count(*), count(nullif(comment, '')) FROM duckdb_{kind}() WHERE {shown}"
        ((total, commented),) = rows("sql", counts)
        assert total == commented > 3


@pytest.mark.parametrize(
    ("arguments", "columns", "expected"),
    [
        (["restatements"], "as_of changes ead_change", [(MONDAY, "exposures", 50)]),
        (["exposure", "L1"], "version ead", [(1, 200), (2, 250), (1, 200)]),
        (["obligor", "B"], "exposures ead", [(1, 200), (1, 250), (1, 200)]),
        (["lineage", THURSDAY], "file row_count", [("exposures_4.csv", 3), ("obligors.csv", 3)]),
        (["trace", "L1", "--run", MONDAY], "says line", [("drawn 250.0", 3), ("pd 0.02", 3)]),
        (["impact", "exposures_4.csv"], "as_of", [(THURSDAY,)]),
        (["rejected"], "file line", [("exposures_3.csv", 3)]),
        (["missing"], "as_of status", [(TUESDAY, "never run"), (WEDNESDAY, "refused")]),
        (["reconciliation", MONDAY], "feed rows_used", [("exposures", 3), ("obligors", 3)]),
        (["stale"], "as_of", []),
        (["approvals"], "as_of", []),
    ],
)
def test_named_audit_queries(rows, arguments, columns, expected):
    assert rows("audit", *arguments, columns=columns) == expected


@pytest.mark.parametrize(
    ("arguments", "columns", "expected"),
    [
        (["fallbacks", MONDAY], "setting subject", ("obligors.fallback_pd", "C")),
        (["checks"], "check_name passed", ("rejected_share_of_rows", False)),
        (["stages", MONDAY], "stage status", ("simulation_default", "skipped")),
        (["deliveries"], "file rows_retracted", ("exposures.csv", 1)),
        (["tables"], "table", ("published.exposure_risk",)),
    ],
)
def test_named_audit_queries_with_many_rows(rows, arguments, columns, expected):
    assert expected in rows("audit", *arguments, columns=columns)


def test_after_a_backfill_audit_takes_the_latest_date_as_report_does(lossbook, bank):
    *earlier, last = warehouse(bank.folder).ledger().runs
    backfilled = Ledger((*earlier, last.model_copy(update={"trigger": "backfill"})))
    assert str(backfilled.last_attempt("default").as_of) == THURSDAY
    assert f"{last.id}, for {WEDNESDAY}" in lossbook("-C", bank.folder, "audit", "checks").stderr


def test_a_change_of_settings_makes_dates_stale_and_a_comment_does_not(rows, copy):
    (copy / "lossbook.toml").write_text(f"# Reviewed.\n{QUICK}schedule.retries = 9")
    assert rows("audit", "stale", folder=copy) == []
    (copy / "lossbook.toml").write_text(f"{QUICK}obligors.fallback_pd = 0.1")
    change = "obligors.fallback_pd from 0.05 to 0.1"
    stale = rows("audit", "stale", folder=copy, columns="as_of changes")
    assert stale == [(MONDAY, change), (THURSDAY, change)]


@pytest.mark.parametrize(
    "statement",
    ["DELETE FROM audit.runs", "COPY (SELECT 1) TO 'x.csv'", "CREATE TABLE t (a INT)", "SELEC 1"],
)
def test_sql_changes_nothing(lossbook, bank, statement):
    done = lossbook("-C", bank.folder, "sql", statement)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith("Error: ")


@pytest.mark.parametrize(
    "query",
    [
        "SELECT count(*) > 0 FROM results_known_at('exposure' || '_risk', '2999-01-01')",
        "SELECT count(*) > 100 FROM information_schema.tables",
        "SELECT count(*) > 100 FROM (SHOW ALL TABLES)",
    ],
)
def test_sql_sees_tables_that_it_does_not_name(rows, query):
    assert rows("sql", query) == [(True,)]


def test_sql_prints_a_table_or_csv_in_which_text_is_no_formula(lossbook, bank):
    asked = (
        "-C",
        bank.folder,
        "sql",
        "SELECT sector, -1234.5::DOUBLE AS n FROM inputs.obligors LIMIT 1",
    )
    assert lossbook(*asked).stdout.splitlines()[2] == f"{FORMULA}  -1,234.50"
    as_csv = list(csv.reader(io.StringIO(lossbook(*asked, "--format", "csv").stdout)))
    assert as_csv == [["sector", "n"], [f"'{FORMULA}", "-1234.5"]]


def test_approve_shows_a_version_in_the_approved_schema(lossbook, rows, bank, copy):
    done = lossbook("-C", copy, "approve", bank.first[:7], "--reason", "Agreed", "--by", "Risk")
    assert done.returncode == 0
    assert rows("sql", "SELECT sum(drawn) FROM approved.exposure_risk", folder=copy) == [(600,)]
    signed = rows("audit", "approvals", folder=copy, columns="run_id approved_by reason")
    assert signed == [(bank.first, "Risk", "Agreed")]
    assert lossbook("-C", copy, "approve", MONDAY).returncode == 2
    assert (
        "no published version" in lossbook("-C", copy, "approve", WEDNESDAY, "--reason", "x").stderr
    )


def test_reproduce_needs_only_the_warehouse(lossbook, bank, copy):
    shutil.rmtree(copy / "data")
    (copy / "lossbook.toml").unlink()
    done = lossbook("-C", copy, "reproduce", bank.first)
    assert done.returncode == 0
    assert f"Run {bank.first} for {MONDAY} is reproduced, bit for bit." in done.stdout


def test_reproduce_under_other_code_says_so_and_gives_the_largest_difference(
    lossbook, bank, monkeypatch
):
    from lossbook.flows import reproduction, steps

    def table(results, name, original=steps.Results.__getitem__):
        rows = original(results, name)
        if name != "exposure_risk":
            return rows
        return rows.set_column(rows.column_names.index("fx_rate"), "fx_rate", [[1, 1.5, 1.25]])

    def digests(results, original=steps.Results.digests):
        return original(results) | {"exposure_risk": "another"}

    code = reproduction.installed_code()
    other = {"source_hash": "0" * 64, "libraries": code.libraries | {"numpy": "9.0"}}
    monkeypatch.setattr(reproduction, "installed_code", lambda: code.model_copy(update=other))
    monkeypatch.setattr(steps.Results, "__getitem__", table)
    monkeypatch.setattr(steps.Results, "digests", digests)
    done = lossbook("-C", bank.folder, "reproduce", MONDAY)
    assert done.returncode == 1
    for words in ("The code differs", "numpy differs", "difference is 0.5, in fx_rate for L1"):
        assert words in done.stdout


def test_verify_prints_a_head_that_shows_a_chain_cut_short(lossbook, copy):
    done = lossbook("-C", copy, "verify")
    assert done.returncode == 0
    head = done.stdout.split()[-1]
    assert lossbook("-C", copy, "verify", "--head", head).returncode == 0
    shutil.rmtree(copy / "warehouse" / "runs" / f"as_of={WEDNESDAY}")
    (copy / "warehouse" / "HEAD").unlink()
    assert "cut short" in lossbook("-C", copy, "verify", "--head", head).stdout


def test_retract_makes_the_files_dates_stale(lossbook, rows, copy):
    done = lossbook(
        "-C", copy, "retract", "exposures", "exposures_4.csv", "--reason", "A test file"
    )
    assert done.stdout.startswith("3 rows of exposures_4.csv are retracted")
    (copy / "data" / "exposures_4.csv").unlink()
    assert rows("audit", "stale", folder=copy, columns="as_of") == [(THURSDAY,)]


def test_an_exported_database_stands_alone(lossbook, copy, tmp_path):
    assert lossbook("-C", copy, "export", MONDAY, "-o", tmp_path / "out.duckdb").returncode == 0
    shutil.rmtree(copy)
    with duckdb.connect(tmp_path / "out.duckdb") as client:
        totals = "SELECT count(DISTINCT run_id), sum(drawn) FROM published.exposure_risk"
        assert client.execute(totals).fetchall() == [(1, 650)]
        assert client.execute("SELECT count(*) FROM inputs.obligors").fetchall() == [(3,)]


def test_exported_files_keep_users_text_as_text(lossbook, bank, tmp_path):
    for form, name in (("xlsx", "out.xlsx"), ("csv", "texts"), ("parquet", "tables")):
        asked = "export", "--to", TUESDAY, "--format", form, "-o", tmp_path / name
        assert lossbook("-C", bank.folder, *asked).returncode == 0
    heads, first, *_ = (
        CalamineWorkbook.from_path(tmp_path / "out.xlsx")
        .get_sheet_by_name("exposure_risk")
        .to_python()
    )
    assert (first[heads.index("sector")], first[heads.index("drawn")]) == (FORMULA, 100)
    with (tmp_path / "texts" / "exposure_risk.csv").open() as stream:
        assert next(csv.DictReader(stream))["sector"] == f"'{FORMULA}"
    stored = pq.read_table(tmp_path / "tables" / "exposure_risk.parquet")
    assert stored["sector"].to_pylist() == [FORMULA, "Retail", "Energy"]
    assert "already exists" in lossbook("-C", bank.folder, *asked).stderr


def test_one_table_can_be_exported_as_one_file(lossbook, bank, tmp_path):
    asked = "-C", bank.folder, "export", "-o", tmp_path / "risk.parquet"
    assert "can hold one table" in lossbook(*asked).stderr
    lossbook(*asked, "--table", "exposure_risk")
    assert (tmp_path / "risk.parquet").is_file()
    assert pq.read_table(tmp_path / "risk.parquet").num_rows == 6


def test_an_audit_query_is_not_falsely_empty(lossbook, rows, copy):
    assert (
        rows("audit", "impact", "data/obligors.csv")
        == rows("audit", "impact", "obligors.csv")
        != []
    )
    assert "mean obligors.csv" in lossbook("-C", copy, "audit", "impact", "obligor.csv").stderr
    deliver(copy, exposures_4=exposures(THURSDAY, (1, 2, 3)))
    assert rows("audit", "stale", columns="as_of", folder=copy) == [(THURSDAY,)]
