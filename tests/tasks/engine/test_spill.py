"""Large tables wait on disk between stages, which must change nothing."""

import tempfile

import pyarrow as pa
import pytest

from lossbook.tasks.engine.spill import Spilled
from support.projects import project, run

TABLE = pa.table({"name": ["a", None, "ü"], "amount": [1.5, 2.0, None]})


@pytest.fixture
def spilling(monkeypatch):
    return lambda: monkeypatch.setattr("lossbook.tasks.engine.spill._LARGE_BYTES", 0)


def test_a_run_has_the_same_bits_with_every_table_on_disk(tmp_path, spilling):
    settings = 'portfolio = { models = ["vasicek", "creditrisk_plus"] }\n'
    in_memory = run(project(tmp_path / "memory", settings))
    spilling()
    on_disk = run(project(tmp_path / "disk", settings))
    assert on_disk.published and on_disk.result_hash == in_memory.result_hash


def test_the_file_has_no_name(tmp_path, monkeypatch, spilling):
    spilling()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    held = Spilled(TABLE)
    assert held.is_on_disk and held.read() == TABLE and not list(tmp_path.iterdir())


def test_a_table_stays_in_memory_if_it_cannot_be_written(tmp_path, monkeypatch, spilling):
    spilling()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    held = Spilled(TABLE)
    assert not held.is_on_disk and held.read() == TABLE
