"""Rows for tranches and k-th to default swaps, whose values depend on correlation."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ...core.choices.derivatives import Product
from ...core.errors import DataError
from ...core.progress import counting
from ...models.instruments import (
    BaseCorrelations,
    Basket,
    BasketPrice,
    SwapLegs,
    Swaps,
    price_kth_to_default,
    price_tranche,
)
from ..book.trades import basket_names
from ..engine.rows import Rows
from ..engine.stage import Inputs, fallbacks
from ..shared.market_curves import BASIS_POINT, discount_curve
from .credit_market import CreditMarket, rounding_note, trade_date
from .credit_swaps import swap_figures

_CONTRACT = [
    *("basket_id", "product", "currency", "start_years", "maturity_years"),
    *("attachment", "detachment", "kth"),
]


def on_baskets(trades: pd.DataFrame, market: CreditMarket, inputs: Inputs) -> Rows:
    """Trades that differ only in size, side and premium share one recursion."""
    members = basket_names(inputs).groupby("basket_id")
    for _, rows in counting(list(trades.groupby(_CONTRACT, dropna=False)), "contracts on baskets"):
        names = members.get_group(rows["basket_id"].iloc[0])
        own = market.take(names["obligor_id"])
        yield from _one_contract(rows, own, own.basket(names["weight"], inputs), inputs)


def arbitrage_note(subjects: Iterable[str], price: BasketPrice) -> pd.DataFrame:
    kind, size = price.arbitrage
    treatment = (
        f"The base correlations allow arbitrage in this tranche ({kind}), and are used as they "
        "are. The effect is its size, as a share of the tranche."
    )
    return fallbacks("feeds.tranche_quotes", subjects if kind else [], treatment, size)


def _one_contract(
    trades: pd.DataFrame, names: CreditMarket, basket: Basket, inputs: Inputs
) -> Rows:
    terms, ids = trades.iloc[0], trades["trade_id"]
    discount, assumed = discount_curve(inputs, terms["currency"])
    yield "fallbacks", assumed
    swap = Swaps.of(terms["maturity_years"], discount, terms["start_years"], trade_date(inputs))
    if terms["product"] == Product.TRANCHE:
        source, correlations = _base_correlations(terms, basket, inputs)
        points = terms["attachment"], terms["detachment"]
        pricer = partial(price_tranche, swap=swap, points=points, correlations=correlations)
        yield "fallbacks", rounding_note(terms["basket_id"], basket)
    else:
        _check_kth(terms, len(basket.weights))
        source, correlations = "setting", (np.nan, inputs.settings.instruments.correlation)
        kth, flat = int(terms["kth"]), correlations[1]
        pricer = partial(price_kth_to_default, swap=swap, kth=kth, correlation=flat)
        treatment = (
            "Its basket has unequal weights, but it covers each name for its whole notional."
        )
        yield (
            "fallbacks",
            fallbacks("feeds.baskets", ids if np.ptp(basket.weights) else [], treatment),
        )
    yield from _correlation_notes(ids, source, correlations[1])

    price, wider = pricer(basket, jumps=True), pricer(replace(basket, curves=names.wider))
    yield "fallbacks", arbitrage_note(ids, price)
    now = SwapLegs(*(leg[:1].repeat(len(trades)) for leg in price.legs))
    yield (
        "credit_derivatives",
        swap_figures(trades, now, wider.legs).assign(
            correlation_source=source,
            attachment_correlation=correlations[0],
            correlation=correlations[1],
            arbitrage=price.arbitrage[0],
        ),
    )
    values = price.legs.value(trades[["spread_bp"]].to_numpy() * BASIS_POINT)
    held = (trades["sign"] * trades["notional"] * trades["fx_rate"]).to_numpy()
    losses = held[:, None] * np.where(basket.failed, 0, values[:, :1] - values[:, 1:])
    jumps = names.take(pd.Series(np.tile(names.names, len(trades)))).jumps(losses.ravel())
    each = ids.to_numpy().repeat(len(names.names))
    yield "jumps_to_default", jumps.assign(product=terms["product"], instrument_id=each)


def _base_correlations(
    terms: pd.Series, basket: Basket, inputs: Inputs
) -> tuple[str, tuple[float, float]]:
    fits = inputs["base_correlations"].dropna(subset="correlation")
    fits = fits[fits["basket_id"] == terms["basket_id"]]
    if fits.empty:
        flat = inputs.settings.instruments.correlation
        return "setting", (flat, flat)
    columns = fits.sort_values(["maturity_years", "detachment"])
    skew = BaseCorrelations(*columns[["maturity_years", "detachment", "correlation"]].to_numpy().T)
    lower, upper, years = terms["attachment"], terms["detachment"], terms["maturity_years"]
    covered = all(
        skew.covers(point, years) for point in (lower, upper) if basket.correlation_matters(point)
    )
    source = "base_correlations" if covered else "extrapolated"
    return source, (skew.at(lower, years), skew.at(upper, years))


def _correlation_notes(trade_ids: pd.Series, source: str, correlation: float) -> Rows:
    if source == "setting":
        treatment = "No quote gives its correlation. The effect is the flat one that it takes."
        yield "fallbacks", fallbacks("instruments.correlation", trade_ids, treatment, correlation)
    elif source == "extrapolated":
        treatment = (
            "Its maturity or a point lies beyond the quotes that were solved, so the nearest base "
            "correlation serves. The effect is that at its detachment."
        )
        yield "fallbacks", fallbacks("feeds.tranche_quotes", trade_ids, treatment, correlation)


def _check_kth(terms: pd.Series, names: int) -> None:
    if terms["kth"] > names:
        raise DataError(
            f"trades: kth is {terms['kth']:g} for {terms['trade_id']}, but {terms['basket_id']} "
            f"has only {names} names. Correct kth, or add the missing names to baskets."
        )
