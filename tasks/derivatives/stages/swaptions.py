"""Short-rate volatilities from swaption quotes."""

import pandas as pd

from ....core.errors import ModelError
from ....core.frames import Frames
from ....core.settings.counterparty import Counterparty
from ....models.counterparty import Swaptions
from ....models.curves import DiscountCurve
from ...engine.rows import Rows, gathered, left_out
from ...engine.stage import Inputs, stage
from ...shared.market_curves import discount_curves
from ...shared.thin_data import too_few


@stage(
    needs=("swaption_volatilities",),
    uses=("discount_curves",),
    writes=("swaption_fits", "fallbacks"),
    settings=("counterparty",),
)
def rate_volatilities(inputs: Inputs) -> Frames:
    """Fit each currency's Hull-White volatility to its at-the-money swaptions."""
    return gathered(_tables(inputs))


def _tables(inputs: Inputs) -> Rows:
    curves, settings = discount_curves(inputs), inputs.settings.counterparty
    for key, quotes in inputs["swaption_volatilities"].groupby("currency"):
        currency = str(key)
        try:
            yield (
                "swaption_fits",
                _fit(quotes, curves.get(currency), _reversion(currency, settings)),
            )
        except ModelError as error:
            yield "fallbacks", left_out("feeds.swaption_volatilities", [(currency, error)])
            continue
        own = settings.currencies.get(currency)
        yield too_few(
            "counterparty.minimum_swaptions",
            {f"the rate volatility of {currency}": len(quotes)},
            "quote",
            inputs.settings,
            "A wrong quote would hardly show in so small a fit. Deliver more expiries and tenors.",
            warn=not own or own.rate_volatility is None,
        )


def _reversion(currency: str, settings: Counterparty) -> float:
    own = settings.currencies.get(currency)
    return settings.mean_reversion if not own or own.mean_reversion is None else own.mean_reversion


def _fit(quotes: pd.DataFrame, curve: DiscountCurve | None, mean_reversion: float) -> pd.DataFrame:
    if curve is None:
        raise ModelError("The currency has no yield curve.")
    expiries, tenors = quotes["expiry"].to_numpy(), quotes["tenor"].to_numpy()
    swaptions = Swaptions.of(curve, expiries, tenors, quotes["frequency"].fillna(1).to_numpy())
    lognormal = (quotes["kind"] == "lognormal").to_numpy()
    prices = swaptions.quoted_prices(quotes["volatility"].to_numpy(), lognormal)
    model = swaptions.fit(prices, mean_reversion)
    return quotes.assign(
        expiry_years=expiries,
        tenor_years=tenors,
        strike=swaptions.strikes,
        price=prices,
        model_price=swaptions.prices(model),
        mean_reversion=mean_reversion,
        rate_volatility=model.volatility,
    )
