"""Which bought protection the portfolio models count on, and for how much."""

import numpy as np
import pandas as pd

from ....core.choices.derivatives import Product
from ....core.frames import Frames, is_among
from ....core.settings import Settings
from ...book.trades import TRADE_FEEDS, booked_trades, single_name_legs
from ...engine.stage import Inputs, Skip, fallbacks, stage
from ..holdings import BOOK_NEEDS, BOOK_USES, HOLDING_SETTINGS, Holdings, performing

_REASONS = {
    "not_single_name": "it is a tranche or a k-th to default",
    "name_in_default": "the name is already in default",
    "no_exposure": "the bank has nothing to lose on the name",
    "seller_in_default": "the seller is in default",
    "seller_not_in_book": "the seller has no row in derivative_exposures",
    "same_group": "the seller is the name, or is in its group",
    "pooled": "the name or the seller is pooled",
    "not_begun": "it has not begun",
    "ends_early": "it ends before both the horizon and the name's last exposure",
}


def _unless_wanted(settings: Settings) -> str | None:
    wanted = settings.portfolio.recognise_protection
    return None if wanted else "portfolio.recognise_protection is false"


@stage(
    needs=("trades", *BOOK_NEEDS),
    uses=(*(feed for feed in TRADE_FEEDS if feed != "trades"), *BOOK_USES),
    writes=("bought_protection", "fallbacks"),
    settings=(*HOLDING_SETTINGS, "market.recovery"),
    dated=True,
    unless=_unless_wanted,
)
def bought_protection(inputs: Inputs) -> Frames:
    """Set bought credit protection against what the bank can lose on each name."""
    legs, book = _legs(inputs), _by_obligor(performing(inputs))
    name, seller = (
        book.reindex(legs[c]).set_index(legs.index) for c in ("obligor_id", "seller_id")
    )
    reason = _reasons(legs, name, seller, inputs)

    # A swap pays what senior bonds lose, however much more the bank's own claim would.
    lgd = (name["default_loss"] / name["ead"]).clip(upper=1 - inputs.settings.market.recovery)
    offered = (legs["notional"] * lgd).where(reason.isna(), 0)
    kept = (name["default_loss"] / offered.groupby(legs["obligor_id"]).transform("sum")).fillna(1)
    capped = kept < 1 - 1e-12
    rows = legs.assign(
        status=reason.fillna(capped.map({True: "capped", False: "recognised"})),
        default_loss=name["default_loss"],
        lgd=lgd,
        recognised=offered * kept.clip(upper=1),
    )
    return {"bought_protection": rows, "fallbacks": _notes(rows, offered)}


def _legs(inputs: Inputs) -> pd.DataFrame:
    trades = booked_trades(inputs)
    bought = trades[trades["sign"] > 0]
    others = bought[bought["product"].isin([Product.TRANCHE, Product.KTH_TO_DEFAULT])]
    legs = [single_name_legs(bought, inputs), others.drop(columns="reference_id")]
    legs = pd.concat(legs, ignore_index=True)
    if legs.empty:
        raise Skip("no trade buys credit protection")
    legs = legs.rename(columns={"obligor_id": "seller_id", "reference_id": "obligor_id"})
    return legs.assign(notional=legs["notional"] * legs["fx_rate"])


def _by_obligor(holdings: Holdings) -> pd.DataFrame:
    exposures = holdings.exposures
    years = holdings.exposure_rows["maturity_years"].where(exposures.default_loss > 0)
    return holdings.obligor_rows.set_index("obligor_id")[["group_id"]].assign(
        ead=holdings.ead,
        default_loss=holdings.book.default_loss,
        pooled=holdings.book.pooled,
        last_years=years.groupby(exposures.obligor).max().to_numpy(),
    )


def _reasons(
    legs: pd.DataFrame, name: pd.DataFrame, seller: pd.DataFrame, inputs: Inputs
) -> pd.Series:
    """The first of `_REASONS` that holds for each leg; null if none does."""
    obligors = inputs["obligor_risk"]
    defaulted = obligors["obligor_id"][obligors["defaulted"]]
    needed_years = name["last_years"].clip(upper=inputs.settings.portfolio.horizon_years)
    holds = {
        "not_single_name": legs["obligor_id"].isna(),
        "name_in_default": is_among(legs["obligor_id"], defaulted),
        "no_exposure": ~(name["default_loss"] > 0),
        "seller_in_default": is_among(legs["seller_id"], defaulted),
        "seller_not_in_book": seller["ead"].isna(),
        "same_group": (name["group_id"] == seller["group_id"])
        | (legs["obligor_id"] == legs["seller_id"]),
        "pooled": name["pooled"].eq(True) | seller["pooled"].eq(True),
        "not_begun": legs["start_years"] > 0,
        "ends_early": legs["maturity_years"] < needed_years,
    }
    first = np.select([holds[reason] for reason in _REASONS], list(_REASONS), "")
    return pd.Series(first, legs.index, dtype="str").mask(first == "")


def _notes(rows: pd.DataFrame, offered: pd.Series) -> pd.DataFrame:
    setting, capped = "portfolio.recognise_protection", rows["status"] == "capped"
    left_out = rows[rows["status"].isin(list(_REASONS))].groupby("status")["notional"].sum()
    treatments = [
        f"Protection is not recognised where {_REASONS[str(status)]}. The effect is its notional."
        for status in left_out.index
    ]
    excess = fallbacks(
        setting,
        ["capped"] if capped.any() else [],
        "Protection pays no more than the loss on its name. The effect is what more it would pay.",
        (offered - rows["recognised"])[capped].sum(),
    )
    return pd.concat([fallbacks(setting, left_out.index, treatments, left_out), excess])
