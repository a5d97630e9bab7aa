"""The rows of a feed or a table, which are loaded and hashed only when they are asked for."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from ...core.columns import Column
from ...core.frames import compute, to_arrow, view_of
from ...store.content import content_hash
from .spill import Spilled


class Content:
    def __init__(self, size: int, load: Callable[[], pa.Table], digest: str | None = None) -> None:
        self.size = size
        self._load: Callable[[], pa.Table] | None = load
        self._held: Spilled | None = None
        self._digest = digest

    @classmethod
    def of(cls, table: pa.Table) -> "Content":
        """A large table goes to disk at once."""
        content = cls(table.num_rows, lambda: table)
        content.table()
        return content

    @property
    def digest(self) -> str:
        self._digest = self._digest or content_hash(self.table())
        return self._digest

    @property
    def is_on_disk(self) -> bool:
        return self._held is not None and self._held.is_on_disk

    def table(self) -> pa.Table:
        if self._held is None:
            assert self._load is not None
            self._held, self._load = Spilled(self._load()), None
        return self._held.read()

    def frame(self) -> pd.DataFrame:
        return view_of(self.table())


class FeedContent(Content):
    """A feed stays the frame that the quality gate accepted."""

    def __init__(self, frame: pd.DataFrame, columns: Sequence[Column]) -> None:
        super().__init__(len(frame), self.table)
        self._frame, self._columns, self._load = frame, columns, None

    def table(self) -> pa.Table:
        return to_arrow(self._frame, self._columns)

    def frame(self) -> pd.DataFrame:
        return self._frame.copy(deep=False)


class MergedContent(Content):
    """One table from what several stages wrote to it."""

    def __init__(self, parts: Sequence[Content], key: Sequence[str]) -> None:
        self.parts = list(parts)
        self._part_of_row = part_of_row = np.empty(sum(part.size for part in parts), np.int16)

        def load() -> pa.Table:
            table = pa.concat_tables(part.table() for part in parts)
            order = _key_order(table, key)
            part_of_row[:] = np.arange(len(parts)).repeat([part.size for part in parts])[order]
            return table.take(order)

        super().__init__(len(part_of_row), load)

    def is_from(self, part: Content) -> NDArray[np.bool_]:
        """For each row."""
        self.table()
        return self._part_of_row == self.parts.index(part)


def in_key_order(table: pa.Table, key: Sequence[str]) -> pa.Table:
    order = _key_order(table, key)
    return table if (np.diff(order) == 1).all() else table.take(order)


def _key_order(table: pa.Table, key: Sequence[str]) -> NDArray[np.int64]:
    """Rows with equal keys keep their order."""
    if not key:
        return np.arange(table.num_rows)
    order = compute.sort_indices(table, [(column, "ascending") for column in key])
    return order.to_numpy().astype(np.int64)
