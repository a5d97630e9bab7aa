"""The segment by which an exposure finds an estimate made from past loans."""

import pandas as pd


def segment_of(rows: pd.DataFrame, column: str) -> pd.Series:
    """Rows that give no value make a segment of their own."""
    values = rows[column].fillna("unspecified")
    return values.mask(values == "senior_unsecured", "senior") if column == "seniority" else values
