"""Shocks to exchange rates, spreads and the correlations between factors."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...core.choices.pd_sources import QUOTED, PdSource
from ...core.errors import SettingsError, suggestion
from ...core.frames import positions, total
from ...core.settings.stress import Shock
from ...models.curves import SurvivalCurves, bond_prices
from ..engine.changes import Changes
from ..engine.stage import Inputs, fallbacks
from ..shared.market_curves import (
    BASIS_POINT,
    FACE,
    discount_curves,
    survival_curves,
    with_bond_terms,
)

MARKET_USES = (
    "fx_rates",
    "factor_matrix",
    "spreads",
    "bond_prices",
    "hazard_curves",
    "discount_curves",
)
FROM_SPREADS = [source.value for source in (*QUOTED, PdSource.MARKET_PROXY)]


def of_rates(name: str, shock: Shock, inputs: Inputs) -> Changes:
    rates, base = inputs["fx_rates"], inputs.settings.base_currency
    known = sorted(set(rates["currency"]) - {base})
    if lacking := [currency for currency in shock.fx if currency not in known]:
        raise SettingsError(
            f"lossbook.toml: stress.shocks.{name}.fx names {lacking[0]}, for which fx_rates has no "
            f"rate against {base}. {suggestion(lacking[0], known) if known else 'Deliver one.'}"
        )
    rise = rates["currency"].map(shock.fx).astype(float).fillna(0)
    return Changes({"fx_rates": rates.assign(rate=rates["rate"] * (1 + rise))})


def of_factors(shock: Shock, inputs: Inputs) -> Changes:
    """A mean of two valid matrices is valid, so no repair is needed."""
    matrix, share = inputs["factor_matrix"], shock.factor_convergence
    given, assumed = (
        correlation + share * (1 - correlation)
        for correlation in (matrix["correlation"], inputs.settings.portfolio.factor_correlation)
    )
    return Changes(
        {"factor_matrix": matrix.assign(correlation=given)},
        {"portfolio.factor_correlation": assumed},
    )


def of_spreads(name: str, shocks: Sequence[Shock], inputs: Inputs) -> Changes:
    """The quotes and the bond prices that a bank would be sent, once spreads had moved."""
    quotes = inputs["spreads"]
    if quotes.empty and inputs["bond_prices"].empty:
        raise SettingsError(
            f"lossbook.toml: stress.shocks.{name} moves spreads, but there are none. Deliver "
            "spreads or bond_prices, or shock with pd_multiple."
        )
    for shock in shocks:
        quotes = quotes.assign(
            spread_bp=quotes["spread_bp"] * shock.spread_multiple + shock.spread_bp
        )
    return Changes({"spreads": quotes, "bond_prices": _repriced_bonds(shocks, inputs)})


def _repriced_bonds(shocks: Sequence[Shock], inputs: Inputs) -> pd.DataFrame:
    """Each price moves as its model price does, where a spread is hazard times loss in default."""
    given, pieces = inputs["bond_prices"], inputs["hazard_curves"]
    pieces = pieces[pieces["source"] == PdSource.BOND_PRICE]
    if pieces.empty:
        return given
    issuers, curves = survival_curves(pieces, "subject")
    bonds = with_bond_terms(given, inputs.settings).assign(
        curve=positions(given["obligor_id"], issuers)
    )
    price, discounts = given["price"].copy(), discount_curves(inputs)
    priced = bonds[(bonds["curve"] >= 0) & bonds["currency"].isin(discounts)]
    for currency, rows in priced.groupby("currency"):
        before, recovery = curves.take(rows["curve"].to_numpy()), rows["recovery"].to_numpy()
        hazards = before.hazards
        for shock in shocks:
            added = shock.spread_bp * BASIS_POINT / (1 - recovery[:, None])
            hazards = hazards * shock.spread_multiple + added
        terms = rows["tenor_years"], rows["coupon"].to_numpy(), recovery, discounts[str(currency)]
        old, new = (
            bond_prices(each, *terms, rows["frequency"])
            for each in (before, SurvivalCurves(before.end_years, hazards))
        )
        price[rows.index] += FACE * (new - old)
    return given.assign(price=price)


def unquoted_bonds(
    name: str, shocks: Sequence[Shock], inputs: Inputs
) -> tuple[Changes, pd.DataFrame]:
    """Moves the bonds that no quote prices, and gives a row of `fallbacks` for them."""
    bonds = inputs["bond_values"]
    value, spread = bonds["dirty_value"], bonds["par_spread_bp"]
    for shock in shocks:
        spread = spread * shock.spread_multiple + shock.spread_bp
    unquoted = (bonds["curve_source"] == "historical") & (value > 0)
    duration = (bonds["spread_sensitivity"] / value).where(unquoted, 0)
    change = value * np.expm1(duration * (spread - bonds["par_spread_bp"]).where(unquoted, 0))
    treatment = (
        "Bonds with no market curve move by their spread duration. The effect is that change."
    )
    note = fallbacks("stress.shocks", [name] if unquoted.any() else [], treatment, total(change))
    return Changes({"bond_values": bonds.assign(dirty_value=value + change)}), note


def curve_notes(name: str, shocked: Inputs, today: Inputs) -> pd.DataFrame:
    """A row of `fallbacks` for each curve that the shocked quotes or prices no longer give."""
    before, after = (
        inputs["hazard_curves"][["source", "subject"]].drop_duplicates()
        for inputs in (today, shocked)
    )
    lost = before.merge(after, "left", indicator=True).query("_merge == 'left_only'")
    treatment = (
        "No " + lost["source"] + " curve fits its shocked quotes, so it takes its next source, and "
        'the shock may pass it by. Set market.negative_hazard = "floor_at_zero", or shock it less.'
    )
    return fallbacks("market.negative_hazard", f"{name}: " + lost["subject"], treatment, warn=True)
