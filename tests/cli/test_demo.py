import shlex

import pytest

from lossbook.tasks.demo import demo_files
from support.projects import query

pytestmark = pytest.mark.xdist_group("prefect")


def test_the_demo_runs_every_stage_and_its_suggestions_work(lossbook, demo_run, monkeypatch):
    folder, done = demo_run
    monkeypatch.chdir(folder.parent)
    assert (done.returncode, "This bank is synthetic" in done.stdout) == (0, True)
    assert query("demo", "FROM audit.stages WHERE status <> 'completed'") == []
    assert query("demo", "SELECT count(*) FROM audit.rejected_rows") == [(3,)]
    assert query("demo", "FROM audit.checks WHERE NOT passed AND severity = 'warn'") == []
    for line in done.stdout.partition("Try:\n")[2].splitlines()[:-1]:
        dry = ["--dry-run"] if "backfill" in line else []
        tried = lossbook(*shlex.split(line)[1:], *dry)
        assert (tried.returncode, tried.stdout.count("\n") > 3) == (0, True), tried.stderr


def test_the_demo_leaves_a_folder_that_is_not_its_own_alone(lossbook, tmp_path):
    (tmp_path / "lossbook.toml").write_text("# mine")
    assert "is not empty" in lossbook("demo", tmp_path).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["# mine"]


@pytest.mark.slow
def test_a_seed_always_gives_the_same_bank():
    assert demo_files(2) == demo_files(2) != demo_files(3)
