"""The trades that the settings name as hedges of CVA risk, and the relief that each gives."""

from collections.abc import Iterable
from dataclasses import asdict

import numpy as np
import pandas as pd

from ...core.choices.derivatives import Product
from ...core.errors import SettingsError
from ...core.frames import is_among
from ...core.rules.counterparty import BasicCvaRules
from ...models.capital.basic_cva import discounted_years
from ..book.trades import basket_names, booked_trades
from ..engine.stage import Inputs, fallbacks
from .cva_names import weighted_names

INDEX = "index"


def eligible_hedges(inputs: Inputs, rules: BasicCvaRules) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Rows of `cva_hedges`, and of `fallbacks`."""
    settings = inputs.settings.cva_capital
    if not settings.hedges and not settings.index_hedges:
        columns = {"obligor_id": "str", "relation": "str", "size": float, "share": float}
        none = pd.DataFrame(columns=[*columns, "relief"]).astype(columns | {"relief": float})
        return none, fallbacks("cva_capital.hedges", [], "")
    trades = booked_trades(inputs).drop(columns="obligor_id")
    single, gone = _bought(trades, settings.hedges, Product.CDS, "hedges")
    indexes, also_gone = _bought(trades, settings.index_hedges, Product.INDEX_CDS, "index_hedges")
    parts = [_single_names(single, inputs, rules), _indexes(indexes, inputs, rules)]
    hedges = pd.concat(parts, ignore_index=True).astype({"risk_weight": float, "share": float})
    notional = hedges["notional"] * hedges["fx_rate"]
    years = discounted_years(hedges["maturity_years"].to_numpy(), rules)
    size = hedges["risk_weight"] * notional * years
    hedges = hedges.assign(notional=notional, size=size, relief=hedges["share"] * size)
    return hedges, pd.concat([gone, also_gone])


def _bought(
    trades: pd.DataFrame, named: Iterable[str], product: Product, setting: str
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The settings serve every date, so a hedge may have matured or be yet to come."""
    ids = pd.Series(sorted(set(named)), dtype="str")
    hedges = trades[is_among(trades["trade_id"], ids)]
    if len(unfit := hedges[(hedges["product"] != product) | (hedges["sign"] < 0)]):
        trade = unfit.iloc[0]
        raise SettingsError(
            f"lossbook.toml: cva_capital.{setting} names {trade['trade_id']}, whose product is "
            f"{trade['product']} and direction {trade['direction']}. Only a bought {product} is "
            "eligible there: take it out."
        )
    hedges = hedges[~(hedges["start_years"] > 0)]
    treatment = "No such trade is running on this date, so it hedges nothing."
    absent = ids[~is_among(ids, hedges["trade_id"])]
    return hedges, fallbacks(f"cva_capital.{setting}", absent, treatment)


def _single_names(hedges: pd.DataFrame, inputs: Inputs, rules: BasicCvaRules) -> pd.DataFrame:
    """A country stands for Basel's region."""
    hedged = hedges["trade_id"].map(inputs.settings.cva_capital.hedges).astype("str")
    hedges = hedges.assign(obligor_id=hedged, reference=hedges["reference_id"])
    names = weighted_names(pd.concat([hedged, hedges["reference"]]), inputs, rules)
    party, name = (
        names.reindex(ids).set_axis(hedges.index) for ids in (hedged, hedges["reference"])
    )
    alike = (party[["cva_sector", "country"]] == name[["cva_sector", "country"]]).all(axis=1)
    tests = {
        "same_name": hedged == hedges["reference"],
        "same_group": party["group_id"] == name["group_id"],
        "same_sector_and_region": alike & party["mapped"],
    }
    relation = pd.Series(np.select(list(tests.values()), list(tests), ""), hedges.index)
    if len(unfit := hedges[relation == ""]):
        trade = unfit.iloc[0]
        raise SettingsError(
            f"lossbook.toml: cva_capital.hedges sets {trade['trade_id']} against "
            f"{trade['obligor_id']}, but it is on {trade['reference']}, which obligors puts "
            "neither in that group nor in the same country and mapped sector. Correct it."
        )
    _require_sectors(hedges[~name["mapped"] & ~tests["same_name"]], "reference")
    share = relation.map(asdict(rules.hedge_correlations))
    return hedges.assign(relation=relation, risk_weight=name["risk_weight"], share=share)


def _indexes(hedges: pd.DataFrame, inputs: Inputs, rules: BasicCvaRules) -> pd.DataFrame:
    members = hedges[["trade_id", "basket_id"]].merge(basket_names(inputs))
    names = weighted_names(members["obligor_id"], inputs, rules)
    members = members.join(names[["risk_weight", "mapped"]], on="obligor_id")
    _require_sectors(members[members["mapped"].eq(False)], "obligor_id")
    means = (members["weight"] * members["risk_weight"]).groupby(members["trade_id"]).sum()
    return hedges.assign(
        reference=hedges["basket_id"],
        relation=INDEX,
        risk_weight=hedges["trade_id"].map(means),
        share=rules.index_scalar,
    )


def _require_sectors(unmapped: pd.DataFrame, column: str) -> None:
    """The heaviest weight is prudent for an exposure, but would overstate a hedge."""
    if len(unmapped):
        row = unmapped.iloc[0]
        raise SettingsError(
            f"lossbook.toml: the CVA hedge {row['trade_id']} is on {row[column]}, which has no "
            "Basel sector. Give it a sector in obligors, and map that in cva_capital.sectors."
        )
