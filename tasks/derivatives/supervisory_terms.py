"""The size and direction that SA-CCR gives each trade."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from ...core.choices.derivatives import OPTIONS, Product
from ...core.errors import DataError
from ...core.rules.counterparty import SaCcrRules
from ...models.capital.sa_ccr import option_delta, supervisory_duration, tranche_delta
from ..engine.stage import Inputs
from .hedging_sets import FX, RATES

# Wide enough for rounded notionals, and narrow enough to show a strike quoted the other way up.
_STRIKE_TOLERANCE = 0.01


def with_supervisory_terms(trades: pd.DataFrame, inputs: Inputs, rules: SaCcrRules) -> pd.DataFrame:
    """`classified` trades with their parameters, adjusted notional and delta.

    `notional` becomes an amount in base currency.
    """
    parameters = pd.DataFrame(asdict(rules.subclasses)).T
    trades = trades.join(parameters.rename(columns={"factor": "supervisory_factor"}), on="subclass")
    exercise = trades["exercise_years"].where(trades["product"] == Product.SWAPTION, 0)
    start = trades["start_years"].fillna(exercise).clip(lower=0)
    years = supervisory_duration(start.to_numpy(), trades["maturity_years"].to_numpy(), rules)
    duration = pd.Series(years, trades.index).where(trades["asset_class"].isin([RATES, "credit"]))
    notional = _base_notional(trades, inputs.settings.base_currency)
    return trades.assign(
        notional=notional,
        start_years=start,
        supervisory_duration=duration,
        adjusted_notional=notional * duration.fillna(1),
        delta=trades["sign"] * _bought_delta(trades, inputs, rules),
    )


def _base_notional(trades: pd.DataFrame, base: str) -> pd.Series:
    """Of an FX trade, the foreign leg; the larger if both are foreign."""
    own = trades["notional"] * trades["fx_rate"]
    other = trades["other_notional"] * trades["other_fx_rate"]
    foreign = np.fmax(
        own.mask(trades["currency"] == base), other.mask(trades["other_currency"] == base)
    )
    return own.mask(trades["asset_class"] == FX, foreign)


def _bought_delta(trades: pd.DataFrame, inputs: Inputs, rules: SaCcrRules) -> pd.Series:
    delta = pd.Series(np.where(trades["inverted"], -1.0, 1.0), trades.index)
    options = trades[trades["product"].isin(OPTIONS)]
    delta.loc[options.index] = _option_deltas(options, inputs)
    tranches = trades[trades["product"].isin([Product.TRANCHE, Product.KTH_TO_DEFAULT])]
    delta.loc[tranches.index] = tranche_delta(*_points(tranches, inputs), rules)
    return delta


def _option_deltas(options: pd.DataFrame, inputs: Inputs) -> np.ndarray:
    """A call on the second currency of a pair is a put on the first, at the inverse strike."""
    _require_strikes_as_exchanged(options[options["product"] == Product.FX_OPTION])
    shifts = options["currency"].map(inputs.settings.sa_ccr.rate_shifts).astype(float)
    shift = shifts.where(options["product"] == Product.SWAPTION).fillna(0)
    price, strike = options["underlying_price"] + shift, options["strike"] + shift
    if len(unfit := options[(price <= 0) | (strike <= 0)]):
        trade = unfit.iloc[0]
        least = min(trade["underlying_price"], trade["strike"])
        remedy = f"Set rate_shifts.{trade['currency']} above {abs(least):g} under [sa_ccr]."
        raise DataError(
            f"trades: {trade['trade_id']} has underlying_price {trade['underlying_price']:g} and "
            f"strike {trade['strike']:g}, but its delta needs both above 0. "
            + (remedy if trade["product"] == Product.SWAPTION else "Correct them.")
        )
    inverted = options["inverted"].to_numpy()
    return option_delta(
        (options["option_type"] == "call").to_numpy() != inverted,
        np.where(inverted, 1 / price, price),
        np.where(inverted, 1 / strike, strike),
        options["exercise_years"].to_numpy(),
        options["volatility"].to_numpy(),
    )


def _require_strikes_as_exchanged(options: pd.DataFrame) -> None:
    exchanged = options["other_notional"] / options["notional"]
    if len(unfit := options[(options["strike"] / exchanged - 1).abs() > _STRIKE_TOLERANCE]):
        trade = unfit.iloc[0]
        raise DataError(
            f"trades: {trade['trade_id']} has strike {trade['strike']:g}, but its notionals are "
            f"exchanged at {exchanged[unfit.index[0]]:g}. Give strike and underlying_price in "
            f"{trade['other_currency']} for one {trade['currency']}."
        )


def _points(trades: pd.DataFrame, inputs: Inputs) -> tuple[np.ndarray, np.ndarray]:
    """The k-th default of m names is the tranche from (k - 1) / m to k / m."""
    names = trades["basket_id"].map(inputs["baskets"]["basket_id"].value_counts()).astype(float)
    kth = trades["kth"].where(trades["product"] == Product.KTH_TO_DEFAULT)
    if len(unfit := trades[kth > names]):
        trade = unfit.iloc[0]
        raise DataError(
            f"trades: kth is {trade['kth']:g} for {trade['trade_id']}, but {trade['basket_id']} "
            f"has {names[unfit.index[0]]:g} names. Correct it, or deliver the rest in baskets."
        )
    return (
        ((kth - 1) / names).fillna(trades["attachment"]).to_numpy(),
        (kth / names).fillna(trades["detachment"]).to_numpy(),
    )
