"""The RWA of the bank's positions in securitisations."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ....core.choices.structured_capital import SecuritisationApproach as Approach
from ....core.frames import Frames
from ....models.capital.securitisation import HIGHEST_WEIGHT
from ...engine.stage import Inputs, fallbacks, stage
from ...shared.capital_rules import RULE_SETTINGS, rules_of
from ..tranches import held_positions, offers

_NONE = "none"
_STEPS = ["approach", "pool_capital", "p", "unbounded_risk_weight", "risk_weight", "rwa"]


@stage(
    needs=("tranches",),
    uses=("pools", "fx_rates"),
    writes=("securitisation_risk", "fallbacks"),
    settings=("securitisation", *RULE_SETTINGS),
    dated=True,
)
def securitisation_risk(inputs: Inputs) -> Frames:
    """Weigh each position by the first approach that it may use, with and without SEC-IRBA."""
    rules = rules_of(inputs.settings).securitisation
    rows, hierarchy = held_positions(inputs, rules), inputs.settings.securitisation.hierarchy
    offered = offers(rows, rules)
    first = _risk_weighted(rows, offered, hierarchy)
    standardised = _risk_weighted(rows, offered, [a for a in hierarchy if a != Approach.SEC_IRBA])
    differs = first["approach"] != standardised["approach"]
    notes = [
        *_assumptions(rows, first, standardised),
        *_bounds(rows, first, "rwa"),
        *_bounds(rows[differs], standardised[differs], "sa_rwa"),
    ]
    table = pd.concat([rows, first[_STEPS], standardised[_STEPS].add_prefix("sa_")], axis=1)
    return {"securitisation_risk": table, "fallbacks": pd.concat(notes)}


def _risk_weighted(
    rows: pd.DataFrame, offered: dict[Approach, pd.DataFrame], hierarchy: Sequence[Approach]
) -> pd.DataFrame:
    last = {"approach": _NONE, "weight": HIGHEST_WEIGHT, "floor": 0.0}
    last |= dict.fromkeys(("cap", "pool_capital", "p"), np.nan)
    tried = [offered[approach].assign(approach=approach.value) for approach in hierarchy]
    chosen = pd.concat([*tried, pd.DataFrame(last, rows.index)])
    chosen = chosen[~chosen.index.duplicated()].sort_index()
    floored = chosen["weight"].clip(lower=chosen["floor"])
    ranked = floored
    if Approach.SEC_ERBA in hierarchy:
        rated = rows.index.isin(offered[Approach.SEC_ERBA].index)
        above = _next_rated_weight(rows, floored.clip(upper=chosen["cap"]), rated)
        ranked = floored.clip(lower=above.where(~rated & (chosen["approach"] == Approach.SEC_SA)))
    weight = ranked.clip(upper=chosen["cap"])
    return chosen.assign(
        unbounded_risk_weight=chosen["weight"],
        floored=floored,
        ranked=ranked,
        risk_weight=weight,
        rwa=weight * rows["exposure"],
    )


def _next_rated_weight(rows: pd.DataFrame, weight: pd.Series, rated: np.ndarray) -> pd.Series:
    """That of the nearest rated tranche above each in its pool (CRE41.15); NaN if there is none."""
    points = rows[["pool_id", "attachment"]]
    seniors = points.assign(weight=weight)[rated].groupby(["attachment", "pool_id"]).max()
    juniors = points.sort_values("attachment")
    nearest = pd.merge_asof(
        juniors,
        seniors.reset_index(),
        on="attachment",
        by="pool_id",
        direction="forward",
        allow_exact_matches=False,
    )
    return nearest["weight"].set_axis(juniors.index).sort_index()


def _noted(rows: pd.DataFrame, setting: str, effects: pd.Series, treatment: str) -> pd.DataFrame:
    return fallbacks(setting, rows["position_id"][effects.index], treatment, effects)


def _assumptions(
    rows: pd.DataFrame, first: pd.DataFrame, standardised: pd.DataFrame
) -> Iterator[pd.DataFrame]:
    exposure, on_irb = rows["exposure"], first["approach"] == Approach.SEC_IRBA
    timed = on_irb | (standardised["approach"] == Approach.SEC_ERBA)
    yield _noted(
        rows,
        "feeds.tranches",
        exposure[timed & ~rows["maturity_known"]],
        "It has no maturity, so it takes the longest. The effect is its exposure.",
    )
    yield _noted(
        rows,
        "feeds.pools",
        exposure[on_irb & (rows["irb_share"] < 1) & rows["non_irb_k_sa"].isna()],
        "Its pool has no non_irb_k_sa, so k_sa stands in, or else 1. The effect is its exposure.",
    )


def _bounds(rows: pd.DataFrame, weighed: pd.DataFrame, figure: str) -> Iterator[pd.DataFrame]:
    causes = {
        "its pool has no usable row": ~rows["pool_known"],
        "its pool lacks due diligence": ~rows["due_diligence"],
        "its pool has no k_sa": rows["k_sa"].isna(),
        "its pool has no delinquent_share": rows["delinquent_share"].isna(),
    }
    rest = "too much of its pool is of unknown status, or sec_sa is not in the hierarchy"
    cause = pd.Series(np.select(list(causes.values()), list(causes), rest), rows.index, "str")
    unweighed = weighed["approach"] == _NONE
    treatment = "No approach applies: " + cause + f". The effect is its {figure}, at 1250%."
    yield fallbacks(
        "securitisation.hierarchy",
        rows["position_id"][unweighed],
        treatment[unweighed],
        weighed["rwa"][unweighed],
    )
    steps = (
        ("capital.overrides.securitisation", "weight", "floored", "is raised to the floor"),
        ("feeds.tranches", "floored", "ranked", "is raised to that of the rated tranche above"),
        ("feeds.pools", "ranked", "risk_weight", "is capped at its pool's mean"),
    )
    for setting, before, after, what in steps:
        change = (weighed[after] - weighed[before]) * rows["exposure"]
        treatment = f"Its weight {what}. The effect is the change in its {figure}."
        yield _noted(rows, setting, change[change != 0], treatment)
