"""All that the obligors owe: their exposures, and then their derivatives."""

import pandas as pd

from ..core.frames import Frames
from .stage import Inputs


def all_claims(inputs: Inputs | Frames, *columns: str) -> pd.DataFrame:
    """The rows of `exposure_risk` and of `derivative_exposures`: these columns, or the former's."""
    loans, derivatives = inputs["exposure_risk"], inputs["derivative_exposures"]
    loans = loans[list(columns)] if columns else loans
    if derivatives.empty:
        return loans
    shared = derivatives[loans.columns.intersection(derivatives.columns)]
    return pd.concat([loans, shared], ignore_index=True)
