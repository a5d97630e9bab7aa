"""Spells the numbers among a scorecard's characteristics plainly, whatever the file's style."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.columns import Column, Kind
from .context import Context
from .conventions import decimal_mark
from .distinct import Distinct, distinct_texts
from .grid import Mask, end_to_end, in_columns
from .mapping import Mapped
from .numbers import AMBIGUOUS, PLAIN, Spellings
from .words import missing_value

_POOL = " pool"
"""No segment has a space in its name."""


def with_plain_numbers(others: Mapped, context: Context) -> pd.DataFrame:
    """Each column that holds nothing but numbers, spelt as 1234.5. The others stay as they are."""
    text = others.text
    if text.empty:
        return text
    is_plain, may_be_numbers = _sorted_out(text, context)
    columns = [
        distinct_texts(Column(name, Kind.NUMBER, ""), others, context)
        for name in text.columns[may_be_numbers & ~is_plain]
    ]
    spellings = {
        distinct.column.name: spelt
        for distinct in columns
        for spelt in [Spellings(distinct.text)]
        if any(spelt.numbers(mark, Kind.NUMBER, None).notna().all() for mark in ".,")
    }
    # Columns that leave nothing to decide are read as one, since there may be thousands.
    pooled = replace(others, text=end_to_end(text.loc[:, is_plain]).to_frame(_POOL))
    pool = distinct_texts(Column(_POOL, Kind.NUMBER, ""), pooled, context)
    spellings[_POOL] = Spellings(pool.text)
    in_one = _spelt(pool, spellings[_POOL].numbers(".", Kind.NUMBER, None))
    plain = dict(in_columns(in_one, text.index, list(text.columns[is_plain])).items())
    for distinct in (c for c in columns if c.column.name in spellings):
        mark = decimal_mark(distinct, spellings, context)
        values = spellings[distinct.column.name].numbers(mark, Kind.NUMBER, None)
        if values.notna().all():
            plain[distinct.column.name] = _spelt(distinct, values)
    arrays = {name: (plain[name] if name in plain else text[name]).array for name in text.columns}
    return pd.DataFrame(arrays, text.index, copy=False)


def _sorted_out(text: pd.DataFrame, context: Context) -> tuple[Mask, Mask]:
    """Which columns hold plain numbers whose mark is certain, and which may hold numbers at all."""
    codes, uniques = pd.factorize(end_to_end(text))
    cells = pd.Series(uniques, dtype="str")
    present = ~missing_value(cells, context)

    def has(found: pd.Series) -> Mask:
        return np.asarray((found & present).to_numpy()[codes].reshape(-1, len(text)).any(axis=1))

    pointed = cells.str.contains(".", regex=False)
    shows_point = has(pointed & ~cells.str.fullmatch(AMBIGUOUS)) & (context.source.decimal != ",")
    is_aliased = text.columns.isin(list(context.source.aliases))
    is_plain = ~has(~cells.str.fullmatch(PLAIN) | (cells.str.len() > 100))
    is_plain &= (shows_point | ~has(pointed)) & ~is_aliased
    return is_plain, is_aliased | ~has(~cells.str.contains("[0-9\uff10-\uff19]"))


def _spelt(distinct: Distinct, values: pd.Series) -> pd.Series:
    return distinct.spread(values.astype("str").str.removesuffix(".0")).fillna("")
