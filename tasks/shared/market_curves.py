"""Curves from the rows of published tables."""

import pandas as pd

from ...core.day_count import years_between
from ...core.settings import Settings
from ...models.curves import DiscountCurve, SurvivalCurves
from ..engine.stage import Inputs, fallbacks

BASIS_POINT = 1e-4
FACE = 100
"""The face value for which a bond's price is quoted."""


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


def with_bond_terms(prices: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Rows of `bond_prices` with their gaps filled, and with `tenor_years`."""
    market = settings.market
    usual = {"currency": settings.base_currency, "frequency": market.bond_frequency}
    bonds = prices.fillna(usual | {"recovery": market.recovery})
    return bonds.assign(tenor_years=years_between(bonds["date"], bonds["maturity_date"]))
