"""The values and risks of credit default swaps, indexes, tranches and k-th to default swaps."""

import pandas as pd

from ....core.choices.derivatives import CREDIT, Product
from ....core.frames import Frames, is_among
from ...book.trades import TRADE_FEEDS, booked_trades
from ...engine.rows import gathered
from ...engine.stage import Inputs, Skip, fallbacks, stage
from ..basket_swaps import on_baskets
from ..credit_market import CREDIT_MARKET_USES, CreditMarket
from ..credit_swaps import name_by_name
from ..market_curves import DEFAULTED


@stage(
    needs=("trades",),
    uses=(*TRADE_FEEDS[1:], *CREDIT_MARKET_USES, "base_correlations"),
    writes=("credit_derivatives", "jumps_to_default", "trade_values", "fallbacks"),
    settings=("instruments", "market", "ratings.scale"),
    dated=True,
)
def credit_derivatives(inputs: Inputs) -> Frames:
    """Value each credit derivative, with its par spread, sensitivity and jumps to default."""
    trades = booked_trades(inputs)
    trades = trades[trades["product"].isin(CREDIT)]
    if trades.empty:
        raise Skip("no trade is a credit derivative")
    single = trades["product"] == Product.CDS
    trades = trades.assign(
        reference_id=trades["reference_id"].where(single),
        basket_id=trades["basket_id"].mask(single),
    )
    members = inputs["baskets"][is_among(inputs["baskets"]["basket_id"], trades["basket_id"])]
    market = CreditMarket.of(
        pd.concat([trades["reference_id"][single], members["obligor_id"]]), inputs
    )
    linear = single | (trades["product"] == Product.INDEX_CDS)
    tables = gathered(
        [
            ("fallbacks", market.notes),
            *name_by_name(trades[linear], market, inputs),
            *on_baskets(trades[~linear], market, inputs),
        ]
    )
    jumps, priced = tables["jumps_to_default"], tables["credit_derivatives"]
    largest = jumps.loc[jumps["jump_to_default"].abs().groupby(jumps["instrument_id"]).idxmax()]
    priced = priced.join(largest.set_index("instrument_id")["jump_to_default"], on="trade_id")
    notes = pd.concat([tables.get("fallbacks"), _defaults_note(priced, jumps, inputs)])
    return {
        "credit_derivatives": priced,
        "jumps_to_default": jumps,
        "trade_values": priced,
        "fallbacks": notes.drop_duplicates(["setting", "subject", "treatment"]),
    }


def _defaults_note(priced: pd.DataFrame, jumps: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    struck = jumps["instrument_id"][jumps["curve_source"] == DEFAULTED]
    trades = priced[is_among(priced["trade_id"], struck)]
    treatment = (
        "A name in it is in default, and is taken as yet to be settled at a recovery of "
        f"{inputs.settings.market.recovery:g}. The effect is the payment due."
    )
    return fallbacks("market.recovery", trades["trade_id"], treatment, trades["payment_due"])
