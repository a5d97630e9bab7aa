import subprocess
import sys

import pytest

from support.projects import MONDAY, OBLIGORS, deliver, exposures, project, run


def test_preview_prints_rows_as_csv_and_what_it_detected_apart(lossbook, tmp_path):
    file = "Kurse\n\nDate;Currency;Rate\n13.03.2024;eur;1,0925\n".encode("utf-16")
    done = lossbook("-C", project(tmp_path, fx_rates=file), "preview", "fx_rates", "fx_rates.csv")
    assert (done.returncode, done.stdout) == (0, "date,currency,rate\n2024-03-13,EUR,1.0925\n")
    assert "utf-16" in done.stderr.lower()


def test_preview_names_the_rows_that_it_cannot_read(lossbook, tmp_path):
    project(tmp_path, exposures=exposures(drawn=(1, "x", 3)))
    done = lossbook("-C", tmp_path, "preview", "exposures", "exposures.csv")
    assert (done.returncode, len(done.stdout.splitlines())) == (1, 3)
    assert "exposures.csv line 3: drawn" in done.stderr
    assert done.stdout.startswith("as_of,exposure_id,obligor_id,drawn,")
    assert ",," not in done.stdout


def test_check_says_what_is_there_when_the_exposures_are_not(lossbook, tmp_path):
    printed = lossbook("-C", project(tmp_path, exposures=None, loans=exposures()), "check").stdout
    assert "no feed's path matches\n- loans.csv\n\n" in printed
    assert "one row, with nothing drawn" in printed
    deliver(tmp_path, exposures=exposures())
    assert "loans.csv" not in lossbook("-C", tmp_path, "check").stdout


def test_check_reports_every_problem_at_once_and_writes_nothing(lossbook, tmp_path):
    project(
        tmp_path,
        exposures=exposures(drawn=(-1, "x", 3)),
        obligors=f"{OBLIGORS}D,7,Retail\n",
        yield_curves=f"date,currency,tenor,rate\n{MONDAY},USD,1Y,4.5\n",
        spreads="when,who\n1,2\n",
    )
    before = sorted(tmp_path.rglob("*"))
    done = lossbook("-C", tmp_path, "check")
    assert done.returncode == 1
    places = "exposures.csv line 2", "exposures.csv line 3", "obligors.csv line 5"
    for place in (*places, "yield_curves.csv line 2", "spreads.csv"):
        assert place in done.stdout
    assert sorted(tmp_path.rglob("*")) == before


def test_a_new_project_says_what_it_lacks_and_then_passes(lossbook, tmp_path):
    assert lossbook("init", tmp_path).returncode == 0
    assert (
        "no file in the data folder has matched exposures"
        in lossbook("-C", tmp_path, "check").stdout
    )
    deliver(tmp_path, exposures=exposures(), obligors=OBLIGORS)
    assert "would pass the quality gate" in lossbook("-C", tmp_path, "check").stdout
    assert "already has a lossbook.toml" in lossbook("init", tmp_path).stderr


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "--as-of", "yesterday"],
        ["run", "--known-at", "noon"],
        ["backfill"],
        ["backfill", "--from", "2024-03-12", "--to", "2024-03-11"],
        ["backfill", "--stale", "--workers", "2", "--scheduler", "x"],
        ["preview", "exposure", "x.csv"],
        ["audit", "exposure"],
        ["export", "-o", "out"],
    ],
)
def test_wrong_usage_has_exit_status_2(lossbook, tmp_path, arguments):
    assert lossbook("-C", project(tmp_path), *arguments).returncode == 2


@pytest.mark.parametrize(
    "arguments", [["run"], ["check"], ["runs"], ["sql", "SELECT 1"], ["verify"]]
)
def test_a_folder_that_is_no_project_is_explained(lossbook, tmp_path, arguments):
    done = lossbook("-C", tmp_path, *arguments)
    assert (done.returncode, list(tmp_path.iterdir())) == (1, [])
    assert "There is no lossbook.toml" in done.stderr


def test_commands_import_only_what_they_need(tmp_path):
    run(project(tmp_path))
    script = """
import shlex, sys
from lossbook.cli.main import app
for command in ("--help", "runs", "sql 'SELECT 1'", "preview obligors obligors.csv", "check"):
    app(["-C", sys.argv[1], *shlex.split(command)], standalone_mode=False)
    print("loaded", *{"prefect", "great_expectations"} & set(sys.modules))
"""
    printed = subprocess.check_output([sys.executable, "-c", script, tmp_path], text=True)
    loaded = [line.split()[1:] for line in printed.splitlines() if line.startswith("loaded")]
    assert loaded == [[], [], [], [], ["great_expectations"]]
