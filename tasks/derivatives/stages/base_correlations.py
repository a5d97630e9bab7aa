"""Base correlations from the quotes for each basket's tranches."""

import numpy as np
import pandas as pd

from ....core.day_count import years_between
from ....core.errors import ModelError
from ....core.frames import Frames
from ....core.progress import counting
from ....models.instruments import (
    Basket,
    Swaps,
    TrancheProblem,
    TrancheQuote,
    bootstrap_base_correlations,
)
from ...book.trades import basket_names
from ...engine.rows import Rows, gathered, left_out
from ...engine.stage import Inputs, fallbacks, stage
from ...shared.market_curves import BASIS_POINT, discount_curve
from ..basket_swaps import arbitrage_note
from ..credit_market import CREDIT_MARKET_USES, CreditMarket, rounding_note, trade_date

_SETTING = "feeds.tranche_quotes"
_MISS = "The effect is the nearest miss, in bp of upfront."
_TREATMENTS = {
    TrancheProblem.TOO_HIGH: (
        "Not used: the quote is above the tranche's worth at any correlation. Check it against "
        f"the names' spreads and the tranches below. {_MISS}"
    ),
    TrancheProblem.TOO_LOW: (
        "Not used: the quote is below the tranche's worth at any correlation. Check it against "
        f"the names' spreads and the tranches below. {_MISS}"
    ),
    TrancheProblem.NO_BASE: "Not used: no solved quote of this maturity ends at its attachment.",
    TrancheProblem.INSENSITIVE: (
        "Not used: correlation at its detachment cannot matter, so it only tests the other quotes "
        "against the names' spreads. The effect is the miss, in bp of upfront."
    ),
}


@stage(
    needs=("tranche_quotes", "baskets"),
    uses=CREDIT_MARKET_USES,
    writes=("base_correlations", "fallbacks"),
    settings=("instruments", "market", "ratings.scale"),
    dated=True,
)
def base_correlations(inputs: Inputs) -> Frames:
    """Solve for the correlation at each quoted detachment, from the first loss up."""
    tables = dict(gathered(_tables(inputs)))
    if "fallbacks" in tables:
        tables["fallbacks"] = tables["fallbacks"].drop_duplicates()
    return tables


def _tables(inputs: Inputs) -> Rows:
    given, members = inputs["tranche_quotes"], basket_names(inputs).groupby("basket_id")
    quotes = given.fillna({"upfront": 0, "currency": inputs.settings.base_currency}).assign(
        maturity_years=years_between(inputs.as_of, given["maturity_date"])
    )
    for basket_id, rows in counting(quotes.groupby("basket_id"), "baskets"):
        names = members.get_group(basket_id)
        try:
            market = CreditMarket.of(names["obligor_id"], inputs).take(names["obligor_id"])
        except ModelError as error:
            # A trade on this basket refuses the run; quotes that nothing rests on need not.
            yield "fallbacks", left_out(_SETTING, [(str(basket_id), error)])
            continue
        basket = market.basket(names["weight"], inputs)
        yield "fallbacks", pd.concat([market.notes, rounding_note(str(basket_id), basket)])
        for _, tranches in rows.groupby("maturity_date"):
            yield from _one_maturity(tranches.sort_values("detachment"), basket, inputs)


def _one_maturity(rows: pd.DataFrame, basket: Basket, inputs: Inputs) -> Rows:
    first = rows.iloc[0]
    discount, assumed = discount_curve(inputs, first["currency"])
    yield "fallbacks", assumed
    swap = Swaps.of(first["maturity_years"], discount, trade_date=trade_date(inputs))
    terms = rows[["attachment", "detachment", "upfront"]].assign(s=rows["spread_bp"] * BASIS_POINT)
    quotes = [TrancheQuote(*quote) for quote in terms.to_numpy()]
    results = []
    for quote, fit in zip(quotes, bootstrap_base_correlations(basket, swap, quotes), strict=True):
        points = f"{100 * quote.attachment:g}-{100 * quote.detachment:g}%"
        subject = [f"{first['basket_id']} {points} {first['maturity_date']:%Y-%m-%d}"]
        result = {"correlation": fit.correlation, "problem": fit.problem, "error_bp": np.nan}
        if price := fit.price:
            miss = price.legs.clean_value(quote.spread)[0] - quote.upfront
            result |= {"error_bp": miss / BASIS_POINT, "expected_loss": price.expected_loss[-1]}
            if not fit.problem:
                result["arbitrage"] = price.arbitrage[0]
                yield "fallbacks", arbitrage_note(subject, price)
        if fit.problem:
            treatment = _TREATMENTS[fit.problem]
            yield "fallbacks", fallbacks(_SETTING, subject, treatment, result["error_bp"])
        results.append(result)
    yield "base_correlations", rows.join(pd.DataFrame(results, rows.index))
