"""Shocks to exchange rates, spreads and the correlations between factors."""

from collections.abc import Sequence

import pandas as pd

from ...core.choices.pd_sources import PdSource
from ...core.errors import SettingsError, suggestion
from ...core.settings.stress import Shock
from ..engine.changes import Changes
from ..engine.stage import Inputs, fallbacks

MARKET_USES = ("fx_rates", "factor_matrix", "spreads", "hazard_curves", "quote_fits")
FROM_SPREADS = [PdSource.CDS.value, PdSource.BOND.value, PdSource.MARKET_PROXY.value]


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
    quotes = inputs["spreads"]
    if quotes.empty:
        raise SettingsError(
            f"lossbook.toml: stress.shocks.{name} moves spreads, but there are none. Deliver the "
            "spreads feed, or shock with pd_multiple."
        )
    for shock in shocks:
        quotes = quotes.assign(
            spread_bp=quotes["spread_bp"] * shock.spread_multiple + shock.spread_bp
        )
    return Changes({"spreads": quotes})


def curve_notes(name: str, shocked: Inputs) -> list[pd.DataFrame]:
    """Rows of `fallbacks`, once spreads have moved."""
    curves, fits = shocked["hazard_curves"], shocked["quote_fits"]
    unmoved = curves["subject"][~curves["source"].isin(FROM_SPREADS)].nunique()
    treatment = "Curves from bond_prices do not move with spreads. The effect is their number."
    missed = fits[fits["status"] != "matched"].groupby(["subject", "status"]).size().reset_index()
    return [
        fallbacks("stress.shocks", [name] if unmoved else [], treatment, unmoved),
        fallbacks(
            "market.negative_hazard",
            f"{name}: " + missed["subject"],
            "No curve reprices its shocked quotes. The effect is how many are "
            + missed["status"]
            + ".",
            missed[0],
        ),
    ]
