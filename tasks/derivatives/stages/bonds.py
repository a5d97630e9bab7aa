"""The values and risks of the bonds that the bank holds, contingent convertibles among them."""

import numpy as np
import pandas as pd

from ....core.frames import Frames
from ....core.progress import counting
from ....models.curves import DiscountCurve, SurvivalCurves
from ....models.curves.schedule import of_like_length
from ....models.instruments import Bonds
from ....models.instruments.convertibles import no_safer_than
from ...engine.rows import Rows, gathered
from ...engine.stage import Inputs, fallbacks, stage
from ...shared.market_curves import BASIS_POINT, FACE, discount_curve
from ..bond_terms import as_bonds, held_bonds, with_recoveries
from ..credit_market import CREDIT_MARKET_USES, CreditMarket
from ..market_curves import DEFAULTED
from ..triggers import with_triggers

_ROUNDING = 1e-14


@stage(
    needs=("bonds", "book"),
    uses=CREDIT_MARKET_USES,
    writes=("bond_values", "jumps_to_default", "fallbacks"),
    settings=("instruments", "market", "ratings.scale"),
    dated=True,
)
def bond_values(inputs: Inputs) -> Frames:
    """Value each bond on its issuer's curve, or a contingent convertible on its trigger's."""
    tables = gathered(_tables(inputs))
    if (values := tables.get("bond_values")) is None:
        return tables
    return {**tables, "jumps_to_default": values.assign(instrument_id=values["exposure_id"])}


def _tables(inputs: Inputs) -> Rows:
    bonds, left_out = held_bonds(inputs)
    yield "fallbacks", left_out
    if bonds.empty:
        return
    market = CreditMarket.of(bonds["obligor_id"], inputs)
    issuers = market.take(bonds["obligor_id"])
    bonds, assumed = with_recoveries(bonds.assign(curve_source=issuers.source), issuers.recovery)
    notes = [market.notes, assumed]
    batches = [
        (str(currency), rows.iloc[np.sort(some)])
        for currency, rows in bonds.groupby("currency")
        for some in of_like_length((rows["maturity_years"] * rows["frequency"]).to_numpy(float))
    ]
    for currency, rows in counting(batches, "batches of bonds"):
        discount, assumed = discount_curve(inputs, currency)
        notes.append(assumed)
        # Once its issuer is in default, a convertible is one more claim.
        plain = rows["loss_absorption"].isna() | (rows["curve_source"] == DEFAULTED)
        if plain.any():
            own = market.take(rows["obligor_id"][plain])
            terms = as_bonds(rows[plain], rows["recovery"][plain], discount)
            yield "bond_values", _figures(rows[plain], terms, own.curves, own.wider)
        if not plain.all():
            yield from _convertibles(rows[~plain], market, discount)
    yield "fallbacks", pd.concat(notes).drop_duplicates()


def _convertibles(rows: pd.DataFrame, market: CreditMarket, discount: DiscountCurve) -> Rows:
    rows = with_triggers(rows, discount)
    solved = np.isfinite(rows["trigger_intensity"])
    treatment = (
        "Left out: no trigger intensity fits its " + rows["trigger_source"][~solved] + ". It must "
        "be worth less than a riskless bond, and more than the trigger leaves."
    )
    yield "fallbacks", fallbacks("feeds.bonds", rows["exposure_id"][~solved], treatment)
    if (rows := rows[solved]).empty:
        return
    terms = as_bonds(rows, rows["trigger_recovery"], discount)
    issuers, years = market.take(rows["obligor_id"]).curves, terms.maturity_years
    curves, rise = no_safer_than(issuers, rows["trigger_intensity"].to_numpy(), years)
    raised = rise > _ROUNDING
    treatment = (
        "Its trigger would be less likely than its issuer's default, and is made as likely. The "
        "effect is the most that its probability rises."
    )
    yield (
        "fallbacks",
        fallbacks("feeds.bonds", rows["exposure_id"][raised], treatment, rise[raised]),
    )
    hazards = curves.hazards + BASIS_POINT / (1 - terms.recovery[:, None])
    values = _figures(rows, terms, curves, SurvivalCurves(curves.end_years, hazards))
    yield (
        "bond_values",
        values.assign(
            trigger_raised=raised,
            trigger_probability=curves.cumulative_pd(years[:, None])[:, 0],
            jump_to_trigger=values["dirty_value"] - rows["face"] * terms.recovery,
        ),
    )


def _figures(
    rows: pd.DataFrame, bonds: Bonds, curves: SurvivalCurves, wider: SurvivalCurves
) -> pd.DataFrame:
    values, face = bonds.values(curves), rows["face"]
    jump = face * (values.dirty - rows["recovery"])
    return rows.assign(
        dirty_value=face * values.dirty,
        clean_value=face * (values.dirty - values.accrued),
        clean_price=FACE * (values.dirty - values.accrued),
        yield_to_maturity=values.yields,
        yield_spread_bp=values.yield_spread / BASIS_POINT,
        par_spread_bp=values.par_spread / BASIS_POINT,
        risky_annuity=values.annuity,
        spread_sensitivity=face * (bonds.dirty_prices(wider) - values.dirty),
        jump_to_default=jump.mask(rows["curve_source"] == DEFAULTED, 0),
    )
