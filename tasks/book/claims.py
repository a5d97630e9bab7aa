"""All that the obligors owe: their exposures, and then their derivatives."""

import pandas as pd

from ..engine.stage import Inputs
from .feeds.exposures import SEGMENTS
from .tables.exposures import MEASURED

_MEASURED = [column.name for column in (*MEASURED, SEGMENTS)]


def all_claims(inputs: Inputs, *columns: str) -> pd.DataFrame:
    """The rows of `book` and of `derivative_exposures`: these columns, or the published ones."""
    return with_derivatives(
        inputs["book"][list(columns or _MEASURED)], inputs["derivative_exposures"]
    )


def with_derivatives(loans: pd.DataFrame, derivatives: pd.DataFrame) -> pd.DataFrame:
    """The loans, and then the rows of `derivative_exposures` in the same columns."""
    if derivatives.empty:
        return loans
    shared = derivatives[loans.columns.intersection(derivatives.columns)]
    return pd.concat([loans, shared], ignore_index=True)
