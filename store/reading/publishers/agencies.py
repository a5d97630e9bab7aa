"""Transition matrices as rating agencies print them."""

import pandas as pd

from ..context import Context
from .doubts import doubt, readable


def check_matrix(_: pd.DataFrame, rows: pd.DataFrame, context: Context) -> None:
    """Most obligors keep their grade for a year, so a row's largest cell is on the diagonal."""
    rows = readable(rows)
    grades = rows[rows["to_rating"].isin(rows["from_rating"].unique())]
    grades = grades[grades["from_rating"].isin(grades["to_rating"].unique())]
    ordered = grades.sort_values("probability", kind="stable")
    largest = ordered.drop_duplicates(["_line", "from_rating"], keep="last")
    astray = largest[largest["from_rating"] != largest["to_rating"]]
    if 2 * len(astray) > len(largest):
        doubt(
            astray.sort_values("_line"),
            lambda row: (
                f"more of {row.from_rating} move to {row.to_rating} than keep their grade. The "
                "columns may have slipped, or the matrix may be for more than a year."
            ),
            context,
        )
