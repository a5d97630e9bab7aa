"""Swaps and forwards as the cash flows of their legs."""

from dataclasses import fields

import numpy as np
import pandas as pd

from ...core.choices.derivatives import SIMULATED, Product
from ...models.counterparty import Legs
from ..engine.stage import Inputs
from ..shared.market_curves import BASIS_POINT


def lacking_curve(trades: pd.DataFrame, inputs: Inputs) -> pd.Series:
    """For each swap or forward among `booked_trades`: a currency of its own that has no curve."""
    known, product = inputs["discount_curves"]["currency"].unique(), trades["product"]
    first, other = trades["currency"], trades["other_currency"]
    other = other.where(product != Product.INTEREST_RATE_SWAP)
    lacking = first.mask(first.isin(known)).fillna(other.mask(other.isin(known)))
    return lacking.where(product.isin(SIMULATED))


def legs_of(trades: pd.DataFrame, currencies: pd.Index) -> Legs:
    """Two for each swap or forward. Trades and currencies are numbered by position."""
    is_swap = trades["product"] == Product.INTEREST_RATE_SWAP
    is_forward = trades["product"] == Product.FX_FORWARD

    def leg(prefix: str, sign: int) -> pd.DataFrame:
        terms = ("currency", "notional", "fixed_rate", "spread_bp", "last_fixing")
        own = pd.DataFrame(
            {term: trades[term].where(is_swap, trades[prefix + term]) for term in terms}
        )
        # Whoever pays fixed on an interest rate swap receives its first leg, which floats.
        fixed_rate = own["fixed_rate"].mask(is_swap & (sign > 0)).mask(is_forward, 0.0)
        floats = fixed_rate.isna()
        frequency = trades["floating_frequency"].fillna(4)
        return own.assign(
            trade=np.arange(len(trades)),
            currency=currencies.get_indexer(pd.Index(own["currency"])),
            notional=sign * trades["sign"] * own["notional"],
            start=trades["start_date"].mask(is_forward),
            maturity=trades["maturity_date"],
            frequency=frequency.where(floats, trades["fixed_frequency"].fillna(1)).astype("int64"),
            rate=fixed_rate.fillna(own["spread_bp"].fillna(0) * BASIS_POINT),
            floats=floats,
            exchanged=~is_swap,
        )

    both = pd.concat([leg("", 1), leg("other_", -1)])
    types = {"start": "datetime64[D]", "maturity": "datetime64[D]"}
    return Legs(*(both[each.name].to_numpy(types.get(each.name)) for each in fields(Legs)))
