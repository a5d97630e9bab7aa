"""Today's values of swaps and forwards, and how far delivered values are from the models'."""

import pandas as pd

from ....core.choices.derivatives import SIMULATED
from ....core.errors import DataError
from ....core.frames import Frames
from ....models.counterparty import cash_flows, present_values
from ...book.trades import TRADE_FEEDS, booked_trades
from ...engine.rows import Rows, gathered
from ...engine.stage import Inputs, Skip, fallbacks, stage
from ...shared.currencies import base_rates
from ...shared.market_curves import discount_curves
from ..legs import lacking_curve, legs_of


@stage(
    needs=("trades",),
    uses=(*TRADE_FEEDS[1:], "discount_curves"),
    writes=("trade_values", "fallbacks"),
    dated=True,
)
def swap_values(inputs: Inputs) -> Frames:
    """Value interest rate swaps, FX forwards and cross-currency swaps on today's curves."""
    trades = booked_trades(inputs)
    trades = trades[trades["product"].isin(SIMULATED)]
    if trades.empty:
        raise Skip("no trade is a swap or an FX forward")
    return gathered(_tables(trades.assign(lacking=lacking_curve(trades, inputs)), inputs))


def _tables(trades: pd.DataFrame, inputs: Inputs) -> Rows:
    unpriced, priced = trades[trades["lacking"].notna()], trades[trades["lacking"].isna()]
    if len(lost := unpriced[unpriced["market_value"].isna()]):
        raise DataError(
            f"trades: {lost['trade_id'].iloc[0]} pays in {lost['lacking'].iloc[0]}, which has no "
            "usable yield curve, so it cannot be valued. Deliver that curve in yield_curves, or "
            "the trade's market_value."
        )
    treatment = unpriced["lacking"] + " has no yield curve, so only its market_value is known."
    yield "fallbacks", fallbacks("feeds.yield_curves", unpriced["trade_id"], treatment)

    by_currency = discount_curves(inputs)
    currencies, curves = pd.Index(list(by_currency)), list(by_currency.values())
    flows, estimated = cash_flows(legs_of(priced, currencies), inputs.as_of, curves)
    prices = base_rates(currencies.to_series(), inputs).to_numpy()
    yield "trade_values", priced.assign(value=present_values(flows, curves, prices, len(priced)))
    treatment = "A running floating period has no last fixing, so it takes today's curve's rate."
    yield "fallbacks", fallbacks("feeds.trades", priced["trade_id"].iloc[estimated], treatment)


@stage(
    needs=("trade_values",),
    uses=TRADE_FEEDS,
    writes=("value_differences",),
    settings=("counterparty.value_tolerance",),
    dated=True,
)
def value_differences(inputs: Inputs) -> Frames:
    """Compare each delivered market value with the model's."""
    trades = booked_trades(inputs).set_index("trade_id")
    both = inputs["trade_values"].dropna(subset="market_value")
    difference = both["value"] - both["market_value"]
    notional = (trades["notional"] * trades["fx_rate"]).reindex(both["trade_id"])
    share = difference / notional.to_numpy()
    return {
        "value_differences": both.assign(
            difference=difference,
            share_of_notional=share,
            within_tolerance=share.abs() <= inputs.settings.counterparty.value_tolerance,
        )
    }
