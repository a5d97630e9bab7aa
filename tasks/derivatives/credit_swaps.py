"""Rows for swaps on single names and indexes, and the figures that all credit swaps share."""

import numpy as np
import pandas as pd

from ...models.arrays import Floats
from ...models.curves import SurvivalCurves
from ...models.instruments import SwapLegs, Swaps
from ..book.trades import single_name_legs
from ..engine.rows import Rows
from ..engine.stage import Inputs
from ..shared.market_curves import BASIS_POINT, discount_curve
from .credit_market import CreditMarket, trade_date


def swap_figures(trades: pd.DataFrame, legs: SwapLegs, wider: SwapLegs) -> pd.DataFrame:
    """Rows of `credit_derivatives` but for the jump to default, from one element a trade."""
    notional, spread = trades["notional"] * trades["fx_rate"], _spreads(trades)
    held = trades["sign"] * notional
    return trades.assign(
        notional=notional,
        value=held * legs.value(spread),
        clean_value=held * legs.clean_value(spread),
        protection_leg=notional * legs.protection,
        payment_due=notional * legs.due,
        risky_annuity=legs.annuity,
        par_spread_bp=legs.par_spread / BASIS_POINT,
        spread_sensitivity=held * (wider.value(spread) - legs.value(spread)),
    )


def name_by_name(trades: pd.DataFrame, market: CreditMarket, inputs: Inputs) -> Rows:
    """CDS and indexes. An index is worth the sum of its names."""
    for currency, rows in trades.groupby("currency"):
        discount, assumed = discount_curve(inputs, str(currency))
        yield "fallbacks", assumed
        swaps = Swaps.of(rows["maturity_years"], discount, rows["start_years"], trade_date(inputs))
        yield from _one_currency(rows, swaps, market, inputs)


def _one_currency(trades: pd.DataFrame, swaps: Swaps, market: CreditMarket, inputs: Inputs) -> Rows:
    parts = single_name_legs(trades, inputs)
    names = market.take(parts["reference_id"])
    trade = pd.Index(trades["trade_id"]).get_indexer(pd.Index(parts["trade_id"]))
    failed = SurvivalCurves.from_hazards(np.full(len(parts), np.inf))
    now, wider, after = (
        swaps.on_names(trade, curves, names.recovery)
        for curves in (names.curves, names.wider, failed)
    )
    weights = parts["notional"].to_numpy() / trades["notional"].to_numpy()[trade]

    def summed(legs: SwapLegs) -> SwapLegs:
        return SwapLegs(*(np.bincount(trade, weights * leg).astype(float) for leg in legs))

    yield "credit_derivatives", swap_figures(trades, summed(now), summed(wider))
    held = (parts["sign"] * parts["notional"] * parts["fx_rate"]).to_numpy()
    jumps = names.jumps(held * (now.value(_spreads(parts)) - after.value(_spreads(parts))))
    yield (
        "jumps_to_default",
        jumps.assign(product=parts["product"], instrument_id=parts["trade_id"]),
    )


def _spreads(trades: pd.DataFrame) -> Floats:
    return trades["spread_bp"].to_numpy() * BASIS_POINT
