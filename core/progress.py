"""Tells the log what is still running, and how far it has come. It changes no result.

A command or a stage names its work with `working_on`. Loops anywhere below it count with `counting`
or `tally`, which do nothing outside such work. One thread reads both, and alone writes to the log.
"""

import logging
import math
import os
import threading
from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from dataclasses import dataclass, field
from time import monotonic
from typing import TypeVar

from .errors import SettingsError

log = logging.getLogger("lossbook")

TIMINGS = "lossbook.timings"
"""The logger of each step's seconds."""

_INTERVAL_VARIABLE = "LOSSBOOK_PROGRESS_SECONDS"
# Lines thin out as the work goes on, until they are this many intervals apart.
_LONGEST_PAUSE = 6

_Item = TypeVar("_Item")


@dataclass(eq=False)
class _Part:
    """A named piece of work or, with a `total`, a count of things called `name`."""

    name: str
    total: int | None = None
    done: int = 0
    started: float = field(default_factory=lambda: monotonic())
    seconds_for_done: float = 0

    def advance(self, count: int = 1) -> None:
        self.seconds_for_done = monotonic() - self.started
        self.done += count
        _tell_watchers()

    def __str__(self) -> str:
        if self.total is None:
            return self.name
        count = f"{self.done:,} of {self.total:,} {self.name}"
        if not self.done:
            return count
        left = self.seconds_for_done * self.total / self.done - (monotonic() - self.started)
        return f"{count}, about {_duration(left)} left" if left >= 1 else count


class _Heartbeat:
    def __init__(self, interval: float) -> None:
        self.parts: list[_Part] = []
        self.ended = threading.Event()
        self._interval, self._started = interval, monotonic()

    def beat(self) -> None:
        pause = self._interval
        while not self.ended.wait(pause):
            seconds = monotonic() - self._started
            if running := _in_words(self.parts):
                log.info("Still running after %s: %s", _duration(seconds), running)
            pause = min(max(self._interval, seconds / 6), _LONGEST_PAUSE * self._interval)


_HEARTBEAT: ContextVar[_Heartbeat | None] = ContextVar("heartbeat", default=None)
_IN_HAND: list[_Part] = []
_WATCHERS: list[Callable[[str], None]] = []


@contextmanager
def watching(show: Callable[[str], None]) -> Iterator[None]:
    """`show` is told all that this process has in hand, from any thread, whenever that changes."""
    _WATCHERS.append(show)
    try:
        yield
    finally:
        _WATCHERS.remove(show)


@contextmanager
def working_on(name: str) -> Iterator[None]:
    """Log a line after ten seconds, and at intervals. Work within other work joins its line."""
    with _heartbeat(), _shown(_Part(name)):
        yield


@contextmanager
def noting(name: str) -> Iterator[None]:
    """Name a piece of the present work, if there is any."""
    with _shown(_Part(name)):
        yield


@contextmanager
def tally(total: int, what: str) -> Iterator[Callable[[int], None]]:
    """Yields a function to call with each further number done. `what` is a plural."""
    with _shown(part := _Part(what, total)):
        yield part.advance


def counting(items: Iterable[_Item], what: str, total: int | None = None) -> Iterator[_Item]:
    """The items, each counted as done once the next is asked for. With no `len`, give `total`."""
    if total is None:
        items = items if isinstance(items, Sized) else list(items)
        total = len(items)
    with tally(total, what) as advance:
        for item in items:
            yield item
            advance(1)


@contextmanager
def _heartbeat() -> Iterator[None]:
    current = _HEARTBEAT.get()
    if (current and not current.ended.is_set()) or not (interval := _interval()):
        yield
        return
    heartbeat = _Heartbeat(interval)
    # Prefect's log handler finds its server in the context.
    thread = threading.Thread(target=copy_context().run, args=[heartbeat.beat], daemon=True)
    token = _HEARTBEAT.set(heartbeat)
    thread.start()
    try:
        yield
    finally:
        heartbeat.ended.set()
        _HEARTBEAT.reset(token)
        thread.join()


@contextmanager
def _shown(part: _Part) -> Iterator[None]:
    parts = heartbeat.parts if (heartbeat := _HEARTBEAT.get()) else []
    parts.append(part)
    _IN_HAND.append(part)
    try:
        _tell_watchers()
        yield
    finally:
        parts.remove(part)
        _IN_HAND.remove(part)
        _tell_watchers()


def _tell_watchers() -> None:
    for show in _WATCHERS:
        show(_in_words(_IN_HAND))


def _in_words(parts: list[_Part]) -> str:
    return "; ".join(dict.fromkeys(str(part) for part in parts.copy() if part.total != 1))


def _interval() -> float:
    text = os.environ.get(_INTERVAL_VARIABLE) or "10"
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 <= seconds <= 86_400:
        raise SettingsError(
            f'{_INTERVAL_VARIABLE} is "{text}". Give seconds up to 86400, or 0 for no progress.'
        )
    return seconds


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:,.1f} h"
