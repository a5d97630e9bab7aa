"""Risk-neutral default curves from the prices of bonds."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ....core.choices.pd_sources import PdSource
from ....core.frames import Frames
from ....core.settings.market import Market
from ....models.curves import DiscountCurve, HazardBootstrap, bond_prices, bootstrap_bond_prices
from ....models.curves.bonds import well_spaced
from ...engine.rows import Rows, gathered
from ...engine.stage import Inputs, fallbacks, stage
from ...shared.market_curves import FACE, discount_curves, with_bond_terms
from ..quotes import CURVE_TABLES, as_quotes, quote_tables, with_recovery

_SOURCE = PdSource.BOND_PRICE.value


@stage(
    needs=("bond_prices",),
    uses=("discount_curves",),
    writes=(*CURVE_TABLES, "bond_fits"),
    settings=("market",),
)
def bond_curves(inputs: Inputs) -> Frames:
    """Bootstrap a hazard curve for each issuer from its bonds, and reprice the others on it."""
    return gathered(_tables(inputs))


def _tables(inputs: Inputs) -> Rows:
    settings, discounts = inputs.settings.market, discount_curves(inputs)
    given, assumed = with_recovery(_SOURCE, inputs["bond_prices"], settings)
    yield "fallbacks", assumed
    bonds = with_bond_terms(given, inputs.settings)
    bonds = bonds.assign(subject=bonds["obligor_id"], quoted=bonds["price"] / FACE)
    # A guessed riskless rate would pass, whole, into the credit spread.
    discountable = bonds["currency"].isin(discounts)
    lost = bonds["currency"][~discountable].value_counts()
    treatment = "This many bonds are not used, since the currency has no yield curve."
    yield "fallbacks", fallbacks("market.fallback_rate", lost.index, treatment, lost)

    fits = bonds.assign(maturity_years=bonds["tenor_years"], status="refused", problem=None)
    fits.loc[~discountable, "problem"] = "no_discount_curve"
    bonds = bonds[discountable]
    for currency, shaping in _shaping(bonds, settings).groupby("currency"):
        result = bootstrap_bond_prices(
            as_quotes(shaping),
            shaping["coupon"],
            discounts[str(currency)],
            settings.negative_hazard,
            shaping["frequency"],
        )
        tables, outcomes = quote_tables(_SOURCE, shaping, result)
        yield from tables.items()
        for prices in _repriced(bonds, result, discounts):
            fits.loc[prices.index, "repriced"] = prices
            fits.loc[prices.index, "status"] = "unused"
        fits.loc[outcomes.index, ["status", "problem"]] = outcomes[["status", "problem"]]
    yield "bond_fits", fits


def _shaping(bonds: pd.DataFrame, settings: Market) -> pd.DataFrame:
    """Each issuer's well-spaced bonds in the currency in which it has most."""
    counts = bonds.groupby(["subject", "currency"]).size().reset_index(name="bonds")
    most = counts.sort_values("bonds", ascending=False, kind="stable").drop_duplicates("subject")
    bonds = bonds[bonds["currency"] == bonds["subject"].map(most.set_index("subject")["currency"])]
    return bonds[well_spaced(as_quotes(bonds), settings.bond_spacing)]


def _repriced(
    bonds: pd.DataFrame, result: HazardBootstrap, discounts: dict[str, DiscountCurve]
) -> Iterator[pd.Series]:
    """The prices of all the bonds whose issuers have a curve, a currency at a time."""
    for currency, rows in bonds[bonds["subject"].isin(result.subjects)].groupby("currency"):
        prices = bond_prices(
            result.curves.take(np.searchsorted(result.subjects, rows["subject"].to_numpy(str))),
            rows["tenor_years"],
            rows["coupon"].to_numpy(),
            rows["recovery"].to_numpy(),
            discounts[str(currency)],
            rows["frequency"],
        )
        yield pd.Series(FACE * prices, rows.index)
