"""The bonds as they are valued: the feed's rows joined to their exposures, with gaps filled."""

import numpy as np
import pandas as pd

from ...core.day_count import years_between
from ...models.arrays import Floats
from ...models.curves import DiscountCurve
from ...models.instruments import Bonds
from ..engine.stage import Inputs, fallbacks


def held_bonds(inputs: Inputs) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The bonds that can be valued, with `face` in base currency, and rows of `fallbacks`."""
    today = pd.Timestamp(inputs.as_of)
    terms = ["obligor_id", "drawn", "coupon", "maturity_date", "amortisation", "seniority", "lgd"]
    book = inputs["book"][["exposure_id", "currency", "fx_rate", *terms]]
    bonds = inputs["bonds"].merge(book, on="exposure_id")
    call = bonds["call_date"].where(bonds["call_date"] > today)
    repaid = call.where(~(bonds["maturity_date"] <= call)).fillna(bonds["maturity_date"])
    bonds = bonds.assign(
        product=np.where(bonds["loss_absorption"].isna(), "bond", "contingent_convertible"),
        face=(bonds["face"] * bonds["fx_rate"]).fillna(bonds["drawn"]),
        frequency=bonds["frequency"].fillna(inputs.settings.market.bond_frequency),
        maturity_years=years_between(today, repaid),
    )
    reasons = {
        "its exposure has no coupon. Give one, or 0 if it pays none.": bonds["coupon"].isna(),
        "its coupon is negative.": bonds["coupon"] < 0,
        "it has no maturity_date, and no call_date still to come.": repaid.isna(),
        "it has matured.": repaid <= today,
        "only a bullet is valued, and its exposure amortises.": bonds["amortisation"] != "bullet",
    }
    why = pd.Series(np.select(list(reasons.values()), list(reasons), ""), bonds.index, dtype="str")
    kept = why == ""
    return bonds[kept], fallbacks(
        "feeds.bonds", bonds["exposure_id"][~kept], "Left out: " + why[~kept]
    )


def with_recoveries(bonds: pd.DataFrame, of_curves: Floats) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The bonds, each with a recovery in default, and rows of `fallbacks`."""
    # A quote's recovery is that of senior debt, which is too kind to what ranks below it.
    junior, lacking = bonds["seniority"] == "subordinated", bonds["recovery"].isna()
    assumed = np.where(junior, np.minimum(of_curves, 1 - bonds["lgd"]), of_curves)
    assumed = pd.Series(assumed, bonds.index).where(bonds["loss_absorption"].isna(), 0)
    treatment = "It gives no recovery in default. The effect is the one that it takes."
    notes = fallbacks("feeds.bonds", bonds["exposure_id"][lacking], treatment, assumed[lacking])
    return bonds.fillna({"recovery": assumed}), notes


def as_bonds(rows: pd.DataFrame, recovery: pd.Series, discount: DiscountCurve) -> Bonds:
    years, coupons, frequency = rows[["maturity_years", "coupon", "frequency"]].to_numpy(float).T
    return Bonds(years, coupons, frequency, recovery.to_numpy(), discount)
