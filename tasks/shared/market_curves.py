"""Curves from the rows of published tables."""

import pandas as pd

from ...models.curves import DiscountCurve, SurvivalCurves
from ..engine.stage import Inputs, fallbacks

BASIS_POINT = 1e-4


def survival_curves(pieces: pd.DataFrame, subject: str) -> tuple[pd.Index, SurvivalCurves]:
    """The sorted values of the column `subject`, and the curve that each one's pieces make."""
    pieces = pieces.sort_values([subject, "end_years"])
    rows, subjects = pd.factorize(pieces[subject])
    ends, hazards = pieces["end_years"].to_numpy(), pieces["hazard"].to_numpy()
    return pd.Index(subjects), SurvivalCurves.from_pieces(rows, ends, hazards)


def discount_curves(inputs: Inputs) -> dict[str, DiscountCurve]:
    """Each currency's curve in `discount_curves`."""
    return {
        str(currency): DiscountCurve.from_zero_rates(points["tenor_years"], points["zero_rate"])
        for currency, points in inputs["discount_curves"].groupby("currency")
    }


def discount_curve(inputs: Inputs, currency: str) -> tuple[DiscountCurve, pd.DataFrame]:
    """A currency's curve, and a row of `fallbacks` if it has none."""
    curves, rate = discount_curves(inputs), inputs.settings.market.fallback_rate
    assumed = fallbacks(
        "market.fallback_rate",
        [] if currency in curves else [currency],
        "The currency has no yield curve, so this flat rate discounts.",
        rate,
    )
    return curves.get(currency, DiscountCurve.flat(rate)), assumed
