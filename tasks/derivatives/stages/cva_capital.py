"""Capital against a fall in the counterparties' credit."""

import math
from collections.abc import Iterator
from dataclasses import asdict

import pandas as pd

from ....core.frames import Frames
from ....models.capital.basic_cva import basic_cva_capital, discounted_years
from ...book.parties import PARTY_FEEDS, PARTY_SETTINGS
from ...book.trades import TRADE_FEEDS
from ...engine.stage import Inputs, fallbacks, stage
from ...shared.capital_rules import RULE_SETTINGS, rules_of
from ..cva_hedges import INDEX, eligible_hedges
from ..cva_names import weighted_names

_RWA_FOR_CAPITAL = 12.5


@stage(
    needs=("sa_ccr",),
    uses=(*TRADE_FEEDS, *PARTY_FEEDS),
    writes=("cva_capital", "cva_counterparties", "cva_hedges", "fallbacks"),
    settings=("cva_capital", *PARTY_SETTINGS, *RULE_SETTINGS),
    dated=True,
)
def cva_capital(inputs: Inputs) -> Frames:
    """Weigh each counterparty's exposure, and combine them with any hedges under BA-CVA."""
    rules, sets = rules_of(inputs.settings).cva, inputs["sa_ccr"]
    named = inputs.settings.cva_capital.central_counterparties
    central = sets["obligor_id"].isin(named)
    cleared, sets = sets[central], sets[~central]
    maturity = sets["maturity_years"].clip(lower=rules.shortest_maturity_years)
    sets = sets.assign(
        discounted_ead_years=sets["ead"] * discounted_years(maturity.to_numpy(), rules),
        floored=maturity > sets["maturity_years"],
    )
    hedges, notes = eligible_hedges(inputs, rules)
    parties = _by_counterparty(sets, hedges[hedges["relation"] != INDEX])
    parties = parties.join(weighted_names(parties.index.to_series(), inputs, rules))
    parties["standalone"] = parties["risk_weight"] * parties["discounted_ead_years"] / rules.alpha
    index_hedges = math.fsum(hedges["relief"][hedges["relation"] == INDEX])
    found = basic_cva_capital(
        parties["standalone"].to_numpy(),
        parties["hedged"].to_numpy(),
        parties["mismatch"].to_numpy(),
        index_hedges,
        rules,
    )
    row = asdict(found) | {
        "version": "full" if len(hedges) else "reduced",
        "ead": math.fsum(parties["ead"]),
        "standalone": math.fsum(parties["standalone"]),
        "index_hedges": index_hedges,
        "rwa": _RWA_FOR_CAPITAL * found.capital,
    }
    idle = sorted(set(named) - set(cleared["obligor_id"]))
    idle = fallbacks("cva_capital.central_counterparties", idle, "It has no netting set.")
    return {
        "cva_capital": pd.DataFrame([row]),
        "cva_counterparties": parties.reset_index(),
        "cva_hedges": hedges,
        "fallbacks": pd.concat([notes, idle, *_notes(parties, sets, cleared)]),
    }


def _by_counterparty(sets: pd.DataFrame, hedges: pd.DataFrame) -> pd.DataFrame:
    """A hedge of a counterparty that owes nothing is an open position, so it has a row too."""
    owed = sets.groupby("obligor_id")[["ead", "discounted_ead_years"]].sum()
    terms = hedges.assign(
        hedged=hedges["relief"], mismatch=(1 - hedges["share"] ** 2) * hedges["size"] ** 2
    )
    covered = terms.groupby("obligor_id")[["hedged", "mismatch"]].sum()
    return owed.join(covered, how="outer").fillna(0)


def _notes(
    parties: pd.DataFrame, sets: pd.DataFrame, cleared: pd.DataFrame
) -> Iterator[pd.DataFrame]:
    unmapped = parties["ead"][~parties["mapped"]]
    treatment = "Neither its sector nor its class is mapped, so it is other. The effect is its EAD."
    yield fallbacks("cva_capital.sectors", unmapped.index, treatment, unmapped)
    short = sets[sets["floored"]]
    treatment = "Its maturity is raised to the floor. The effect is its EAD."
    setting = "capital.overrides.cva.shortest_maturity_years"
    yield fallbacks(setting, short["netting_set_id"], treatment, short["ead"])
    treatment = "It is with a central counterparty, and is left out. The effect is its EAD."
    setting = "cva_capital.central_counterparties"
    yield fallbacks(setting, cleared["netting_set_id"], treatment, cleared["ead"])
