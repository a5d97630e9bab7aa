"""Finds the Prefect server for a command: the user's, that of `lossbook serve`, or a new one."""

import logging
import os
import re
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

from filelock import FileLock, Timeout

from ..core.errors import ServiceError
from ..core.memory import import_for_good
from ..core.progress import working_on
from ..store.warehouse.warehouse import Warehouse

log = logging.getLogger("lossbook")

_HEAVY = (f"{__package__}.daily", "great_expectations")
# Lossbook reports for itself. Prefect's logs still go to its server.
_QUIET = {
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_INTERNAL_LOGGING_LEVEL": "CRITICAL",
    "PREFECT_SILENCE_API_URL_MISCONFIGURATION": "true",
    "DASK_LOGGING__DISTRIBUTED": "critical",
}
# Left to itself, Prefect's server takes a transaction for each of a run's 170 or so task events.
_IN_BATCHES = {
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "200",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",
}


@contextmanager
def orchestration(warehouse: Warehouse, *, ui_port: int | None = None) -> Iterator[str]:
    """Prefect talks to the yielded address inside. With `ui_port`, a new server is a full one."""
    for name, value in _QUIET.items():
        os.environ.setdefault(name, value)
    with ExitStack() as stack:
        url = _users_server() or _served(warehouse)
        if url is None:
            log.info("Starting Prefect's server on loopback")
            with working_on("starting Prefect's server"):
                address = stack.enter_context(_own_server(ui_port))
                import_for_good(_HEAVY)  # While the server starts.
                url = address()
        with working_on("loading libraries"):
            import_for_good(_HEAVY)
        if urlsplit(url).hostname in ("127.0.0.1", "localhost"):
            _bypass_proxies()

        from prefect.settings import PREFECT_API_URL, temporary_settings

        stack.enter_context(temporary_settings({PREFECT_API_URL: url}))
        _check_reachable(url)
        stack.callback(_deliver_pending_logs)
        yield url


@contextmanager
def announcing(warehouse: Warehouse, url: str) -> Iterator[None]:
    """Let other commands on this warehouse use the server for as long as this lasts."""
    note = _note(warehouse)
    with warehouse.lock("serve"):
        held = FileLock(note.with_suffix(".lock"), timeout=1)
        with suppress(Timeout):  # Another profile is being served, and has said the same.
            held.acquire()
            note.write_text(url, encoding="utf-8")
    try:
        yield
    finally:
        held.release()


def _note(warehouse: Warehouse) -> Path:
    return warehouse.root / ".locks" / f"server-on-{socket.gethostname()}.url"


def _users_server() -> str | None:
    if "prefect" in sys.modules:
        from prefect.settings import get_current_settings

        if url := get_current_settings().api.url:
            return url
    return os.environ.get("PREFECT_API_URL") or None


def _served(warehouse: Warehouse) -> str | None:
    """The lock tells a live server from the note of a dead one, whose port may be anyone's."""
    note = _note(warehouse)
    with suppress(OSError):
        url = note.read_text(encoding="utf-8")
        try:
            with FileLock(note.with_suffix(".lock"), timeout=0):
                return None
        except Timeout:
            return url
    return None


@contextmanager
def _own_server(ui_port: int | None) -> Iterator[Callable[[], str]]:
    """Yields a function that waits for the server, and gives its address."""
    environment = {"PREFECT_UI_ENABLED": "0", "PREFECT__SERVER_EPHEMERAL": "1"}
    if ui_port is not None:
        environment = {"PREFECT_UI_API_URL": "/api"}
    script = Path(__file__).with_name("server_process.py")
    with (
        tempfile.TemporaryFile("w+", errors="replace") as errors,
        subprocess.Popen(
            [sys.executable, "-P", str(script), str(ui_port or 0)],
            env={**_IN_BATCHES, **os.environ, **environment},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
            start_new_session=True,  # Ctrl-C reaches the command, which then ends the server.
        ) as process,
    ):

        def address() -> str:
            for line in process.stdout or ():
                if re.fullmatch(r"\d+\s*", line):
                    return f"http://127.0.0.1:{int(line)}/api"
            errors.seek(0)
            cause = (errors.read().strip().splitlines() or ["no reason given"])[-1]
            remedy = "Choose another --port" if ui_port else "Set PREFECT_HOME to a new folder"
            raise ServiceError(
                f"Prefect's server did not start: {cause[:300]}. {remedy}, or set PREFECT_API_URL "
                "to a running server."
            )

        yield address


def _bypass_proxies() -> None:
    """A company's proxy must not be sent what is meant for this machine."""
    hosts = os.environ.get("no_proxy") or os.environ.get("NO_PROXY") or ""
    if hosts != "*" and not hosts.endswith("127.0.0.1,localhost"):
        hosts = f"{hosts},127.0.0.1,localhost".lstrip(",")
    os.environ.update(NO_PROXY=hosts, no_proxy=hosts)


@working_on("waiting for Prefect's server")
def _check_reachable(url: str) -> None:
    from prefect import get_client

    try:
        with get_client(sync_client=True) as client:
            problem = client.api_healthcheck()
    except Exception as error:
        problem = error
    if problem is not None:
        raise ServiceError(
            f"The Prefect server at {url} does not answer: {problem}. Start it, or unset "
            "PREFECT_API_URL so that Lossbook starts one of its own."
        )


def _deliver_pending_logs() -> None:
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    for worker in (EventsWorker, APILogWorker):
        worker.drain_all(timeout=10)
