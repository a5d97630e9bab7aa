"""Each netting set's regulatory exposure at default."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np
import pandas as pd

from ....core.choices.derivatives import OPTIONS, Product
from ....core.errors import DataError
from ....core.frames import Frames, is_among
from ....core.rules.counterparty import SaCcrRules
from ....core.wording import counted
from ....models.capital import sa_ccr as formulas
from ...book.parties import PARTY_FEEDS, PARTY_SETTINGS
from ...book.trades import TRADE_FEEDS, booked_trades
from ...engine.stage import Inputs, fallbacks, stage
from ...shared.capital_rules import RULE_SETTINGS, rules_of
from ..hedging_sets import BUCKETS, RATES, classified
from ..supervisory_terms import with_supervisory_terms

_HEDGING_SET = ["netting_set_id", "asset_class", "hedging_set"]
_ADDONS = ["addon", "unmargined_addon"]
_AMOUNTS = (
    *("threshold", "minimum_transfer", "variation_margin"),
    *("initial_margin", "initial_margin_posted"),
)


@stage(
    needs=("trades",),
    uses=(*TRADE_FEEDS[1:], *PARTY_FEEDS, "trade_values"),
    writes=("sa_ccr", "sa_ccr_hedging_sets", "sa_ccr_trades", "fallbacks"),
    settings=("sa_ccr", *PARTY_SETTINGS, *RULE_SETTINGS),
    dated=True,
)
def sa_ccr(inputs: Inputs) -> Frames:
    """Give each netting set its replacement cost, add-on and exposure under SA-CCR."""
    rules = rules_of(inputs.settings).sa_ccr
    trades, notes = classified(_valued(booked_trades(inputs), inputs), inputs, rules)
    trades = with_supervisory_terms(trades, inputs, rules)
    sets = _netting_sets(trades, inputs, rules)
    trades = _with_addons(trades, sets["margin_period_days"], rules)
    hedging_sets = _hedging_sets(trades, rules)
    sets = _with_exposures(sets, hedging_sets.groupby("netting_set_id")[_ADDONS].sum(), rules)
    exempt = _owe_nothing(sets, trades, inputs.settings.sa_ccr.sold_options)
    notes = pd.concat([notes, *_notes(sets, exempt, trades, inputs, rules)])
    sets.loc[exempt, ["multiplier", "pfe", "ead"]] = 0.0
    sets.loc[exempt, "basis"] = "sold_options"
    return {
        "sa_ccr": sets.reset_index(),
        "sa_ccr_hedging_sets": hedging_sets,
        "sa_ccr_trades": trades,
        "fallbacks": notes,
    }


def _valued(trades: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    modelled = trades["trade_id"].map(inputs["trade_values"].set_index("trade_id")["value"])
    value = trades["market_value"].fillna(modelled.astype(float))
    if len(lacking := trades["trade_id"][value.isna()]):
        others = f", as for {counted(len(lacking) - 1, 'other trade')}" if len(lacking) > 1 else ""
        raise DataError(
            f"trades: {lacking.iloc[0]} has no market_value, and no model has priced it{others}. "
            "Deliver the value, or the yield_curves and spreads that price it."
        )
    source = np.where(trades["market_value"].notna(), "delivered", "model")
    return trades.assign(market_value=value, value_source=source)


def _netting_sets(trades: pd.DataFrame, inputs: Inputs, rules: SaCcrRules) -> pd.DataFrame:
    weighted = trades.assign(trades=1, years=trades["notional"] * trades["maturity_years"])
    sums = weighted.groupby("netting_set_id")[["trades", "market_value", "notional", "years"]].sum()
    sets = sums.join(inputs["netting_sets"].set_index("netting_set_id"))
    sets = sets.fillna(dict.fromkeys(_AMOUNTS, 0.0) | {"remargin_days": 1})
    margined, stated = sets["margined"].eq(True), sets["margin_period_days"]
    least = formulas.least_margin_period(
        sets["trades"].to_numpy(), sets["remargin_days"].to_numpy(), rules
    )
    independent = sets["initial_margin"] - sets["initial_margin_posted"]
    return sets.assign(
        margined=margined,
        stated_days=stated,
        margin_period_days=stated.fillna(0).clip(lower=least).where(margined),
        independent_collateral=independent,
        collateral=sets["variation_margin"] + independent,
        uncalled=(sets["threshold"] + sets["minimum_transfer"] - independent).where(margined),
        maturity_years=sets["years"] / sets["notional"],
    )


def _with_addons(trades: pd.DataFrame, periods: pd.Series, rules: SaCcrRules) -> pd.DataFrame:
    days = trades["netting_set_id"].map(periods).to_numpy()
    unmargined = formulas.unmargined_maturity_factor(trades["maturity_years"].to_numpy(), rules)
    factor = np.where(np.isnan(days), unmargined, formulas.margined_maturity_factor(days, rules))
    for_a_year = trades["supervisory_factor"] * trades["delta"] * trades["adjusted_notional"]
    return trades.assign(
        maturity_factor=factor, addon=for_a_year * factor, unmargined_addon=for_a_year * unmargined
    )


def _hedging_sets(trades: pd.DataFrame, rules: SaCcrRules) -> pd.DataFrame:
    """Trades offset fully within a component, and components in part within a hedging set."""
    within = [*_HEDGING_SET, "component", "subclass", "correlation"]
    parts = trades.assign(trades=1).groupby(within, as_index=False)[["trades", *_ADDONS]].sum()
    grouped = parts.groupby(_HEDGING_SET)
    sets, position = grouped["trades"].sum().reset_index(), np.asarray(grouped.ngroup(), np.int64)
    bucket = BUCKETS.get_indexer(pd.Index(parts["component"]))
    for name in _ADDONS:
        addon = parts[name].to_numpy()
        sets[name] = np.where(
            sets["asset_class"] == RATES,
            formulas.rate_addons(position, bucket, addon, rules),
            formulas.one_factor_addons(position, addon, parts["correlation"].to_numpy()),
        )
    return sets


def _with_exposures(sets: pd.DataFrame, addons: pd.DataFrame, rules: SaCcrRules) -> pd.DataFrame:
    uncovered = (sets["market_value"] - sets["collateral"]).to_numpy()

    def exposure(uncalled: np.ndarray | float, addon: str) -> pd.DataFrame:
        found = formulas.exposure_at_default(uncovered, uncalled, addons[addon].to_numpy(), rules)
        return pd.DataFrame(asdict(found), sets.index)

    agreed = exposure(sets["uncalled"].fillna(0).to_numpy(), "addon")
    unmargined = exposure(0, "unmargined_addon")
    capped = unmargined["ead"] < agreed["ead"]
    return sets.join(agreed.mask(capped, unmargined, axis="index")).assign(
        basis=np.select([capped, sets["margined"]], ["capped", "margined"], "unmargined"),
        uncapped_ead=agreed["ead"],
        unmargined_ead=unmargined["ead"],
    )


def _owe_nothing(sets: pd.DataFrame, trades: pd.DataFrame, policy: str) -> pd.Series:
    """A sold option that has a value to the bank still has a premium to come."""
    paid = trades["product"].isin(OPTIONS) & (trades["sign"] < 0) & (trades["market_value"] <= 0)
    only_those = paid.groupby(trades["netting_set_id"]).all()
    allowed = (policy == "exempt_together") | ((policy == "exempt_alone") & (sets["trades"] == 1))
    return only_those & allowed & ~sets["margined"] & (sets["collateral"] >= 0)


def _notes(
    sets: pd.DataFrame, exempt: pd.Series, trades: pd.DataFrame, inputs: Inputs, rules: SaCcrRules
) -> Iterator[pd.DataFrame]:
    def note(setting: str, effects: pd.Series, treatment: str) -> pd.DataFrame:
        return fallbacks(setting, effects.index, treatment, effects)

    def sums(chosen: pd.Series, column: str) -> pd.Series:
        return trades[chosen].groupby("netting_set_id")[column].sum()

    yield note(
        "feeds.trades",
        sums(trades["value_source"] == "model", "market_value"),
        "Its trades with no market_value take the model's. The effect is their value.",
    )
    shortest = trades[["maturity_years", "supervisory_duration"]].min(axis="columns")
    yield note(
        "capital.overrides.sa_ccr.shortest_days",
        sums(shortest <= formulas.shortest_years(rules), "notional"),
        "Its shortest trades take the floor on maturity or duration. The effect is their notional.",
    )
    shifts = [currency for currency, by in inputs.settings.sa_ccr.rate_shifts.items() if by]
    yield note(
        "sa_ccr.rate_shifts",
        sums((trades["product"] == Product.SWAPTION) & trades["currency"].isin(shifts), "notional"),
        "Its swaptions have their deltas at shifted rates. The effect is their notional.",
    )
    raised = sets["margin_period_days"] - sets["stated_days"]
    yield note(
        "capital.overrides.sa_ccr.margin_period_days",
        raised[raised > 0],
        "SA-CCR raises its margin period of risk to the floor. The effect is the days added.",
    )
    yield note(
        "feeds.netting_sets",
        (sets["uncapped_ead"] - sets["ead"])[sets["basis"] == "capped"],
        "Its EAD is capped at what it would be unmargined. The effect is the EAD taken off.",
    )
    yield note(
        "sa_ccr.sold_options",
        sets["ead"][exempt],
        "It has only sold options, taken as paid for. The effect is the EAD taken off.",
    )
    idle = inputs["netting_sets"]
    idle = idle[~is_among(idle["netting_set_id"], trades["netting_set_id"])]
    idle = idle.set_index("netting_set_id")[list(_AMOUNTS)].fillna(0)
    posted = idle["initial_margin_posted"] - idle["initial_margin"] - idle["variation_margin"]
    yield note(
        "feeds.netting_sets",
        posted[posted > 0],
        "It has no trades, so what the bank has posted is in no EAD. The effect is that amount.",
    )
