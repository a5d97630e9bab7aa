"""The day's curves and exchange rates, with the settings that say how they move."""

from itertools import combinations

import numpy as np
import pandas as pd

from ...core.errors import ModelError, SettingsError
from ...core.settings.counterparty import Counterparty, CurrencyModel
from ...models.counterparty import Currency, Economy, HullWhite
from ..engine.rows import Rows
from ..engine.stage import Inputs, fallbacks
from ..shared.currencies import base_rates
from ..shared.market_curves import discount_curves


def economy_of(inputs: Inputs) -> Economy:
    """Every currency with a curve and a price, traded or not, so that no trade moves the paths."""
    settings, base = inputs.settings.counterparty, inputs.settings.base_currency
    curves = discount_curves(inputs)
    codes = pd.Series([base, *sorted(curves.keys() - {base})])
    prices = base_rates(codes, inputs).set_axis(codes).dropna().to_dict()

    def currency(code: str) -> Currency:
        own = settings.model_dump() | _own_terms(inputs, code)
        rates = HullWhite(curves[code], own["mean_reversion"], own["rate_volatility"])
        return Currency(code, rates, prices[code], 0 if code == base else own["fx_volatility"])

    if f"{base}_fx" in set(settings.correlations).union(*settings.correlations.values()):
        raise SettingsError(
            f"[counterparty] correlations names {base}_fx, but {base} is the base currency. Name "
            "the other currency, whose price is in base currency."
        )
    drivers = [f"{code}_{kind}" for code in prices for kind in ("rate", "fx")]
    matrix = np.eye(len(drivers))
    for (i, one), (j, other) in combinations(enumerate(drivers), 2):
        if f"{base}_fx" not in (one, other):
            matrix[i, j] = matrix[j, i] = _correlation(settings, one, other)[0]
    currencies = [currency(str(code)) for code in prices]
    try:
        return Economy(currencies, matrix)
    except ModelError as error:
        most = np.argsort(-np.abs(np.linalg.eigh(matrix)[1][:, 0]))[:3]
        raise SettingsError(
            f"[counterparty]: {error} Those most at odds are among "
            f"{', '.join(sorted(drivers[at] for at in most))}. Change them under correlations, "
            "where a pair that is left out takes rate_correlation, fx_correlation or "
            "rate_fx_correlation."
        ) from None


def defaults_relied_on(traded: set[str], inputs: Inputs) -> Rows:
    """Rows of `fallbacks` for what the settings do not say of these currencies."""
    settings, base = inputs.settings.counterparty, inputs.settings.base_currency
    for name in CurrencyModel.model_fields:
        codes = traded - {base} if name == "fx_volatility" else traded | {base}
        unset = sorted(code for code in codes if name not in _own_terms(inputs, code))
        treatment = "The currency has none under [counterparty.currencies], so it takes this."
        yield (
            "fallbacks",
            fallbacks(f"counterparty.{name}", unset, treatment, getattr(settings, name)),
        )
    drivers = [f"{code}_rate" for code in traded | {base}] + [f"{c}_fx" for c in traded - {base}]
    treatment = "The pair has none under [counterparty.correlations], so it takes this."
    for pair in combinations(sorted(drivers), 2):
        value, default = _correlation(settings, *pair)
        if default:
            subject = [" and ".join(pair)]
            yield "fallbacks", fallbacks(f"counterparty.{default}", subject, treatment, value)


def _own_terms(inputs: Inputs, code: str) -> dict[str, float]:
    """A currency's own settings, and its fitted volatility if they give none."""
    fits, given = inputs["swaption_fits"], inputs.settings.counterparty.currencies
    fitted = fits["rate_volatility"][fits["currency"] == code]
    own = given.get(code, CurrencyModel()).model_dump(exclude_none=True)
    return ({"rate_volatility": fitted.iloc[0]} if len(fitted) else {}) | own


def _correlation(settings: Counterparty, one: str, other: str) -> tuple[float, str | None]:
    """With the name of the default, if that is where it comes from."""
    for first, second in ((one, other), (other, one)):
        if second in settings.correlations.get(first, {}):
            return settings.correlations[first][second], None
    kinds = sorted({one.partition("_")[2], other.partition("_")[2]}, reverse=True)
    default = "_".join([*kinds, "correlation"])
    return getattr(settings, default), default
