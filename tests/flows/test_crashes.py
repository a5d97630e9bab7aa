"""All or nothing, and nobody blocks anybody: with real processes."""

import shutil
import signal
from random import Random

import duckdb
import pytest

from lossbook.flows import reproduce
from lossbook.store.warehouse.verify import faults_of_record
from support.processes import NO_SPACE, barrier, exit_status, start_run
from support.projects import (
    MONDAY,
    TUESDAY,
    WEEK,
    deliver,
    exposures,
    project,
    query,
    run,
    warehouse,
)

TOTALS = "SELECT as_of::TEXT, sum(drawn) FROM published.exposure_risk GROUP BY ALL ORDER BY ALL"
# Three renames for a batch and one for its raw file, three for the run, two for the catalog.
LAST_STEP, RUN_STANDS = 9, 7


def faults(folder):
    store = warehouse(folder)
    return list(faults_of_record(store, store.ledger()))


def as_a_client_sees_it(folder, sql=TOTALS):
    with duckdb.connect(folder / "warehouse" / "warehouse.duckdb", read_only=True) as client:
        return client.execute(sql).fetchall()


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    folder = project(tmp_path_factory.mktemp("published") / "project")
    run(folder, catalog=True)
    return shutil.move(folder, folder.with_name("kept"))


@pytest.fixture
def corrected(published):
    """Monday is published at 600, and a correction to 700 waits in the data folder."""
    # Back at its first place, where its catalog answers.
    folder = shutil.copytree(published, published.with_name("project"))
    deliver(folder, exposures=exposures(drawn=(200, 200, 300)))
    yield folder
    shutil.rmtree(folder)


@pytest.mark.parametrize("step", range(1, LAST_STEP + 2))
def test_a_kill_at_any_step_of_a_commit_loses_nothing(corrected, step):
    status = exit_status(start_run(corrected, MONDAY, fault="kill", step=step))
    assert status == (-signal.SIGKILL if step <= LAST_STEP else 0)
    versions = [entry.version for entry in warehouse(corrected).ledger().runs]
    assert versions == ([1, 2] if step >= RUN_STANDS else [1])
    assert_whole_and_recovers(corrected)


# From the catalog's own rename on, nothing that matters is left to write.
@pytest.mark.parametrize("step", range(LAST_STEP - 1))
def test_a_full_disk_at_any_step_of_a_commit_loses_nothing(corrected, step):
    assert exit_status(start_run(corrected, MONDAY, fault="disk", step=step)) == NO_SPACE
    assert_whole_and_recovers(corrected)


def assert_whole_and_recovers(folder):
    assert faults(folder) == []
    assert as_a_client_sees_it(folder) in ([(MONDAY, 600)], [(MONDAY, 700)])
    assert run(folder, catalog=True).version == 2
    assert as_a_client_sees_it(folder) == [(MONDAY, 700)]
    assert faults(folder) == []


@pytest.mark.parametrize("read_only", [True, False])
def test_an_open_connection_stops_no_run_and_keeps_its_view(tmp_path, read_only):
    run(project(tmp_path), catalog=True)
    deliver(tmp_path, exposures=exposures(TUESDAY, (100, 200)))
    with duckdb.connect(tmp_path / "warehouse" / "warehouse.duckdb", read_only=read_only) as client:
        if not read_only:
            client.execute("DROP VIEW history.portfolio_risk")
        assert exit_status(start_run(tmp_path, TUESDAY)) == 0
        assert client.execute(TOTALS).fetchall() == [(MONDAY, 600)]
        assert query(tmp_path, TOTALS) == [(MONDAY, 600), (TUESDAY, 300)]
    dates = "SELECT count(DISTINCT as_of) FROM published.portfolio_risk"
    assert as_a_client_sees_it(tmp_path, dates) == [(2,)]


def test_a_new_connection_during_a_run_sees_whole_versions_only(corrected):
    agreement = """
        SELECT (SELECT sum(drawn) FROM published.exposure_risk),
            (SELECT value FROM published.portfolio_risk WHERE measure = 'expected_loss'),
            (SELECT max(version) FROM audit.runs)"""
    process, seen = start_run(corrected, MONDAY), set()
    while process.is_alive():
        seen.update(as_a_client_sees_it(corrected, agreement))
        process.join(0.02)
    seen.update(as_a_client_sees_it(corrected, agreement))
    # Expected loss is 40% of the sum of drawn * pd.
    assert sorted(seen) == [(600, pytest.approx(2.6), 1), (700, pytest.approx(3.0), 2)]


@pytest.mark.parametrize("dates", [(MONDAY, MONDAY), (MONDAY, TUESDAY)])
def test_two_runs_at_once_both_end_correctly(tmp_path, dates):
    project(tmp_path, exposures_2=exposures(TUESDAY, (100, 200)))
    together = barrier(2)
    processes = [start_run(tmp_path, day, together=together) for day in dates]
    assert [exit_status(process) for process in processes] == [0, 0]
    assert as_a_client_sees_it(tmp_path) == [(MONDAY, 600), (TUESDAY, 300)][: len(set(dates))]
    assert [entry.version for entry in warehouse(tmp_path).ledger().runs] == [1] * len(set(dates))
    assert faults(tmp_path) == []


class Bank:
    """A state machine. Its model is the total of each date's file, and every version once seen."""

    def __init__(self, folder, seed):
        self.folder, self.random = project(folder, exposures=None), Random(seed)
        self.totals, self.versions = {}, {}
        self.deliver()
        self.run()

    def deliver(self, day=None):
        day = day or self.random.choice(WEEK)
        drawn = [self.random.randint(100, 999) for _ in range(self.random.randint(2, 4))]
        deliver(self.folder, **{f"exposures_{day}": exposures(day, drawn)})
        self.totals[day] = sum(drawn)
        return day

    def correct(self):
        return self.deliver(self.random.choice(list(self.totals)))

    def run(self):
        day = self.random.choice(list(self.totals))
        assert run(self.folder, day).table("exposure_risk")["drawn"].sum() == self.totals[day]

    def crash(self):
        fault, step = self.random.choice(["kill", "disk"]), self.random.randint(1, LAST_STEP)
        process = start_run(self.folder, self.correct(), fault=fault, step=step)
        assert exit_status(process) in (0, NO_SPACE, -signal.SIGKILL)

    def reproduce(self):
        assert reproduce(self.folder, self.random.choice(list(self.versions))).identical

    def check(self):
        store = warehouse(self.folder)
        now = {
            entry.id: (
                entry.hash,
                sorted(p.read_bytes() for p in (store.root / entry.folder).iterdir()),
            )
            for entry in store.ledger().runs
        }
        assert {name: now[name] for name in self.versions} == self.versions
        assert faults(self.folder) == []
        self.versions = now


def test_published_history_never_changes(tmp_path):
    bank = Bank(tmp_path, seed=1)
    moves = [bank.deliver, bank.correct, bank.run, bank.run, bank.crash, bank.reproduce] * 3
    for move in bank.random.sample(moves, len(moves)):
        bank.check()
        move()
    bank.check()
    in_sql = query(tmp_path, "SELECT DISTINCT run_id FROM history.exposure_risk")
    assert {name for (name,) in in_sql} == set(bank.versions)
