import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import pytest

from lossbook.flows import backfill
from lossbook.store.warehouse.entries import now
from support.history import task_states, wait_until
from support.processes import COMMAND
from support.projects import (
    FRIDAY,
    MONDAY,
    QUICK,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    WEEK,
    deliver,
    exposures,
    project,
    query,
    run,
    warehouse,
)

pytestmark = [pytest.mark.xdist_group("prefect"), pytest.mark.usefixtures("server")]


def week(folder, settings=QUICK, days=WEEK):
    books = {f"exposures_{day}": exposures(day, (100, 200, 300 + n)) for n, day in enumerate(days)}
    return project(folder, settings, exposures=None, **books)


def statuses(folder, first=MONDAY, **options):
    span = {} if options.get("stale") else {"first": first, "last": "2024-03-17"}
    return {str(day.as_of): day.status for day in backfill(folder, **span, **options)}


def hashes(folder):
    return {
        day: entry.result_hash
        for day, entry in warehouse(folder).ledger().current("default").items()
    }


def test_a_backfill_skips_what_is_done_goes_on_past_a_bad_date_and_retries_only_that(
    tmp_path, lossbook
):
    run(week(tmp_path), TUESDAY)
    deliver(tmp_path, **{f"exposures_{WEDNESDAY}": exposures(WEDNESDAY, (100, "x", 300))})
    asked = "-C", tmp_path, "backfill", "--from", MONDAY, "--to", "2024-03-17"
    assert f"{TUESDAY}  skip: version 1 is current" in lossbook(*asked, "--dry-run").stdout
    done = lossbook(*asked)
    assert "Plan: 4 to run, 1 current" in done.stderr
    lines = [line.split()[:2] for line in done.stdout.splitlines()[:-1]]
    expected = ["published", "skipped", "refused", "published", "published"]
    assert (done.returncode, lines) == (1, list(map(list, zip(WEEK, expected, strict=True))))
    week(tmp_path)
    assert statuses(tmp_path) == dict.fromkeys(WEEK, "current") | {WEDNESDAY: "published"}


def test_stale_restates_exactly_the_dates_that_a_change_reaches(tmp_path):
    dated = f"obligor_id,as_of,pd\nB,{THURSDAY},0.04\nC,2024-04-01,0.5\n"
    days = [WEDNESDAY, THURSDAY, FRIDAY]
    statuses(week(tmp_path, days=days), WEDNESDAY)
    assert statuses(tmp_path, stale=True) == {}
    # Wednesday's file comes again with its rows in another order, which changes nothing.
    head, *rows = exposures(WEDNESDAY).splitlines(keepends=True)
    deliver(tmp_path, obligors_new=dated, **{f"exposures_{WEDNESDAY}": head + "".join(rows[::-1])})
    assert statuses(tmp_path, stale=True) == {THURSDAY: "published", FRIDAY: "published"}
    week(tmp_path, f"{QUICK}exposures.maturity_years = 3", days)
    assert statuses(tmp_path, stale=True) == dict.fromkeys(days, "published")


def test_known_at_uses_what_was_known_then(tmp_path):
    days = [MONDAY, TUESDAY, FRIDAY]
    run(week(tmp_path, days=days), FRIDAY)
    then = now()
    deliver(tmp_path, **{f"exposures_{day}": exposures(day, (100, 200, 400)) for day in days})
    run(tmp_path, FRIDAY)
    backfill(tmp_path, first=MONDAY, last=MONDAY, known_at=then)
    backfill(tmp_path, first=TUESDAY, last=TUESDAY)
    totals = "SELECT sum(drawn) FROM published.exposure_risk GROUP BY as_of ORDER BY as_of"
    assert query(tmp_path, totals) == [(600,), (700,), (700,)]


def test_after_a_kill_only_what_is_missing_is_done(tmp_path, server):
    asked = [COMMAND, "-C", week(tmp_path), "backfill", "--from", MONDAY, "--to", FRIDAY]
    with subprocess.Popen(asked, env=os.environ | {"PREFECT_API_URL": server}) as process:
        wait_until(lambda: hashes(tmp_path))
        process.kill()
    done = [str(day) for day in hashes(tmp_path)]
    assert len(done) < len(WEEK)
    assert statuses(tmp_path) == dict.fromkeys(WEEK, "published") | dict.fromkeys(done, "current")


@contextmanager
def cluster(folder):
    """A real scheduler and two workers, as separate processes on loopback."""
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    common += ["--scheduler-file", folder / "scheduler.json"]
    worker = ["worker", "--nthreads", "1", "--no-nanny", "--local-directory", folder]
    with ExitStack() as stack:
        for role in (["scheduler", "--port", "0"], worker, worker):
            started = subprocess.Popen([sys.executable, "-m", "dask", *role, *common], cwd=folder)
            stack.callback(started.wait)
            stack.callback(started.kill)
        from distributed import Client

        wait_until((folder / "scheduler.json").exists)
        with Client(scheduler_file=folder / "scheduler.json", set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield client


def test_one_process_several_and_a_cluster_give_the_same_hashes(tmp_path, server):
    # Each date's rating, and its check of quotes, looks back at earlier dates.
    ratings = "obligor_id,date,rating\n" + "".join(
        f"N{n},2015-01-01,BB\nN{n},{day},{'D' if n % 2 else 'B'}\n" for n, day in enumerate(WEEK)
    )
    folders = [week(tmp_path / name, "portfolio.scenarios = 20_000") for name in "abc"]
    for folder in folders:
        deliver(folder, ratings=ratings, fx_rates=f"date,currency,rate\n{MONDAY},EUR,1.1\n")
    statuses(folders[0])
    statuses(folders[1], workers=2)
    with cluster(tmp_path) as client:
        outcomes = backfill(folders[2], delivered=True, scheduler=client.scheduler.address)
        executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert [outcome.message for outcome in outcomes] == [None] * len(WEEK)
    assert sum(executed.values()) >= len(WEEK)
    assert len(set(hashes(folders[0]).values())) == len(WEEK)
    assert hashes(folders[0]) == hashes(folders[1]) == hashes(folders[2])
    for folder in folders:
        tasks = task_states(server, warehouse(folder).ledger().runs[0].flow_run_id)
        assert tasks == dict.fromkeys(["ingest", "plan", *WEEK, "catalog", "report"], "Completed")
