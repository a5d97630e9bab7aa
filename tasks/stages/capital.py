"""The bank's RWA after the output floor, and its capital against them."""

import math
from typing import Any

import pandas as pd

from ...core.frames import Frames, is_among
from ...core.rules.schema import Rules
from ...models.capital.adequacy import floor_share, floored_rwa, shortfall_and_excess
from ..capital.rules import rules_of
from ..claims import all_claims
from ..stage import Inputs, fallbacks, stage


@stage(
    needs=("exposure_risk", "capital_rules"),
    uses=("ecl", "own_funds", "derivative_exposures", "securitisation_risk", "cva_capital"),
    writes=("capital_summary", "fallbacks"),
)
def capital_summary(inputs: Inputs) -> Frames:
    """Apply the output floor, set expected loss against provisions, and give the ratios."""
    capital, rules = inputs.settings.capital, rules_of(inputs.settings)
    funds = inputs["own_funds"].reindex([0]).iloc[0]
    row: dict[str, Any] = {
        "rules": capital.rules,
        "overrides": inputs["capital_rules"]["overridden"].sum(),
        "approach": capital.approach,
    }
    row |= _rwa(inputs, funds, rules)
    row |= _provisions(inputs, row, rules)
    if pd.notna(funds["cet1"]):
        row |= _capital(funds, row, rules)
    partial = pd.notna(funds["cet1"]) and pd.isna(funds["other_rwa"])
    treatment = "It is not given, so the ratios leave out every risk but this book's."
    return {
        "capital_summary": pd.DataFrame([row]),
        "fallbacks": fallbacks("feeds.own_funds", ["other_rwa"] if partial else [], treatment),
    }


def _total(amounts: pd.Series) -> float:
    return math.fsum(amounts.to_numpy())


def _given(funds: pd.Series, name: str, otherwise: float = 0.0) -> float:
    return otherwise if pd.isna(funds[name]) else funds[name]


def _rwa(inputs: Inputs, funds: pd.Series, rules: Rules) -> dict[str, float]:
    book, derivatives = inputs["exposure_risk"], inputs["derivative_exposures"]
    floor, on_irb = rules.output_floor, inputs.settings.capital.approach == "irb"
    derivative_sa, derivative_irb = _total(derivatives["sa_rwa"]), _total(derivatives["irb_rwa"])
    sa_rwa = _total(book["sa_rwa"]) + derivative_sa
    irb_rwa = _total(book["irb_rwa"]) + derivative_irb
    tranches, cva = inputs["securitisation_risk"], _total(inputs["cva_capital"]["rwa"])
    securitised_sa = _total(tranches["sa_rwa"])
    securitised = _total(tranches["rwa"]) if on_irb else securitised_sa
    other = _given(funds, "other_rwa")
    other_sa = _given(funds, "other_sa_rwa", other)
    before = (irb_rwa if on_irb else sa_rwa) + securitised + cva + other
    all_standardised = sa_rwa + securitised_sa + cva + other_sa
    rwa = floored_rwa(before, all_standardised, inputs.as_of, floor)
    return {
        "sa_rwa": sa_rwa,
        "irb_rwa": irb_rwa,
        "derivative_sa_rwa": derivative_sa,
        "derivative_irb_rwa": derivative_irb,
        "securitisation_rwa": securitised,
        "securitisation_sa_rwa": securitised_sa,
        "cva_rwa": cva,
        "other_rwa": other,
        "other_sa_rwa": other_sa,
        "floor_share": floor_share(inputs.as_of, floor),
        "floor_add_on": rwa - before,
        "rwa": rwa,
        "fully_loaded_rwa": floored_rwa(before, all_standardised, floor.starts[-1], floor),
        "required_capital": rules.minimum_ratios.total * rwa,
    }


def _provisions(inputs: Inputs, row: dict[str, Any], rules: Rules) -> dict[str, float]:
    book, ecl, terms = inputs["exposure_risk"], inputs["ecl"], rules.provisions
    defaults = book["exposure_id"][book["defaulted"]]
    claims = all_claims(inputs, "defaulted", "irb_expected_loss")
    loss = _total(claims["irb_expected_loss"])
    defaulted_loss = _total(claims["irb_expected_loss"][claims["defaulted"]])
    held = _total(ecl["ecl"])
    defaulted_held = _total(ecl["ecl"][is_among(ecl["exposure_id"], defaults)])
    if row["approach"] == "irb":
        performing_gap = (loss - defaulted_loss) - (held - defaulted_held)
        shortfall, excess = shortfall_and_excess(
            performing_gap, defaulted_loss - defaulted_held, terms
        )
        cap = terms.irb_tier2_cap * row["irb_rwa"]
    else:
        shortfall, excess = 0.0, _total(ecl["ecl"][~ecl["stage"].isin(terms.specific_stages)])
        cap = terms.standardised_tier2_cap * row["sa_rwa"]
    return {
        "irb_expected_loss": loss,
        "defaulted_expected_loss": defaulted_loss,
        "provisions": held,
        "defaulted_provisions": defaulted_held,
        "shortfall": shortfall,
        "excess": excess,
        "tier2_provisions": min(excess, cap),
    }


def _capital(funds: pd.Series, row: dict[str, Any], rules: Rules) -> dict[str, Any]:
    cet1 = funds["cet1"] - row["shortfall"]
    tier1 = cet1 + _given(funds, "additional_tier1")
    total = tier1 + _given(funds, "tier2") + row["tier2_provisions"]
    tiers, rwa, least = (
        {"cet1": cet1, "tier1": tier1, "total": total},
        row["rwa"],
        rules.minimum_ratios,
    )
    return {
        "own_funds_date": funds["as_of"],
        "cet1": cet1,
        "tier1": tier1,
        "total_capital": total,
        **{f"{name}_ratio": held / rwa if rwa else None for name, held in tiers.items()},
        "surplus": min(
            held - (getattr(least, name) + least.conservation_buffer) * rwa
            for name, held in tiers.items()
        ),
    }
