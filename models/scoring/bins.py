"""Cutting a characteristic into bins. Outcomes play no part, so later intervals stay honest."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints
from .special_codes import far_nines, find_codes

UNSEEN = -1
_MISSING, _OTHER = "(missing)", "(other)"
_WRITTEN_NUMBER = "[-+\u2212(]?[$€£¥]? ?[0-9][0-9.,' \u00a0\u202f]*[%$€£)-]?"


@dataclass(frozen=True, eq=False)
class Bins:
    """Ranges of numbers first, then a bin for each common text, then one for the rare texts."""

    edges: Floats
    """From -inf to inf; a range includes its upper edge. Empty if there are no ranges."""
    common: tuple[str, ...]
    pools_rare: bool
    codes: tuple[float, ...] = ()
    """The numbers that count as texts."""
    span: tuple[float, float] | None = None
    """The least and greatest of the other numbers. A run of nines far from them is a code too."""

    @classmethod
    def of(
        cls,
        values: pd.Series,
        most_ranges: int,
        fewest_cases: int,
        codes: Sequence[float] | None = None,
    ) -> Self:
        """Ranges with about equal counts if most values are numbers. Missing is a text.

        So is each of `codes`. If they are None, those that are plain to see are found.
        """
        texts, numbers = _read(values)
        edges, span, special = np.zeros(0), None, tuple(codes or ())
        if np.isfinite(numbers).sum() >= max(values.notna().sum() / 2, 1):
            if codes is None:
                special = tuple(find_codes(numbers[np.isfinite(numbers)]).tolist())
            texts, numbers = _read(values, special)
            if len(ordered := np.sort(numbers[np.isfinite(numbers)])):
                edges = _edges(ordered, most_ranges, fewest_cases)
                span = (ordered[0], ordered[-1]) if codes is None else None
            texts = texts[~np.isfinite(numbers)]
        else:
            texts, _ = _read(values, special)
        counts = texts.value_counts()
        common = counts >= fewest_cases
        return cls(edges, tuple(sorted(counts.index[common])), not common.all(), special, span)

    @property
    def labels(self) -> list[str]:
        ranges = [f"({low:.12g}, {high:.12g}]" for low, high in pairwise(self.edges)]
        return [*ranges, *self.common, *[_OTHER] * self.pools_rare]

    def locate(self, values: pd.Series) -> Ints:
        """Each value's bin. With no bin for rare texts, a new one is UNSEEN."""
        texts, numbers = _read(values, self.codes)
        if self.span:
            numbers = np.where(far_nines(numbers, *self.span), np.nan, numbers)
        ranges = max(len(self.edges) - 1, 0)
        position = pd.Index(self.common, dtype="str").get_indexer(pd.Index(texts))
        rare = ranges + len(self.common) if self.pools_rare else UNSEEN
        by_text = np.where(position >= 0, ranges + position, rare)
        in_range = np.isfinite(numbers) & (ranges > 0)
        return np.where(in_range, np.searchsorted(self.edges, numbers) - 1, by_text)


def unread_numbers(values: pd.Series) -> pd.Series:
    """The values, such as 0,45 or 1,200 or 5%, that look like numbers but are binned as texts."""
    texts, numbers = _read(values)
    texts = texts[np.isnan(numbers)]
    return texts[texts.str.fullmatch(_WRITTEN_NUMBER)]


def code_label(code: float) -> str:
    return f"{code + 0.0:.12g}"


def _read(values: pd.Series, codes: Sequence[float] = ()) -> tuple[pd.Series, Floats]:
    """Each value as a text, and as a number. A code is no number, and has one spelling."""
    texts = values.astype("str").fillna(_MISSING)
    position, distinct = pd.factorize(texts)
    numbers = pd.to_numeric(pd.Series(distinct), errors="coerce").to_numpy(float)[position]
    for code in codes:
        texts = texts.mask(numbers == code, code_label(code))
    return texts, np.where(np.isin(numbers, codes), np.nan, numbers)


def _edges(ordered: Floats, most_ranges: int, fewest_cases: int) -> Floats:
    """Each range takes its share of the cases that are left, so ties do not use up the ranges."""
    edges, taken = [-np.inf], 0
    for to_come in range(most_ranges, 1, -1):
        aim = min(taken + max((len(ordered) - taken) // to_come, fewest_cases), len(ordered))
        value = ordered[aim - 1]
        below, through = np.searchsorted(ordered, value), np.searchsorted(ordered, value, "right")
        # A run of ties goes to whichever side leaves the range nearer its share.
        end = int(
            below if below - taken >= fewest_cases and aim - below < through - aim else through
        )
        if len(ordered) - end < fewest_cases:
            break
        edges.append(ordered[end - 1])
        taken = end
    return np.append(edges, np.inf)
