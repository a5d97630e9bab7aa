import os
import signal
import subprocess
from datetime import UTC, datetime, timedelta

import httpx

from support.history import artifacts, flow_run, wait_until
from support.processes import COMMAND, command
from support.projects import (
    QUICK,
    exposures,
    project,
    warehouse,
)


def test_a_served_schedule_fires_and_publishes_the_right_date(tmp_path):
    today = datetime.now(UTC).date()
    days = [str(today + timedelta(days)) for days in (-1, 0, 1)]
    schedule = 'cron = "* * * * * */10"\nweekend = []\nlag_days = 1'
    books = {f"exposures_{day}": exposures(day) for day in days}
    project(
        tmp_path,
        f"{QUICK}report.explain_up_to = 0\n[schedule]\n{schedule}",
        exposures=None,
        **books,
    )
    environment = {"PREFECT_HOME": str(tmp_path / "home"), "PREFECT_RUNNER_POLL_FREQUENCY": "1"}
    environment["PREFECT_SERVER_SERVICES_SCHEDULER_RECENT_DEPLOYMENTS_LOOP_SECONDS"] = "1"
    with (
        (log := tmp_path / "log").open("w") as stream,
        subprocess.Popen(
            [COMMAND, "-C", tmp_path, "serve", "--port", "0"],
            env=os.environ | environment,
            stdout=stream,
            stderr=stream,
            start_new_session=True,
        ) as serving,
    ):
        try:
            wait_until(lambda: warehouse(tmp_path).ledger().runs or serving.poll() is not None)
            url = log.read_text().split("API is at ")[1].split()[0]
            assert url.startswith("http://127.0.0.1:")
            first = warehouse(tmp_path).ledger().runs[0]
            # Each further run would start a process, only to find its date published.
            deployment = flow_run(url, first.flow_run_id)["deployment_id"]
            pause = f"{url}/deployments/{deployment}/pause_deployment"
            httpx.post(pause, trust_env=False, timeout=60).raise_for_status()
            wait_until(lambda: "is published" in log.read_text() or serving.poll() is not None)
            assert (
                "<html"
                in httpx.get(url.removesuffix("api"), trust_env=False, follow_redirects=True).text
            )
            due = datetime.fromisoformat(flow_run(url, first.flow_run_id)["expected_start_time"])
            assert (first.as_of, first.trigger) == (due.date() - timedelta(1), "schedule")
            assert "lossbook-summary" in artifacts(url, first.flow_run_id)

            by_hand = command("-C", tmp_path, "run", "--as-of", days[-1], **environment)
            assert (by_hand.returncode, "Starting Prefect" in by_hand.stderr) == (0, False)
            assert flow_run(
                url, warehouse(tmp_path).ledger().find_run(days[-1], "default").flow_run_id
            )
        finally:
            os.killpg(serving.pid, signal.SIGKILL)
