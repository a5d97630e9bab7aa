"""The tables that the stages of one run have written so far."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
from threadpoolctl import ThreadpoolController

from ..core.frames import Frames, compute, empty_frame, to_arrow, to_frame, view_of
from ..core.memory import give_back_memory
from ..core.settings import Settings
from ..core.tables import all_tables
from .spill import Spilled
from .stage import Skip, Stage


class Results(Mapping[str, pa.Table]):
    """By name, each in order of its key."""

    def __init__(self, feeds: Frames) -> None:
        self._feeds = feeds
        self._parts: dict[str, list[Spilled]] = {}

    def __getitem__(self, name: str) -> pa.Table:
        if len(parts := self._parts[name]) > 1:
            parts[:] = [Spilled(in_key_order(name, pa.concat_tables(p.read() for p in parts)))]
        return parts[0].read()

    def __contains__(self, name: object) -> bool:
        return name in self._parts

    def __iter__(self) -> Iterator[str]:
        return iter(sorted(self._parts))

    def __len__(self) -> int:
        return len(self._parts)

    def run(self, stage: Stage, as_of: date, settings: Settings) -> list[str]:
        """The names of the tables that it wrote to. Raises `Skip` if it has nothing to do."""
        if reason := stage.unless(settings):
            raise Skip(reason)
        if any(part.is_on_disk for parts in self._parts.values() for part in parts):
            give_back_memory()
        frames = {name: self._feeds[name] for name in stage.reads if name in self._feeds}
        frames |= {name: view_of(self[name]) for name in stage.reads if name in self}
        if reason := stage.reason_to_skip(settings, frames):
            raise Skip(reason)
        # A threaded matrix product adds in an order that depends on the number of threads.
        with _thread_pools(len(sys.modules)).limit(limits=1, user_api="blas"):
            written = dict(stage(as_of, settings, frames))
        for name in (names := list(written)):
            table = in_key_order(name, to_arrow(written.pop(name), all_tables()[name].columns))
            self._parts.setdefault(name, []).append(Spilled(table))
        return names

    def frame(self, name: str) -> pd.DataFrame:
        """Empty if no stage has written to it."""
        if name not in self._parts:
            return empty_frame(all_tables()[name].columns)
        return to_frame(self[name])

    def run_all(self, stages: Iterable[Stage], as_of: date, settings: Settings) -> Self:
        for stage in stages:
            with suppress(Skip):
                self.run(stage, as_of, settings)
        return self


@lru_cache(maxsize=1)
def _thread_pools(modules_imported: int) -> ThreadpoolController:
    """Finding the loaded libraries is slow, and only an import can add to them."""
    return ThreadpoolController()


def in_key_order(name: str, table: pa.Table) -> pa.Table:
    if not (key := all_tables()[name].key):
        return table
    order = compute.sort_indices(table, [(column, "ascending") for column in key])
    return table if (np.diff(order.to_numpy()) == 1).all() else table.take(order)
