"""Risk-neutral default curves from CDS and bond spreads."""

import pandas as pd

from ....core.choices.curves import CdsDates
from ....core.frames import Frames, is_among
from ....models.curves import bootstrap_bond_spreads, bootstrap_cds
from ...engine.rows import Rows, gathered
from ...engine.stage import Inputs, stage
from ...shared.market_curves import BASIS_POINT, discount_curve
from ..quotes import CURVE_TABLES, as_quotes, quote_tables, with_recovery


@stage(
    needs=("spreads",),
    uses=("discount_curves",),
    writes=(*CURVE_TABLES, "quote_fits"),
    settings=("market",),
    dated=True,
)
def spread_curves(inputs: Inputs) -> Frames:
    """Bootstrap a hazard curve for each obligor and rating from its CDS or bond spreads."""
    return gathered(_tables(inputs))


def _tables(inputs: Inputs) -> Rows:
    settings = inputs.settings.market
    for kind, given in _named(inputs["spreads"]).groupby("kind"):
        spreads, assumed = with_recovery(str(kind), given, settings)
        yield "fallbacks", assumed
        quotes = as_quotes(spreads)
        if kind == "cds":
            discount, assumed = discount_curve(inputs, inputs.settings.base_currency)
            yield "fallbacks", assumed
            traded = inputs.as_of if settings.cds_dates is CdsDates.STANDARD_CONTRACT else None
            result = bootstrap_cds(quotes, discount, settings.negative_hazard, traded)
        else:
            result = bootstrap_bond_spreads(quotes, settings.negative_hazard)
        tables, fits = quote_tables(str(kind), spreads, result)
        yield from tables.items()
        yield "quote_fits", fits.assign(repriced_bp=fits["repriced"] / BASIS_POINT)


def _named(spreads: pd.DataFrame) -> pd.DataFrame:
    rating, obligor = spreads["rating"], spreads["obligor_id"]
    distinct_rating = rating.mask(is_among(rating, obligor.dropna()), "rating:" + rating)
    return spreads.rename(columns={"tenor": "tenor_years", "spread_bp": "quoted_bp"}).assign(
        subject=obligor.fillna(distinct_rating), quoted=spreads["spread_bp"] * BASIS_POINT
    )
