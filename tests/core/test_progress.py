import logging
import queue
import sys
import threading

import numpy as np
import pytest
from numba.core.dispatcher import Dispatcher

from lossbook.core import progress
from lossbook.core.errors import SettingsError
from lossbook.core.progress import counting, noting, tally, working_on
from lossbook.core.threads import in_threads
from lossbook.models import portfolio
from lossbook.models.compilation import kernel
from lossbook.tasks.engine.registry import built_in_graph
from lossbook.tasks.run.journal import Journal
from support.projects import project, run


class Heard(logging.Handler):
    """The log as it is written, under a clock that the test sets."""

    now = 0.0

    def __init__(self):
        super().__init__()
        self.lines = queue.Queue()

    def emit(self, record):
        self.lines.put(record.getMessage())

    def next(self):
        """The first line that was begun after this call."""
        self.lines = queue.Queue()
        self.lines.get(timeout=30)
        return self.lines.get(timeout=30)


@pytest.fixture
def heard(monkeypatch, caplog):
    handler = Heard()
    monkeypatch.setenv("LOSSBOOK_PROGRESS_SECONDS", "0.001")
    monkeypatch.setattr(progress, "monotonic", lambda: handler.now)
    monkeypatch.setattr(progress.log, "handlers", [handler])
    caplog.set_level(logging.INFO, "lossbook")
    return handler


def test_a_step_says_what_it_is_doing_how_far_it_is_and_how_long_is_left(heard):
    def work():
        with tally(4000, "paths") as advance:
            heard.now = 12
            before = heard.next()
            heard.now = 60
            advance(1000)
            return before, heard.next()

    assert Journal().step("exposure", work) == (
        "Still running after 12 s: exposure; 0 of 4,000 paths",
        "Still running after 60 s: exposure; 1,000 of 4,000 paths, about 3 min left",
    )


def test_work_within_work_shares_its_line_even_from_another_thread(heard):
    def work(name):
        with working_on(name):
            return heard.next()

    with working_on("explain"):
        assert list(in_threads(work, ["vasicek"])) == ["Still running after 0 s: explain; vasicek"]
        assert heard.next() == "Still running after 0 s: explain"


def test_work_that_fails_leaves_no_thread_behind(heard):
    before = set(threading.enumerate())
    with pytest.raises(ZeroDivisionError), working_on("sums"):
        [1 / number for number in counting([1, 0], "numbers")]
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize("seconds", ["", "0"])
def test_quick_work_and_a_model_on_its_own_are_silent(heard, monkeypatch, seconds):
    with noting("a model"):
        assert list(counting(iter("ab"), "letters")) == ["a", "b"]
    monkeypatch.setenv("LOSSBOOK_PROGRESS_SECONDS", seconds)
    with working_on("quick"):
        assert list(counting("ab", "letters")) == ["a", "b"]
    assert heard.lines.empty()


@pytest.mark.parametrize("seconds", ["soon", "-1", "inf"])
def test_an_interval_that_is_none_is_refused(monkeypatch, seconds):
    monkeypatch.setenv("LOSSBOOK_PROGRESS_SECONDS", seconds)
    with pytest.raises(SettingsError, match=f'is "{seconds}". Give seconds'), working_on("any"):
        pass


def test_a_simulation_counts_its_chunks_and_keeps_its_bits(heard):
    book, lines = portfolio.Book(np.full(5, 0.1), np.arange(5.0), np.full(5, 0.2)), []

    def listening(work, chunks):
        for chunk in chunks:
            lines.append(heard.next())
            yield work(chunk)

    silent = portfolio.simulate(book, [0.99], portfolio.Sampling(8192))
    with working_on("it"):
        told = portfolio.simulate(book, [0.99], portfolio.Sampling(8192, map=listening))
    assert [line.split("; ")[1] for line in lines] == [
        f"{done} of 2 chunks of scenarios" for done in (0, 1)
    ]
    assert told.losses.tobytes() == silent.losses.tobytes()


def test_compilation_is_named_while_it_lasts(heard):
    with working_on("it"):
        assert kernel(cache=False)(lambda number: 2 * number)(2) == 4
        assert any("it; compiling with Numba" in line for line in list(heard.lines.queue))
        assert heard.next() == "Still running after 0 s: it"


def test_no_kernel_holds_the_gil_against_the_heartbeat():
    built_in_graph()
    kernels = [
        value
        for name, module in list(sys.modules.items())
        if name.startswith("lossbook.")
        for value in vars(module).values()
        if isinstance(value, Dispatcher)
    ]
    assert len(kernels) > 10
    assert [each for each in kernels if not each.targetoptions.get("nogil")] == []


def test_each_command_that_may_last_has_a_heartbeat(tmp_path, lossbook, monkeypatch):
    named, real = set(), progress._Part
    monkeypatch.setattr(progress, "_Part", lambda name, *more: named.add(name) or real(name, *more))
    run(project(tmp_path))
    assert {"ingest", "reading exposures.csv", "validate", "vasicek", "publish"} <= named
    for command, expected in (
        (["sql", "SELECT 1"], {"building the catalog", "the query"}),
        (["export", "-o", tmp_path / "runs.csv", "--table", "runs"], {"export", "tables"}),
        (["verify"], {"verify", "entries"}),
        (["preview", "exposures", "exposures.csv"], {"preview"}),
    ):
        named.clear()
        assert lossbook("-C", tmp_path, *command).returncode == 0
        assert expected <= named
