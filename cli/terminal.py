"""Puts the log on standard error and, on a terminal, one line that says what is in hand."""

import logging
import os
import shutil
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from ..core.progress import TIMINGS, watching
from .output import printable

_ERASE = "\r\x1b[K"


class _Screen(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.shows_timings = False
        self._status, self._drawing = "", threading.RLock()

    def emit(self, record: logging.LogRecord) -> None:
        if record.name == TIMINGS and not self.shows_timings:
            return
        label = "Warning: " if record.levelno >= logging.WARNING else ""
        with self._drawing:
            status = self._status
            self.show("")
            print(printable(label + self.format(record)), file=sys.stderr)
            self.show(status)

    def show(self, status: str) -> None:
        with self._drawing:
            if status != self._status:
                self._status = status
                # A line that wrapped could not be erased.
                line = " ".join(printable(status).split())[: shutil.get_terminal_size().columns - 1]
                print(_ERASE + line, end="", file=sys.stderr, flush=True)


_SCREEN = _Screen()


def show_timings(asked: bool) -> None:
    _SCREEN.shows_timings |= asked


@contextmanager
def on_standard_error(*, debugging: bool) -> Iterator[None]:
    log = logging.getLogger("lossbook")
    log.handlers, log.propagate = [_SCREEN], False
    log.setLevel(logging.DEBUG if debugging else logging.INFO)
    _SCREEN.shows_timings = debugging
    can_erase = sys.stderr.isatty() and os.environ.get("TERM", "dumb") != "dumb"
    with watching(_SCREEN.show) if can_erase else nullcontext():
        try:
            yield
        finally:
            _SCREEN.show("")
