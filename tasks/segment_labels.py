"""The columns of an exposures file that were kept as segments."""

import json
from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..core.errors import LossbookError


def segment_columns(rows: pd.DataFrame) -> pd.DataFrame:
    """A column of text for each segment, with the index of `rows`."""
    position, distinct = _distinct_segments(rows)
    return distinct.take(position).set_axis(rows.index)


def segment_labels(
    book: pd.DataFrame, column: str, unknown: Callable[[list[str]], LossbookError]
) -> pd.Series:
    """Each row's text in one segment. `unknown` makes the error from the segments there are."""
    position, own = _distinct_segments(book)
    if column not in own:
        raise unknown(list(own.columns))
    return own[column].astype("str").take(position)


def _distinct_segments(rows: pd.DataFrame) -> tuple[NDArray[np.intp], pd.DataFrame]:
    position, texts = pd.factorize(rows["segments"].fillna("{}"))
    return position, pd.DataFrame(json.loads(f"[{','.join(texts)}]"), range(len(texts)))
