"""The bank's RWA after the output floor, and its capital against them."""

from datetime import date
from typing import Any

import pandas as pd

from ...core.frames import total
from ...core.rules.schema import Rules
from ...models.capital.adequacy import floor_share, floored_rwa, shortfall_and_excess
from ..book.claims import with_derivatives
from ..engine.stage import Inputs
from ..shared.capital_rules import rules_of

ADEQUACY_USES = ("own_funds", "derivative_exposures", "securitisation_risk", "cva_capital")


def capital_adequacy(
    loans: pd.DataFrame, as_of: date, inputs: Inputs, retained: float = 0.0
) -> dict[str, Any]:
    """The figures of `capital_summary` on a date, with so much profit added to CET1.

    `loans` has a row for each exposure or pool of them: defaulted, stage, ecl, sa_rwa, irb_rwa and
    irb_expected_loss. The inputs hold `ADEQUACY_USES`.
    """
    rules, funds = rules_of(inputs.settings), own_funds(inputs)
    row: dict[str, Any] = {"approach": inputs.settings.capital.approach}
    row |= _rwa(loans, funds, as_of, inputs)
    row |= _provisions(loans, inputs["derivative_exposures"], row, rules)
    if pd.notna(funds["cet1"]):
        row |= _capital(funds, retained, row, rules)
    return row


def own_funds(inputs: Inputs) -> pd.Series:
    """All null if none are delivered."""
    return inputs["own_funds"].reindex([0]).iloc[0]


def _given(funds: pd.Series, name: str, otherwise: float = 0.0) -> float:
    return otherwise if pd.isna(funds[name]) else funds[name]


def _rwa(book: pd.DataFrame, funds: pd.Series, as_of: date, inputs: Inputs) -> dict[str, float]:
    rules, derivatives = rules_of(inputs.settings), inputs["derivative_exposures"]
    floor, on_irb = rules.output_floor, inputs.settings.capital.approach == "irb"
    derivative_sa, derivative_irb = total(derivatives["sa_rwa"]), total(derivatives["irb_rwa"])
    sa_rwa = total(book["sa_rwa"]) + derivative_sa
    irb_rwa = total(book["irb_rwa"]) + derivative_irb
    tranches, cva = inputs["securitisation_risk"], total(inputs["cva_capital"]["rwa"])
    securitised_sa = total(tranches["sa_rwa"])
    securitised = total(tranches["rwa"]) if on_irb else securitised_sa
    other = _given(funds, "other_rwa")
    other_sa = _given(funds, "other_sa_rwa", other)
    before = (irb_rwa if on_irb else sa_rwa) + securitised + cva + other
    all_standardised = sa_rwa + securitised_sa + cva + other_sa
    rwa = floored_rwa(before, all_standardised, as_of, floor)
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
        "floor_share": floor_share(as_of, floor),
        "floor_add_on": rwa - before,
        "rwa": rwa,
        "fully_loaded_rwa": floored_rwa(before, all_standardised, floor.starts[-1], floor),
        "required_capital": rules.minimum_ratios.total * rwa,
    }


def _provisions(
    book: pd.DataFrame, derivatives: pd.DataFrame, row: dict[str, Any], rules: Rules
) -> dict[str, float]:
    claims = with_derivatives(book[["defaulted", "irb_expected_loss"]], derivatives)
    loss = total(claims["irb_expected_loss"])
    defaulted_loss = total(claims["irb_expected_loss"][claims["defaulted"]])
    held, defaulted_held = total(book["ecl"]), total(book["ecl"][book["defaulted"]])
    terms = rules.provisions
    if row["approach"] == "irb":
        performing_gap = (loss - defaulted_loss) - (held - defaulted_held)
        shortfall, excess = shortfall_and_excess(
            performing_gap, defaulted_loss - defaulted_held, terms
        )
        cap = terms.irb_tier2_cap * row["irb_rwa"]
    else:
        shortfall, excess = 0.0, total(book["ecl"][~book["stage"].isin(terms.specific_stages)])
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


def _capital(
    funds: pd.Series, retained: float, row: dict[str, Any], rules: Rules
) -> dict[str, Any]:
    cet1 = funds["cet1"] + retained - row["shortfall"]
    tier1 = cet1 + _given(funds, "additional_tier1")
    total_capital = tier1 + _given(funds, "tier2") + row["tier2_provisions"]
    tiers, rwa, least = (
        {"cet1": cet1, "tier1": tier1, "total": total_capital},
        row["rwa"],
        rules.minimum_ratios,
    )
    return {
        "own_funds_date": funds["as_of"],
        "cet1": cet1,
        "tier1": tier1,
        "total_capital": total_capital,
        **{f"{name}_ratio": held / rwa if rwa else None for name, held in tiers.items()},
        "surplus": min(
            held - (getattr(least, name) + least.conservation_buffer) * rwa
            for name, held in tiers.items()
        ),
    }
