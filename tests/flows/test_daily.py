"""The daily run as a Prefect flow, from Python and from the command line."""

import socket

import pytest

from lossbook.flows import LossbookError, NotPublished, run
from support.history import artifacts, flow_run, task_states
from support.processes import command
from support.projects import MONDAY, deliver, exposures, project, warehouse

pytestmark = [pytest.mark.xdist_group("prefect"), pytest.mark.usefixtures("server")]


def last_flow_run_id(folder):
    return warehouse(folder).ledger().runs[-1].flow_run_id


def test_a_run_leaves_a_task_for_each_stage_and_its_artifacts(tmp_path, server):
    result = run(project(tmp_path))
    assert (str(result.as_of), result.version) == (MONDAY, 1)
    stages = result.table("stages")
    expected = dict(zip(stages["stage"], stages["status"].str.title(), strict=True))
    identity = last_flow_run_id(tmp_path)
    assert task_states(server, identity) == expected | {
        "publish": "Completed",
        "catalog": "Completed",
        "report": "Completed",
    }
    assert flow_run(server, identity)["state_type"] == "COMPLETED"
    left = artifacts(server, identity)
    assert "is published as version 1" in left["lossbook-summary"]
    assert "drawn_not_negative" in left["lossbook-quality"]


def test_the_same_inputs_make_no_new_version_and_a_correction_does(tmp_path):
    first = run(project(tmp_path))
    again = run(tmp_path)
    assert (again.unchanged, again.run_id) == (True, first.run_id)
    deliver(tmp_path, exposures=exposures(drawn=(100, 200, 301)))
    assert run(tmp_path).version == 2


def test_a_refused_run_fails_its_flow_and_is_on_record(tmp_path, server):
    with pytest.raises(NotPublished) as refusal:
        run(project(tmp_path, exposures=exposures(drawn=(1, 2, "x"))))
    assert refusal.value.result.status == "refused"
    assert flow_run(server, last_flow_run_id(tmp_path))["state_type"] == "FAILED"
    assert task_states(server, last_flow_run_id(tmp_path))["validate"] == "Failed"


def test_the_command_uses_the_users_server_and_prints_no_noise(tmp_path, server):
    project(tmp_path, exposures=exposures(drawn=(1, 2, "x")))
    done = command("-C", tmp_path, "run", PREFECT_API_URL=server)
    assert done.returncode == 1
    assert done.stdout.startswith(f"{MONDAY} is refused, and nothing is published.")
    assert "exposures.csv line 4" in done.stdout
    [page] = (tmp_path / "reports").iterdir()
    assert done.stdout.endswith(f"The report is {page}\n")
    steps = {"exposures:", "obligors:", "ingest", "select", "record", "catalog", "report"}
    assert {line.split()[0] for line in done.stderr.splitlines()} == steps
    assert flow_run(server, last_flow_run_id(tmp_path))


def test_a_server_that_does_not_answer_is_named(tmp_path):
    from prefect.settings import temporary_settings

    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{closed.getsockname()[1]}/api"
        settings = {"PREFECT_API_URL": url, "PREFECT_CLIENT_MAX_RETRIES": 0}
        with temporary_settings(settings), pytest.raises(LossbookError, match="does not answer"):
            run(project(tmp_path))
