"""Work on several cores. Results come in order, so the number of threads changes no bit."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

from .progress import counting

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

# Unlike os.cpu_count, the affinity counts only the cores that the process may use.
CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_threads(
    work: Callable[[_Item], _Result],
    items: Iterable[_Item],
    threads: int = min(CORES, 4),
    what: str | None = None,
) -> Iterator[_Result]:
    """Like `map`. Each thread has working memory of its own, so by default there are few.

    With `what`, the items count as progress under that name.
    """
    items = list(items)
    with ThreadPoolExecutor(threads) as pool:
        context = copy_context()  # It says whose progress the work is part of.
        results = pool.map(lambda item: context.copy().run(work, item), items)
        yield from counting(results, what, len(items)) if what else results
