import gc
import io
import logging
import os
import subprocess
import sys
import tempfile
import warnings
from contextlib import chdir, redirect_stdout
from pathlib import Path

import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

from lossbook.cli.main import app, main
from lossbook.core.offline import stay_offline
from lossbook.flows.server import orchestration
from lossbook.store.warehouse.warehouse import Warehouse

stay_offline()
# The tests must reach no server, and no database, that the developer's own Prefect uses.
_PREFECT_HOME = tempfile.TemporaryDirectory(prefix="lossbook-tests-", ignore_cleanup_errors=True)
os.environ["PREFECT_HOME"] = _PREFECT_HOME.name
os.environ.pop("PREFECT_API_URL", None)
# What a command prints must not depend on how busy the machine is.
os.environ["LOSSBOOK_PROGRESS_SECONDS"] = "0"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks what `make quick` leaves out, and shares the files out among xdist's workers."""
    for item in items:
        if not item.get_closest_marker("quick") and _is_slow(item):
            item.add_marker("slow")
        # One worker takes a whole file, so that what its tests share is made once.
        if not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(item.nodeid.partition("::")[0]))
    slow = {_group(item) for item in items if item.get_closest_marker("slow")}
    # The longest go first, so that the workers end together.
    items.sort(key=lambda item: (_group(item) != "prefect", _group(item) not in slow))


def _is_slow(item):
    """Projects, warehouses, servers and the browser all need a temporary folder."""
    imported = {getattr(value, "__module__", None) for value in vars(item.module).values()}
    runs_every_stage = "support.stressed_banks" in imported
    return runs_every_stage or bool({"tmp_path_factory", "public_data"} & set(item.fixturenames))


def _group(item):
    return item.get_closest_marker("xdist_group").args[0]


def pytest_collection_finish():
    """As a run does, spare the collector all that has been imported. And call it seldom."""
    gc.freeze()
    gc.set_threshold(50_000)
    gc.set_threshold(20_000)


@pytest.fixture(scope="session", autouse=True)
def one_blas_thread():
    """As in a run. On small matrices more threads only spin."""
    with threadpool_limits(1, "blas"):
        yield


@pytest.fixture(scope="session")
def public_data():
    """The folder of public files that docs/development.md describes."""
    folder = os.environ.get("LOSSBOOK_PUBLIC_DATA")
    if not folder:
        pytest.skip("LOSSBOOK_PUBLIC_DATA is not set")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One real Prefect server. Tests that use it are in the xdist group "prefect"."""
    with orchestration(Warehouse(tmp_path_factory.mktemp("server"))) as url:
        yield url


@pytest.fixture(scope="session")
def demo_run(server, tmp_path_factory):
    """The folder that `lossbook demo` writes, and what it prints. Tests add no run to it."""
    parent = tmp_path_factory.mktemp("demo_run")
    with chdir(parent), redirect_stdout(io.StringIO()) as printed:
        status = app(["demo"], standalone_mode=False)
    return parent / "demo", subprocess.CompletedProcess("demo", status or 0, printed.getvalue())


@pytest.fixture
def lossbook(capfd, monkeypatch):
    """The command, in this process: `lossbook("-C", folder, "runs")`."""
    log = logging.getLogger("lossbook")
    for owner, name in ((log, "handlers"), (log, "propagate"), (warnings, "showwarning")):
        monkeypatch.setattr(owner, name, getattr(owner, name))
    monkeypatch.delenv("LOSSBOOK_DEBUG", raising=False)

    def call(*arguments):
        capfd.readouterr()
        monkeypatch.setattr(sys, "argv", ["lossbook", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        out, err = capfd.readouterr()
        code = ending.value.code
        status, err = (1, f"{err}{code}\n") if isinstance(code, str) else (code or 0, err)
        return subprocess.CompletedProcess(arguments, status, out, err)

    return call
