"""Where a simulation runs: on this machine's threads, or on a Dask cluster."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from operator import call
from typing import Any

from ...core.errors import ServiceError
from ...core.settings.portfolio import Portfolio
from ...models.portfolio import Sampling

SAMPLING = ("seed", "scenarios", "precision", "importance_sampling")
"""The settings under `[portfolio]` that only choose the random numbers."""

_CONNECT_SECONDS = 30


@contextmanager
def sampling_for(settings: Portfolio) -> Iterator[Sampling]:
    """The settings as a `Sampling`, connected to their scheduler for as long as it is in use."""
    sampling = Sampling(
        settings.scenarios,
        settings.seed,
        settings.threads,
        settings.importance_sampling,
        settings.precision,
    )
    # A backfill's date that waited on its own cluster could hold the last free thread for ever.
    if settings.scheduler is None or _on_a_worker():
        yield sampling
        return
    with _connect(settings.scheduler) as client:
        yield replace(sampling, map=partial(_map_on, client))


def _on_a_worker() -> bool:
    from distributed import get_worker

    with suppress(ValueError):
        return get_worker() is not None
    return False


def _connect(address: str) -> Any:
    from distributed import Client

    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ServiceError(
            f"portfolio.scheduler is {address}, but no Dask scheduler answers there ({error}). "
            "Start one, or remove the setting to simulate on this machine."
        ) from error
    try:
        client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
    except TimeoutError as error:
        client.close()
        raise ServiceError(
            f"The Dask scheduler at {address} has no workers. Start some with "
            f"`dask worker {address}`, or remove portfolio.scheduler."
        ) from error
    return client


def _map_on(client: Any, work: Callable[[Any], Any], chunks: list[Any]) -> Iterator[Any]:
    """The work holds the book, so it travels once to each worker and not with every chunk."""
    (shared,) = client.scatter([work], broadcast=True, hash=False)
    futures = [client.submit(call, shared, chunk, pure=False) for chunk in chunks][::-1]
    while futures:
        yield futures.pop().result()
