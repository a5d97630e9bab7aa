"""Agencies' symbols for structured finance, as rows of the rules' tables."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from ...core.choices.ratings import DEFAULT_SYMBOLS
from ...core.errors import DataError
from ...models.arrays import Ints
from ...models.capital.lookups import UNRATED
from ...models.ratings.symbols import CCC, WITHDRAWAL_SYMBOLS, notch_of, tidy

_CCC_ROW, _LAST_ROW, _LAST_STEP = 16, 17, 3


def long_term_notches(symbols: pd.Series) -> Ints:
    def row(symbol: str) -> int | None:
        if (notch := notch_of(symbol)) is None:
            return _LAST_ROW if symbol in DEFAULT_SYMBOLS else None
        if notch.family >= CCC:
            return _CCC_ROW if notch.family == CCC else _LAST_ROW
        return max(3 * notch.family - 1 + notch.step, 0)

    return _read(symbols, row)


def short_term_steps(symbols: pd.Series) -> Ints:
    def step(symbol: str) -> int | None:
        if match := re.fullmatch(r"[APF]-?([123])\+?", symbol):
            return int(match[1]) - 1
        return _LAST_STEP if symbol in ("B", "C", "NP", *DEFAULT_SYMBOLS) else None

    return _read(symbols, step)


def _read(symbols: pd.Series, position: Callable[[str], int | None]) -> Ints:
    positions = {}
    for written in symbols.dropna().unique():
        symbol = re.sub(r"\(?SF\)?$", "", tidy(written))
        positions[written] = UNRATED if symbol in WITHDRAWAL_SYMBOLS else position(symbol)
        if positions[written] is None:
            raise DataError(
                f"tranches: {symbols.name} is {written}, which is no agency's symbol. Say what it "
                f"stands for with aliases.{symbols.name} under [feeds.tranches]."
            )
    return np.asarray(symbols.map(positions).astype(float).fillna(UNRATED), np.int64)
