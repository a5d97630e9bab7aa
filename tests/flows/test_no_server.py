"""A run with no Prefect, and what the terminal shows of a run."""

import re
import subprocess
import sys

import pytest

from lossbook.flows import NotPublished, run
from support.projects import MONDAY, exposures, project, query, warehouse

pytestmark = pytest.mark.xdist_group("prefect")


def test_it_gives_the_bits_and_takes_the_steps_of_a_flow_run(tmp_path, server):
    here, as_flow = run(project(tmp_path / "a"), server=False), run(project(tmp_path / "b"))
    assert here.result_hash == as_flow.result_hash
    steps = [result.table("stages").drop(columns="seconds") for result in (here, as_flow)]
    assert steps[0].equals(steps[1])
    assert query(tmp_path / "a", "SELECT flow_run_id FROM audit.runs") == [(None,)]
    assert len(list((tmp_path / "a/reports").iterdir())) == 1
    assert run(tmp_path / "b", server=False).unchanged


def test_a_refusal_is_raised_and_on_record(tmp_path):
    with pytest.raises(NotPublished, match=r"exposures\.csv line 4"):
        run(project(tmp_path, exposures=exposures(drawn=(1, 2, "x"))), server=False)
    assert [entry.status for entry in warehouse(tmp_path).ledger().runs] == ["refused"]


def test_it_does_not_import_prefect():
    code = "import sys, lossbook.flows.one_date; sys.exit('prefect' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_terminal_shows_the_step_in_hand_and_is_left_with_no_timings(
    tmp_path, lossbook, monkeypatch
):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    done = lossbook("-C", project(tmp_path), "run", "--no-server")
    assert done.stdout.startswith(f"{MONDAY} is published")
    assert {"validate", "provisions", "report"} <= set(done.stderr.split("\r\x1b[K"))
    left = re.sub(r"[^\n]*\x1b\[K", "", done.stderr).splitlines()
    assert [line.split()[0] for line in left] == ["exposures:", "obligors:"]
