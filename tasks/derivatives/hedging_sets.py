"""Where each trade falls under SA-CCR: what it may offset, and whose parameters it takes."""

import numpy as np
import pandas as pd

from ...core.choices.derivatives import CREDIT, CommodityGroup, Product
from ...core.choices.ratings import LETTER_GRADES
from ...core.errors import DataError
from ...core.frames import is_among
from ...core.rules.counterparty import SaCcrRules
from ...models.capital.lookups import BBB, CCC, UNRATED
from ...models.capital.sa_ccr import maturity_bucket
from ..book.parties import letter_grades
from ..book.trades import basket_names
from ..engine.stage import Inputs, fallbacks
from .rated_names import rated_names

RATES, FX = "interest_rate", "fx"
BUCKETS = pd.Index(["short", "medium", "long"])
_ASSET_CLASSES = {
    **dict.fromkeys((Product.INTEREST_RATE_SWAP, Product.SWAPTION), RATES),
    **dict.fromkeys((Product.FX_FORWARD, Product.CROSS_CURRENCY_SWAP, Product.FX_OPTION), FX),
    **dict.fromkeys(CREDIT, "credit"),
    **dict.fromkeys((Product.EQUITY_FORWARD, Product.EQUITY_OPTION), "equity"),
    **dict.fromkeys((Product.COMMODITY_FORWARD, Product.COMMODITY_OPTION), "commodity"),
}
_SINGLE_NAMES = np.array([f"credit_{letter.lower()}" for letter in LETTER_GRADES[: CCC + 1]])


def classified(
    trades: pd.DataFrame, inputs: Inputs, rules: SaCcrRules
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`booked_trades` with asset_class, hedging_set, component and subclass; and the fallbacks.

    `inverted` marks an FX trade whose `currency` is the second of its pair.
    """
    trades = trades.assign(asset_class=trades["product"].map(_ASSET_CLASSES))

    def of(asset_class: str) -> pd.DataFrame:
        return trades[trades["asset_class"] == asset_class]

    credit, notes = _credit(of("credit"), inputs)
    parts = [
        _rates(of(RATES), rules),
        _fx(of(FX), inputs.settings.base_currency),
        credit,
        _equities(of("equity")),
        _commodities(of("commodity")),
    ]
    rows = pd.concat(part for part in parts if len(part)).sort_index()
    return rows.assign(inverted=rows.get("inverted", pd.Series(False, rows.index)).eq(True)), notes


def _rates(trades: pd.DataFrame, rules: SaCcrRules) -> pd.DataFrame:
    bucket = BUCKETS.take(maturity_bucket(trades["maturity_years"].to_numpy(), rules))
    return trades.assign(hedging_set=trades["currency"], component=bucket, subclass=RATES)


def _fx(trades: pd.DataFrame, base: str) -> pd.DataFrame:
    """A pair has one spelling: the base currency last, or else in alphabetical order."""
    own, other = trades["currency"], trades["other_currency"]
    inverted = (own == base) | ((other != base) & (own > other))
    pair = own.mask(inverted, other) + "/" + other.mask(inverted, own)
    return trades.assign(hedging_set=pair, component=pair, subclass=FX, inverted=inverted)


def _equities(trades: pd.DataFrame) -> pd.DataFrame:
    subclass = np.where(trades["is_index"].eq(True), "equity_index", "equity")
    rows = trades.assign(hedging_set="equity", component=trades["underlying"], subclass=subclass)
    return _described_alike(rows, "is_index")


def _commodities(trades: pd.DataFrame) -> pd.DataFrame:
    group = trades["commodity_group"]
    rows = trades.assign(
        hedging_set=group.mask(group == CommodityGroup.ELECTRICITY, CommodityGroup.ENERGY.value),
        component=trades["underlying"],
        subclass=group.mask(group == CommodityGroup.OTHER, "other_commodity"),
    )
    return _described_alike(rows, "commodity_group")


def _described_alike(trades: pd.DataFrame, column: str) -> pd.DataFrame:
    first = trades.groupby("component")[["trade_id", "subclass"]].transform("first")
    if len(odd := trades[trades["subclass"] != first["subclass"]]):
        trade = odd.iloc[0]
        raise DataError(
            f"trades: {first['trade_id'][odd.index[0]]} and {trade['trade_id']} are both on "
            f"{trade['underlying']}, but differ in {column}. Give them the same."
        )
    return trades


def _credit(trades: pd.DataFrame, inputs: Inputs) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A rating that a trade states holds for all trades on its name, so that they offset."""
    if trades.empty:
        return trades, fallbacks("feeds.trades", [], "")
    single = trades["product"] == Product.CDS
    name = trades["reference_id"].where(single, trades["basket_id"])
    stated = pd.Series(letter_grades(trades["reference_rating"]), trades.index)
    on_name = stated.where(stated != UNRATED).groupby([single, name])
    worst, best = on_name.transform("max"), on_name.transform("min")

    members = basket_names(inputs)
    members = members[is_among(members["basket_id"], name[~single & worst.isna()])]
    asked = pd.concat([name[single & worst.isna()], members["obligor_id"]])
    grades, assumed = rated_names(asked, inputs)["grade"], inputs.settings.sa_ccr.unrated_reference
    unrated = grades.index[grades == UNRATED]
    grades = grades.mask(grades == UNRATED, LETTER_GRADES.index(assumed))
    sound = members["weight"].where(members["obligor_id"].map(grades) <= BBB, 0)
    mostly_sound = sound.groupby(members["basket_id"]).sum().round(12) > 0.5
    letter = worst.fillna(name.map(grades)).fillna(CCC).clip(upper=CCC).astype(int)
    investment_grade = (worst <= BBB) | name.map(mostly_sound).eq(True)
    index = np.where(investment_grade, "investment_grade_index", "speculative_index")
    subclass = np.where(single, _SINGLE_NAMES[letter], index)

    differ = "Its trades differ in reference_rating, so all take the worst."
    notes = [
        fallbacks("sa_ccr.unrated_reference", unrated, f"No agency rates it: taken as {assumed}."),
        fallbacks("feeds.trades", name[worst > best].unique(), differ),
    ]
    return trades.assign(hedging_set="credit", component=name, subclass=subclass), pd.concat(notes)
