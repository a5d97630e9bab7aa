"""Keeps a run's memory and its start-up small."""

import ctypes
import gc
import sys
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module


def import_for_good(modules: Iterable[str]) -> None:
    """Imports make millions of objects and free none, so the collector need never look at them."""
    if not (modules := [name for name in modules if name not in sys.modules]):
        return
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        for module in modules:
            import_module(module)
        gc.freeze()
    finally:
        if was_enabled:
            gc.enable()


def give_back_memory() -> None:
    """Arrow's and glibc's allocators each keep what they have freed, where the other needs it."""
    import pyarrow as pa

    pa.default_memory_pool().release_unused()
    with suppress(AttributeError, OSError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)
