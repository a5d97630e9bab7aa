import json
import threading
from datetime import datetime
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from lossbook.core.errors import CatalogBehind, DataError
from lossbook.flows import steps
from support.history import task_runs
from support.projects import (
    MONDAY,
    QUICK,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    WEEK,
    block_the_swap,
    deliver,
    exposures,
    project,
    run,
    warehouse,
)

pytestmark = pytest.mark.xdist_group("prefect")

PROMPT = f"{QUICK}report.explain_up_to = 0\n[schedule]\nwait_minutes = 0\nretry_seconds = 0\n"


@pytest.fixture
def fire(server):
    """Start, now, a flow run that was scheduled for 06:00 on a day long past."""
    from prefect import get_client
    from prefect.flow_engine import run_flow
    from prefect.states import Scheduled

    from lossbook.flows.schedule import scheduled

    def start(folder, day):
        state = Scheduled(scheduled_time=datetime.fromisoformat(f"{day}T06:00Z"))
        parameters = {"project": str(folder)}
        with get_client(sync_client=True) as client:
            late = client.create_flow_run(scheduled, parameters=parameters, state=state)
        run_flow(scheduled, flow_run=late, parameters=parameters)

    return start


@pytest.fixture
def webhook():
    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            calls.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(204)
            self.end_headers()

    calls = []
    with HTTPServer(("127.0.0.1", 0), Handler) as listener:
        threading.Thread(target=listener.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{listener.server_port}/secret-token", calls
        listener.shutdown()


def attempts(folder):
    return [(str(entry.as_of), entry.status) for entry in warehouse(folder).ledger().runs]


def books(*days):
    return {f"exposures_{day}": exposures(day) for day in days} | {"exposures": None}


def test_late_runs_are_dated_from_their_scheduled_times(tmp_path, fire):
    project(tmp_path, f"{PROMPT}lag_days = 0", **books(*WEEK))
    fire(tmp_path, MONDAY), fire(tmp_path, TUESDAY)
    assert attempts(tmp_path) == [(MONDAY, "published"), (TUESDAY, "published")]


def test_dates_missed_in_an_outage_are_caught_up_after_todays(tmp_path, fire):
    run(project(tmp_path, PROMPT, **books(*WEEK)), MONDAY)
    fire(tmp_path, "2024-03-15")
    assert [day for day, _ in attempts(tmp_path)] == [MONDAY, THURSDAY, TUESDAY, WEDNESDAY]


def test_it_waits_for_a_late_file(tmp_path, fire, monkeypatch):
    from lossbook.tasks.run import arrivals

    project(tmp_path, f"{QUICK}schedule.poll_seconds = 123")
    naps = []

    def sleep(seconds):
        naps.append(seconds)
        if len(naps) == 2:
            deliver(tmp_path, exposures=exposures(TUESDAY))

    monkeypatch.setattr(
        arrivals, "time", type("Clock", (), {"sleep": sleep, "monotonic": lambda: 0})
    )
    fire(tmp_path, WEDNESDAY)
    assert (naps, attempts(tmp_path)) == ([123, 123], [(TUESDAY, "published")])


def test_a_passing_fault_is_retried(tmp_path, server, fire, monkeypatch):
    faults, sound = [OSError("The share is not mounted.")], steps.select_inputs

    def select_inputs(*arguments):
        if faults:
            raise faults.pop()
        return sound(*arguments)

    monkeypatch.setattr(steps, "select_inputs", select_inputs)
    fire(project(tmp_path, PROMPT), TUESDAY)
    assert attempts(tmp_path) == [(MONDAY, "failed"), (MONDAY, "published")]
    tasks = task_runs(server, warehouse(tmp_path).ledger().runs[-1].flow_run_id)
    assert [(t["run_count"], t["state_name"]) for t in tasks if t["name"] == MONDAY] == [
        (2, "Completed")
    ]


def test_a_catalog_that_is_not_replaced_fails_the_flow_and_calls_the_webhook(
    tmp_path, fire, webhook
):
    url, calls = webhook
    block_the_swap(project(tmp_path, f'{PROMPT}retries = 0\nwebhook = "{url}"'))
    with pytest.raises(CatalogBehind, match="stands"):
        fire(tmp_path, TUESDAY)
    (published,) = warehouse(tmp_path).ledger().current("default").values()
    assert [(call["status"], call["run_id"]) for call in calls] == [
        ("catalog_behind", published.id)
    ]


def test_bad_data_is_not_retried_and_calls_the_webhook(tmp_path, fire, webhook):
    url, calls = webhook
    project(tmp_path, f'{PROMPT}webhook = "{url}"', exposures=exposures(drawn=(1, 2, "x")))
    with pytest.raises(DataError, match=f"Not published: {MONDAY}"):
        fire(tmp_path, TUESDAY)
    assert attempts(tmp_path) == [(MONDAY, "refused")]
    assert [(call["as_of"], call["status"]) for call in calls] == [(MONDAY, "refused")]
    (manifest,) = tmp_path.glob("warehouse/runs/*/*/manifest.json")
    assert "secret-token" not in manifest.read_text()
