"""The trades as the stages take them."""

import pandas as pd

from ...core.choices.derivatives import Direction, Product
from ...core.day_count import years_between
from ...core.errors import DataError
from ...core.frames import is_among
from ..engine.stage import Inputs
from ..shared.currencies import base_rates

TRADE_FEEDS = ("trades", "netting_sets", "baskets", "fx_rates")


def booked_trades(inputs: Inputs) -> pd.DataFrame:
    """The rows of `trades`, with the counterparty's `obligor_id`, and these.

    `sign` is 1 for what is bought or pays fixed, else -1. `fx_rate` and `other_fx_rate` are base
    currency for one unit. `maturity_years` and `exercise_years` count from today, and so does
    `start_years`, which is negative or NaN for a trade that has begun.
    """
    trades, sets = inputs["trades"], inputs["netting_sets"].set_index("netting_set_id")
    _require_rows(trades, "netting_set_id", inputs, "netting_sets")
    _require_rows(trades, "basket_id", inputs, "baskets")
    currency = trades["currency"].fillna(inputs.settings.base_currency)
    long = trades["direction"].isin([Direction.BUY, Direction.PAY_FIXED])
    return trades.join(sets["obligor_id"], on="netting_set_id").assign(
        sign=2 * long - 1,
        currency=currency,
        fx_rate=base_rates(currency, inputs),
        other_fx_rate=base_rates(trades["other_currency"], inputs),
        **{
            f"{name}_years": years_between(inputs.as_of, trades[f"{name}_date"])
            for name in ("start", "maturity", "exercise")
        },
    )


def basket_names(inputs: Inputs) -> pd.DataFrame:
    """The rows of `baskets`, with weights that add up to 1 in each."""
    names = inputs["baskets"]
    weight = names["weight"].fillna(1)
    return names.assign(weight=weight / weight.groupby(names["basket_id"]).transform("sum"))


def single_name_legs(trades: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """A row for each CDS among `booked_trades`, and for each name of each index.

    `reference_id` is the name, and `notional` its part, still in the trade's currency.
    """
    names = basket_names(inputs).rename(columns={"obligor_id": "reference_id"})
    indexes = trades[trades["product"] == Product.INDEX_CDS].drop(columns="reference_id")
    legs = indexes.merge(names[["basket_id", "reference_id", "weight"]], on="basket_id")
    legs["notional"] *= legs.pop("weight")
    return pd.concat([trades[trades["product"] == Product.CDS], legs], ignore_index=True)


def sold_protection(trades: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """As `single_name_legs`. A k-th to default has its whole notional on each of its names."""
    sold = trades[trades["sign"] < 0]
    names = inputs["baskets"][["basket_id", "obligor_id"]].set_axis(
        ["basket_id", "reference_id"], axis="columns"
    )
    baskets = sold[sold["product"] == Product.KTH_TO_DEFAULT].drop(columns="reference_id")
    legs = [single_name_legs(sold, inputs), baskets.merge(names, on="basket_id")]
    return pd.concat(legs, ignore_index=True)


def owing_on_trades(inputs: Inputs) -> pd.Series:
    """The counterparties, and the names on which the bank has sold protection."""
    if inputs["trades"].empty:
        return inputs["trades"]["reference_id"]
    trades = booked_trades(inputs)
    sold = sold_protection(trades, inputs)
    _require_rows(sold.assign(obligor_id=sold["reference_id"]), "obligor_id", inputs, "obligors")
    return pd.concat([trades["obligor_id"], sold["reference_id"]])


def _require_rows(trades: pd.DataFrame, column: str, inputs: Inputs, feed: str) -> None:
    """The gate rejects a trade for a missing row, but not for a feed that is missing whole."""
    lost = trades[trades[column].notna() & ~is_among(trades[column], inputs[feed][column])]
    if len(lost):
        raise DataError(
            f"trades: {lost['trade_id'].iloc[0]} rests on {column} {lost[column].iloc[0]}, which "
            f"has no row in {feed}. Deliver it there."
        )
