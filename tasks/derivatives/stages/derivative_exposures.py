"""Each netting set's figures side by side, and derivatives as claims on obligors."""

from collections.abc import Iterator

import pandas as pd

from ....core.choices.derivatives import Product
from ....core.errors import DataError
from ....core.frames import Frames, is_among
from ...book.measurement import measured_claims
from ...book.parties import PARTY_FEEDS
from ...book.trades import TRADE_FEEDS, booked_trades, sold_protection
from ...capital.irb import internal_ratings
from ...capital.position import POSITION_SETTINGS, Position
from ...capital.standardised import standardised
from ...engine.stage import Inputs, fallbacks, stage


@stage(needs=("sa_ccr",), uses=("simulated_exposures",), writes=("counterparty_risk",))
def counterparty_risk(inputs: Inputs) -> Frames:
    """Set each netting set's SA-CCR exposure beside its simulated exposure and CVA."""
    sets = inputs["sa_ccr"].rename(columns={"pfe": "pfe_addon", "ead": "sa_ccr_ead"})
    simulated = inputs["simulated_exposures"].set_index("netting_set_id")
    simulated = simulated[simulated.columns.difference(sets.columns)]
    return {"counterparty_risk": sets.join(simulated, on="netting_set_id")}


@stage(
    needs=("counterparty_risk", "obligor_risk"),
    uses=(*TRADE_FEEDS, *PARTY_FEEDS, "exposures"),
    writes=("derivative_exposures", "fallbacks"),
    settings=(*POSITION_SETTINGS, "exposures"),
    dated=True,
)
def derivative_exposures(inputs: Inputs) -> Frames:
    """Weigh each netting set, and all protection sold, as a senior claim on its obligor."""
    trades = booked_trades(inputs)
    claims = pd.concat([_netting_sets(inputs), _sold(trades, inputs)], ignore_index=True)
    _check_ids(claims["exposure_id"], inputs)
    # Sold protection is a credit substitute, which converts in full: both count as drawn.
    terms = claims[["exposure_id", "obligor_id", "maturity_years"]].assign(
        drawn=claims["regulatory_ead"], lgd=inputs.settings.exposures.derivative_lgd
    )
    book = measured_claims(terms, inputs)
    position = Position.unsecured(book, inputs)
    sa = standardised(position).exposures[["rule", "risk_weight", "rwa"]].add_prefix("sa_")
    rows = book.drop(columns=["ead", "product"]).join(internal_ratings(position).figures).join(sa)
    rows = rows.join(claims[claims.columns.difference(rows.columns)])
    return {
        "derivative_exposures": rows.assign(expected_loss=rows["pd"] * rows["lgd"] * rows["ead"]),
        "fallbacks": pd.concat(_notes(rows, trades, inputs)),
    }


def _netting_sets(inputs: Inputs) -> pd.DataFrame:
    sets, terms = inputs["counterparty_risk"], inputs.settings.exposures
    simulated = sets["effective_epe"].notna() & (terms.counterparty_ead == "effective_epe")
    return sets[["netting_set_id", "obligor_id", "maturity_years"]].assign(
        exposure_id="netting_set:" + sets["netting_set_id"],
        product="netting_set",
        regulatory_ead=sets["sa_ccr_ead"],
        ead=sets["sa_ccr_ead"].mask(simulated, terms.alpha * sets["effective_epe"]),
        ead_source=simulated.map({True: "effective_epe", False: "sa_ccr"}),
    )


def _sold(trades: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    legs = sold_protection(trades, inputs)
    notional = legs["notional"] * legs["fx_rate"]
    return legs[["netting_set_id", "trade_id", "maturity_years"]].assign(
        exposure_id="sold:" + legs["trade_id"] + ":" + legs["reference_id"],
        obligor_id=legs["reference_id"],
        product="sold_protection",
        regulatory_ead=notional,
        ead=notional,
        ead_source="notional",
    )


def _check_ids(ids: pd.Series, inputs: Inputs) -> None:
    if len(taken := ids[is_among(ids, inputs["exposures"]["exposure_id"]) | ids.duplicated()]):
        raise DataError(
            f"{taken.iloc[0]} is the exposure_id made for a derivative, and another exposure has "
            "it too. Rename the exposure or the trade."
        )


def _notes(rows: pd.DataFrame, trades: pd.DataFrame, inputs: Inputs) -> Iterator[pd.DataFrame]:
    terms = inputs.settings.exposures
    if terms.derivative_lgd is None:
        treatment = "They take the supervisory LGD of a senior claim. The effect is their EAD."
        yield fallbacks("exposures.derivative_lgd", ["derivatives"], treatment, rows["ead"].sum())
    if terms.counterparty_ead == "effective_epe":
        unsimulated = rows[rows["ead_source"] == "sa_ccr"]
        yield fallbacks(
            "exposures.counterparty_ead",
            unsimulated["netting_set_id"],
            "It is not simulated, so SA-CCR gives its EAD. The effect is that EAD.",
            unsimulated["ead"],
        )
    floored = rows["irb_pd"] > rows["pd"]
    yield fallbacks(
        "capital.overrides.irb",
        ["derivatives with a PD below its floor"] if floored.any() else [],
        "They take the floor in IRB capital. The effect is their EAD.",
        rows["irb_ead"][floored].sum(),
    )
    for product, treatment in (
        (Product.KTH_TO_DEFAULT, "Each of its names counts for the whole notional."),
        (
            Product.TRANCHE,
            "What it would pay is in no obligor's exposure: enter it in tranches for its capital.",
        ),
    ):
        sold = trades[(trades["product"] == product) & (trades["sign"] < 0)]
        yield fallbacks(
            "feeds.trades",
            "sold: " + sold["trade_id"],
            f"{treatment} The effect is its notional.",
            sold["notional"] * sold["fx_rate"],
        )
