"""The daily run as a Prefect flow, from Python and from the command line."""

import socket

import pytest

from lossbook.flows import LossbookError, NotPublished, backfill, run
from support import projects
from support.history import artifacts, flow_run, task_edges, task_states
from support.processes import command
from support.projects import MONDAY, block_the_swap, deliver, exposures, project, warehouse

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
    edges = task_edges(server, identity)
    assert (edges["obligor_risk"], edges["book"]) == ({"validate"}, {"obligor_risk"})
    assert edges["exposure_risk"] == {"obligor_risk", "book", "provisions"}
    assert (
        "risk_adjusted_returns" in edges["check_results"] and "book" not in edges["check_results"]
    )
    assert flow_run(server, identity)["state_type"] == "COMPLETED"
    left = artifacts(server, identity)
    assert "is published as version 1" in left["lossbook-summary"]
    assert "drawn_not_negative" in left["lossbook-quality"]


def test_the_same_inputs_make_no_new_version_and_a_correction_does(tmp_path, server):
    first = run(project(tmp_path))
    again = run(tmp_path)
    assert (again.unchanged, again.run_id) == (True, first.run_id)
    deliver(tmp_path, own_funds=f"as_of,cet1\n{MONDAY},2000\n")
    assert run(tmp_path).version == 2
    states = task_states(server, last_flow_run_id(tmp_path))
    assert (states["vasicek"], states["capital_summary"]) == ("Cached", "Completed")


def test_a_refused_run_fails_its_flow_and_is_on_record(tmp_path, server):
    with pytest.raises(NotPublished) as refusal:
        run(project(tmp_path, exposures=exposures(drawn=(1, 2, "x"))))
    assert refusal.value.result.status == "refused"
    assert flow_run(server, last_flow_run_id(tmp_path))["state_type"] == "FAILED"
    assert task_states(server, last_flow_run_id(tmp_path))["validate"] == "Failed"


def test_a_catalog_that_is_not_replaced_fails_the_flow_but_the_run_stands(
    tmp_path, server, lossbook
):
    block_the_swap(project(tmp_path))
    done = lossbook("-C", tmp_path, "run")
    assert (done.returncode, done.stderr.count("is committed stands")) == (3, 1)
    assert "is published as version 1" in done.stdout
    assert flow_run(server, last_flow_run_id(tmp_path))["state_type"] == "FAILED"
    assert task_states(server, last_flow_run_id(tmp_path))["catalog"] == "Failed"
    done = lossbook("-C", tmp_path, "backfill", "--delivered")
    assert (done.returncode, done.stdout.splitlines()[-1]) == (3, "1 current")


def breaking(error):
    def broken(*_, **__):
        raise error

    return broken


def test_a_failure_before_the_date_is_known_is_on_record(tmp_path, monkeypatch):
    from lossbook.tasks.run import intake

    with monkeypatch.context() as patched, pytest.raises(NotPublished) as failure:
        patched.setattr(intake, "ingest", breaking(RuntimeError("The share is gone.")))
        run(project(tmp_path))
    result, ledger = failure.value.result, warehouse(tmp_path).ledger()
    assert (result.status, ledger.find_attempt(None, "default").id) == ("failed", result.run_id)
    assert result.table("stages")[["stage", "status"]].values.tolist() == [["ingest", "failed"]]
    assert "The share is gone." in next((tmp_path / "reports").iterdir()).read_text("utf-8")
    # It is filed under today, which must not pass for the latest business date.
    published = projects.run(tmp_path)
    assert warehouse(tmp_path).ledger().find_attempt(None, "default").id == published.run_id
    assert warehouse(tmp_path).ledger().dates("default") == [published.as_of]


@pytest.mark.parametrize(
    ("place", "error", "raised"),
    [
        ("steps.select_inputs", KeyboardInterrupt(), KeyboardInterrupt),
        ("steps.record_run", MemoryError(), NotPublished),
    ],
)
def test_a_run_that_is_interrupted_or_cannot_commit_is_on_record(
    tmp_path, monkeypatch, place, error, raised
):
    monkeypatch.setattr(f"lossbook.flows.{place}", breaking(error))
    monkeypatch.setattr("lossbook.flows.steps.Attempt.compute", lambda _: None)
    with pytest.raises(raised):
        run(project(tmp_path))
    (entry,) = warehouse(tmp_path).ledger().runs
    assert (str(entry.as_of), entry.status) == (MONDAY, "failed")


def test_a_date_whose_worker_dies_is_on_record(tmp_path, monkeypatch):
    monkeypatch.setattr("lossbook.flows.worker.run_date", breaking(MemoryError()))
    (outcome,) = backfill(project(tmp_path), delivered=True)
    (entry,) = warehouse(tmp_path).ledger().runs
    assert (outcome.run_id, str(entry.as_of), entry.status) == (entry.id, MONDAY, "failed")


def test_the_command_uses_the_users_server_and_prints_no_noise(tmp_path, server):
    project(tmp_path, exposures=exposures(drawn=(1, 2, "x")))
    done = command("-C", tmp_path, "run", "--verbose", PREFECT_API_URL=server)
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
