"""The tables that the stages of one run have written so far."""

import sys
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import Self

import pandas as pd
import pyarrow as pa
from threadpoolctl import ThreadpoolController

from ..core.frames import Frames, empty_frame, to_arrow, to_frame
from ..core.settings import Settings
from ..core.tables import all_tables
from .stage import Skip, Stage


class Results:
    def __init__(self, feeds: Frames) -> None:
        self._feeds = feeds
        self._parts: dict[str, list[pa.Table]] = defaultdict(list)
        self._sorted: dict[str, pa.Table] = {}

    def run(self, stage: Stage, as_of: date, settings: Settings) -> list[str]:
        """The names of the tables that it wrote to. Raises `Skip` if it has nothing to do."""
        if reason := stage.unless(settings):
            raise Skip(reason)
        frames = {name: self._feeds[name] for name in stage.reads if name in self._feeds}
        frames |= {name: to_frame(self._table(name)) for name in stage.reads if name in self._parts}
        if reason := stage.reason_to_skip(settings, frames):
            raise Skip(reason)
        # A threaded matrix product adds in an order that depends on the number of threads.
        with _thread_pools(len(sys.modules)).limit(limits=1, user_api="blas"):
            written = stage(as_of, settings, frames)
        for name, frame in written.items():
            self._parts[name].append(to_arrow(frame, all_tables()[name].columns))
            self._sorted.pop(name, None)
        return list(written)

    def frame(self, name: str) -> pd.DataFrame:
        """Empty if no stage has written to it."""
        if name not in self._parts:
            return empty_frame(all_tables()[name].columns)
        return to_frame(self._table(name))

    def run_all(self, stages: Iterable[Stage], as_of: date, settings: Settings) -> Self:
        for stage in stages:
            with suppress(Skip):
                self.run(stage, as_of, settings)
        return self

    def tables(self) -> dict[str, pa.Table]:
        return {name: self._table(name) for name in sorted(self._parts)}

    def _table(self, name: str) -> pa.Table:
        if name not in self._sorted:
            self._sorted[name] = in_key_order(name, pa.concat_tables(self._parts[name]))
            self._parts[name] = [self._sorted[name]]
        return self._sorted[name]


@lru_cache(maxsize=1)
def _thread_pools(modules_imported: int) -> ThreadpoolController:
    """Finding the loaded libraries is slow, and only an import can add to them."""
    return ThreadpoolController()


def in_key_order(name: str, table: pa.Table) -> pa.Table:
    key = all_tables()[name].key
    return table.sort_by([(column, "ascending") for column in key]) if key else table
