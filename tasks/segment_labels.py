"""The columns of an exposures file that were kept as segments."""

import json
from collections.abc import Callable

import pandas as pd

from ..core.errors import LossbookError


def segment_labels(
    book: pd.DataFrame, column: str, unknown: Callable[[list[str]], LossbookError]
) -> pd.Series:
    """Each row's text in one segment. `unknown` makes the error from the segments there are."""
    position, texts = pd.factorize(book["segments"].fillna("{}"))
    own = pd.DataFrame.from_records(json.loads(f"[{','.join(texts)}]"))
    if column not in own:
        raise unknown(list(own.columns))
    return own[column].astype("str").take(position)
