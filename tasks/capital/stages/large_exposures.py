"""What each group of connected obligors owes, against Tier 1 and the bank's own limits."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ....core.choices.capital import ExposureClass
from ....core.errors import DataError
from ....core.frames import Frames, in_order_of, is_among, positions
from ....core.rules.schema import LargeExposureRules
from ....models.capital.lookups import tidy_ratio
from ...book.parties import known_parties
from ...engine.stage import Inputs, Skip, fallbacks, stage
from ...shared.capital_rules import RULE_SETTINGS, rules_of
from ..feeds.own_funds import ANY_GROUP


@stage(
    needs=("exposure_risk", "sa_exposures", "obligor_risk", "capital_summary"),
    uses=("obligors", "limits", "collateral_cover", "guarantee_cover", "derivative_exposures"),
    writes=("large_exposures", "fallbacks"),
    settings=("capital.g_sib", *RULE_SETTINGS),
)
def large_exposures(inputs: Inputs) -> Frames:
    """Add up each group's exposure after mitigation, and hold it to its limits."""
    tier1 = float(inputs["capital_summary"]["tier1"].iloc[0])
    if np.isnan(tier1) and inputs["limits"].empty:
        raise Skip("there is no own_funds and no limits")
    rules, parties = rules_of(inputs.settings).large_exposures, known_parties(inputs["obligors"])
    groups = _by_group(parties, inputs, rules)
    exposure, exempt = groups["exposure"], groups["exempt_exposure"]
    # A bank with no capital left may be owed nothing.
    capital = np.maximum(tier1, 0)
    both_g_sibs = groups["g_sib"] & inputs.settings.capital.g_sib
    share = pd.Series(np.where(both_g_sibs, rules.g_sib_limit, rules.limit))
    regulatory = (share * capital).where(groups["bound"])
    own = _own_limits(groups["group_id"], inputs["limits"], capital)
    limit = pd.Series(np.fmin(own, regulatory + exempt))
    reported = np.maximum(exposure, groups["gross_exposure"])
    table = groups.assign(
        share_of_tier1=tidy_ratio(exposure, tier1),
        large=(tidy_ratio(reported, capital, np.inf) >= rules.threshold) & ~np.isnan(tier1),
        regulatory_limit=regulatory,
        own_limit=own,
        limit=limit,
        headroom=limit - exposure,
        breached=_exceeds(exposure, limit),
        regulatory_breach=_exceeds(exposure, regulatory + exempt),
    )
    return {"large_exposures": table, "fallbacks": pd.concat(_notes(parties, inputs))}


def _exceeds(exposure: pd.Series, limit: pd.Series) -> pd.Series:
    """By more than the rounding of a sum."""
    return exposure > limit * (1 + 1e-12)


def _by_group(parties: pd.DataFrame, inputs: Inputs, rules: LargeExposureRules) -> pd.DataFrame:
    """What mitigation takes from a borrower it adds to the guarantor or issuer (LEX30)."""
    book = inputs["exposure_risk"]
    sa = in_order_of(book, inputs["sa_exposures"], "exposure_id")
    gross = book["drawn"] + sa["ccf"].clip(lower=rules.ccf_floor) * book["undrawn"]
    owed = {
        "obligor_id": book["obligor_id"],
        "gross_exposure": (gross - sa["specific_provision"]).clip(lower=0),
        "mitigation": sa["collateralised"] + sa["guaranteed"],
    }
    providers = [
        pd.DataFrame({"obligor_id": cover[who], "indirect_exposure": cover["sa_covered"]}).dropna()
        for cover, who in (
            (inputs["guarantee_cover"], "guarantor_id"),
            (inputs["collateral_cover"], "issuer_id"),
        )
    ]
    derivatives = inputs["derivative_exposures"]
    on_trades = derivatives[["obligor_id"]].assign(
        gross_exposure=derivatives["irb_ead"], derivative_exposure=derivatives["irb_ead"]
    )
    rows = pd.concat([pd.DataFrame(owed), on_trades, *providers], ignore_index=True)
    party = parties.take(positions(rows.pop("obligor_id"), parties["obligor_id"]))
    party, rows = party.set_axis(rows.index), rows.fillna(0)
    exposure = (rows["gross_exposure"] - rows["mitigation"]).clip(lower=0) + rows[
        "indirect_exposure"
    ]
    bound = party["exposure_class"] != ExposureClass.SOVEREIGN
    rows = rows.assign(exposure=exposure, exempt_exposure=exposure.mask(bound, 0), bound=bound)
    groups = rows.groupby(party["group_id"], sort=False).sum().reset_index()
    g_sibs = parties["group_id"][parties["g_sib"].eq(True)]
    return groups.assign(bound=groups["bound"] > 0, g_sib=is_among(groups["group_id"], g_sibs))


def _own_limits(groups: pd.Series, limits: pd.DataFrame, tier1: float) -> pd.Series:
    if np.isnan(tier1) and len(relative := limits[limits["share_of_tier1"].notna()]):
        raise DataError(
            f"limits: {relative['group_id'].iloc[0]} has a share_of_tier1, but there is no "
            "own_funds. Deliver it, or give the limit as an amount."
        )
    amounts = np.fmin(limits["amount"], limits["share_of_tier1"] * tier1)
    amounts = pd.Series(np.asarray(amounts), limits["group_id"])
    return groups.map(amounts).astype(float).fillna(amounts.get(ANY_GROUP, np.nan))


def _notes(parties: pd.DataFrame, inputs: Inputs) -> Iterator[pd.DataFrame]:
    limits, pledges = inputs["limits"], inputs["collateral_cover"]
    names = limits["group_id"]
    idle = limits[~is_among(names, parties["group_id"]) & (names != ANY_GROUP)]
    treatment = "This limit binds nothing: it names no group, nor an obligor that is in none."
    yield fallbacks("feeds.limits", idle["group_id"], treatment, idle["amount"])
    security = pledges["collateral_type"].isin(
        ["other_debt", "main_index_equity", "other_listed_equity"]
    )
    covered = pledges["sa_covered"][security & pledges["issuer_id"].isna()].sum()
    treatment = "What they cover is added to no issuer's exposure. The effect is that amount."
    subjects = ["securities with no issuer_id"] if covered else []
    yield fallbacks("feeds.collateral", subjects, treatment, covered)
