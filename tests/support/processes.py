"""Real processes that run a project, and that can be killed or run out of disk part-way."""

import multiprocessing
import os
import resource
import signal
import subprocess
import sys
from itertools import count
from multiprocessing import forkserver
from pathlib import Path
from unittest.mock import patch

from lossbook.core.errors import WarehouseError
from support.projects import run

COMMAND = str(Path(sys.executable).with_name("lossbook"))
NO_SPACE = 28

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["pytest", __name__, "support.warm"])


def command(*arguments, **environment):
    """The installed command, in a process of its own."""
    return subprocess.run(
        [COMMAND, *map(str, arguments)],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=300,
    )


def barrier(parties):
    return _CONTEXT.Barrier(parties)


def start_run(folder, as_of, *, fault=None, step=None, together=None):
    """`fault`, "kill" or "disk", strikes before the rename numbered `step`; 0 is the start."""
    # The fork server does not take over this process's path.
    with patch.dict(os.environ, PYTHONPATH=str(Path(__file__).parents[1])):
        forkserver.ensure_running()
    process = _CONTEXT.Process(target=_run, args=(folder, as_of, fault, step, together))
    process.start()
    return process


def exit_status(process):
    process.join(240)
    process.kill()
    return process.exitcode


def _run(folder, as_of, fault, step, together):
    # Only a rename changes what the warehouse shows, so these are all the steps of a commit.
    steps = count()

    def at_step():
        if next(steps) == step:
            if fault == "kill":
                os.kill(os.getpid(), signal.SIGKILL)
            resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))  # Every write now fails.

    def on_event(event, arguments):
        if event == "os.rename" and ".staging" in str(arguments[0]):
            at_step()

    sys.addaudithook(on_event)
    if together:
        together.wait(120)
    at_step()
    try:
        published = run(folder, as_of, catalog=True).published
    except WarehouseError as error:
        os._exit(NO_SPACE if "space" in str(error) else 1)
    os._exit(0 if published else 1)
