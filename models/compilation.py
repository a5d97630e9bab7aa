"""Compiles kernels, and says so while it lasts: a first run spends many seconds on it."""

import threading
from contextlib import ExitStack
from functools import partial
from typing import Any, cast

from numba import njit
from numba.core import event

from ..core.progress import noting

# A kernel that held the GIL would silence the log of progress.
kernel: Any = partial(cast(Any, njit), cache=True, nogil=True)


class _Compilations(event.Listener, threading.local):
    def __init__(self) -> None:
        self._open: list[ExitStack] = []

    def on_start(self, event: event.Event) -> None:
        self._open.append(stack := ExitStack())
        stack.enter_context(noting("compiling with Numba, on first use only"))

    def on_end(self, event: event.Event) -> None:
        if self._open:
            self._open.pop().close()


event.register("numba:compile", _Compilations())
