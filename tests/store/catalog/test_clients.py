"""The catalog in plain DuckDB: this release's, and the oldest that the manual names."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from lossbook.store.catalog.verify import faults_of_catalog
from support.manual import ROOT
from support.projects import MONDAY, query, warehouse

OLDEST = Path(sys.prefix) / "oldest-duckdb"
# It answers each query with its rows, or with the text of its error.
CLIENT = """
import json, sys, duckdb
path, queries = json.load(sys.stdin)
offline = {"autoinstall_known_extensions": False}
connection = duckdb.connect(path, read_only=path != ":memory:", config=offline)
def answer(query):
    try:
        return connection.execute(query).fetchall()
    except duckdb.Error as error:
        return str(error)
print(json.dumps([answer(query) for query in queries]))
"""
TOTAL = f"SELECT sum(drawn) FROM published.exposure_risk WHERE as_of = '{MONDAY}'"
QUERIES = [
    TOTAL,
    "SELECT count(*) > 0 FROM history.portfolio_risk",
    "SELECT drawn FROM history.exposure_risk LIMIT 1",
    f"SELECT max(drawn) FROM history.exposure_risk WHERE as_of = '{MONDAY}' AND ead > 0",
    "SELECT count(*) FROM inputs.obligors",
    "SELECT sum(drawn) FROM results_known_at('exposure_risk', '2999-01-01')",
    "SELECT sum(drawn) FROM inputs_known_at('exposures', '2999-01-01 09:00')",
]
ANSWERS = [[[600]], [[True]], [[100]], [[300]], [[3]], [[900]], [[900]]]


@pytest.fixture(params=["newest", "oldest"])
def ask(request):
    if request.param == "oldest" and not (OLDEST / "duckdb").is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"make test installs {OLDEST}")
    libraries = {"PYTHONPATH": str(OLDEST)} if request.param == "oldest" else {}

    def call(folder, *queries):
        path = str(folder / "warehouse" / "warehouse.duckdb") if folder else ":memory:"
        printed = subprocess.check_output(
            [sys.executable, "-c", CLIENT],
            input=json.dumps([path, queries]),
            env=os.environ | libraries,
            text=True,
        )
        return json.loads(printed)

    return call


def quoted(path):
    return "'" + path.as_posix().replace("'", "''") + "'"


def pointing_at(folder):
    return f"SET VARIABLE warehouse_folder = {quoted(folder / 'warehouse')};"


@pytest.mark.parametrize("ask", ["oldest"], indirect=True)
def test_every_view_and_macro_works_in_the_oldest_client(bank, ask, lossbook, tmp_path):
    tables = "SELECT table_schema || '.' || table_name FROM information_schema.tables"
    counts = [f"SELECT max(hash(t)) FROM {name} AS t" for (name,) in query(bank, tables)]
    [[[version]], *answers] = ask(bank, "SELECT version()", *QUERIES, *counts)
    stated = re.search(r"DuckDB (\d+\.\d+) or later", (ROOT / "docs/audit.md").read_text("utf-8"))
    assert version.startswith(f"v{stated[1]}.")
    assert answers[: len(QUERIES)] == ANSWERS
    assert [found for found in answers if isinstance(found, str)] == []

    lossbook("-C", bank, "export", "-o", tmp_path / "warehouse" / "warehouse.duckdb")
    assert ask(tmp_path, *QUERIES) == ANSWERS


def test_a_copy_stops_until_it_is_pointed_at_its_own_files(bank, ask, tmp_path):
    copy = shutil.copytree(bank, tmp_path / "the [copy]'s")
    answers = ask(copy, *QUERIES, pointing_at(copy), *QUERIES)
    assert all(pointing_at(copy) in error for error in answers[: len(QUERIES)])
    assert answers[-len(QUERIES) :] == ANSWERS

    shutil.rmtree(bank)
    answers = ask(copy, *QUERIES, pointing_at(copy), *QUERIES)
    assert all("SET VARIABLE warehouse_folder = " in error for error in answers[: len(QUERIES)])
    assert answers[-len(QUERIES) :] == ANSWERS


def test_a_restore_without_its_files_answers_nothing(bank, ask, tmp_path):
    copy = shutil.copytree(bank, tmp_path / "copy", ignore=shutil.ignore_patterns("*.parquet"))
    answers = ask(copy, *QUERIES, pointing_at(copy), *QUERIES, pointing_at(bank), *QUERIES)
    assert [type(found) for found in answers] == ([str] * len(QUERIES) + [list]) * 2 + [str] * len(
        QUERIES
    )


def test_an_attached_copy_does_not_pass_for_the_original_beside_it(bank, ask, tmp_path):
    copy = shutil.copytree(bank, tmp_path / "copy")
    first, second = (
        f"ATTACH {quoted(folder / 'warehouse/warehouse.duckdb')} AS {name} (READ_ONLY); USE {name}"
        for name, folder in (("original", bank), ("restored", copy))
    )
    _, alone, _, beside = ask(None, first, TOTAL, second, TOTAL)
    assert (alone, pointing_at(copy) in beside) == ([[600]], True)


@pytest.mark.parametrize("ask", ["newest"], indirect=True)
def test_a_copy_is_intact_and_any_command_points_it_at_its_files(bank, ask, tmp_path):
    moved = shutil.move(bank, tmp_path / "moved")
    assert faults_of_catalog(warehouse(moved)) == []
    assert ask(moved, TOTAL) == [[[600]]]
