"""Loans that can be worked on together, so that memory does not grow with the book."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Ints

# Small enough for a batch's months to stay in the processor's cache.
_YEARS_AT_ONCE = 8_000


def whole_years(years: Floats) -> Ints:
    """The number of years that each span reaches into; at least one."""
    return np.maximum(np.ceil(years), 1).astype(np.int64)


def batches(years: Floats) -> Iterator[tuple[Ints, int]]:
    """Positions, and the number of years that they all reach into."""
    lengths = whole_years(years)
    order = np.argsort(lengths, kind="stable")
    distinct, counts = np.unique(lengths, return_counts=True)
    for length, end, count in zip(distinct, np.cumsum(counts), counts, strict=True):
        size = max(_YEARS_AT_ONCE // length, 1)
        for start in range(end - count, end, size):
            yield order[start : min(start + size, end)], int(length)


def distinct_rows(*columns: Floats | Ints) -> tuple[Ints, Ints]:
    """One row of each kind, and the position of every row's kind among those."""
    order = np.lexsort(columns)
    is_new = np.ones(len(order), bool)
    is_new[1:] = np.any([np.diff(column[order]) != 0 for column in columns], axis=0)
    kind = np.empty(len(order), np.int64)
    kind[order] = np.cumsum(is_new) - 1
    return order[is_new], kind
