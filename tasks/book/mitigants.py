"""What each pledge of collateral and each guarantee is worth to its exposure."""

import numpy as np
import pandas as pd

from ...core.day_count import years_between
from ...core.frames import positions
from ...core.rules.schema import Mitigation
from ...models.arrays import Bools, Floats
from ...models.capital import mitigation
from ..engine.stage import Inputs
from ..shared.capital_rules import rules_of
from ..shared.currencies import base_rates
from .parties import known_parties, letter_grades

RECOGNISED = "recognised"


def valued_collateral(collateral: pd.DataFrame, book: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """Rows of `collateral_cover` but for their use, with each one's `owner` in the book."""
    rules = rules_of(inputs.settings).mitigation
    rows = _attached(collateral, "collateral_id", book, inputs, rules)
    scale = mitigation.holding_scale(rows["revaluation_days"].fillna(1).to_numpy(float), rules)
    grade = letter_grades(rows["issue_rating"])
    years = _years_until(rows["security_maturity_date"], inputs)
    haircut = mitigation.haircuts(rows["collateral_type"], grade, years, scale, rules)
    currency_haircut = rows["foreign"].to_numpy() * scale * rules.currency_mismatch
    value = rows["value"] * rows["fx_rate"]
    prior_liens = rows["prior_liens"].fillna(0) * rows["fx_rate"]
    worth = mitigation.adjusted_value(
        value.to_numpy(), haircut, currency_haircut, prior_liens.to_numpy()
    )
    status = _status(
        rows,
        not_eligible=rows["eligible"].eq(False),
        own_group=_issued_by_own_group(rows, inputs),
        rating=np.isnan(haircut),
    )
    counted = worth * rows["share"] * rows["maturity_factor"]
    return rows.assign(
        status=status,
        kind=mitigation.kind_of(rows["collateral_type"]),
        grade=grade,
        value=value,
        prior_liens=prior_liens,
        haircut=haircut,
        currency_haircut=currency_haircut,
        adjusted_value=np.where(status == RECOGNISED, counted, 0),
    )


def collateral_by_kind(pledges: pd.DataFrame, exposures: int) -> Floats:
    """(exposures, kinds) after haircuts."""
    kinds = len(mitigation.KINDS)
    cell = (pledges["owner"] * kinds + pledges["kind"]).to_numpy(np.int64)
    values = pledges["adjusted_value"].to_numpy()
    return mitigation.by_owner(cell, values, exposures * kinds).reshape(exposures, kinds)


def valued_guarantees(
    guarantees: pd.DataFrame, risks: pd.DataFrame, book: pd.DataFrame, inputs: Inputs
) -> pd.DataFrame:
    """Rows of `guarantee_cover` but for their use, with each one's `owner` in the book.

    `risks` has the PDs of the guarantors.
    """
    rules = rules_of(inputs.settings).mitigation
    rows = _attached(guarantees, "guarantee_id", book, inputs, rules)
    risks = risks.drop_duplicates("obligor_id").set_index("obligor_id")
    risk = risks[["pd", "pd_source"]].reindex(rows["guarantor_id"]).set_axis(rows.index)
    status = _status(
        rows,
        own_guarantee=rows["guarantor_id"] == rows["obligor_id"],
        guarantor_defaulted=risk["pd"] == 1,
    )
    amount = rows["amount"] * rows["fx_rate"]
    currency_haircut = rows["foreign"] * rules.currency_mismatch
    events = np.where(rows["covers_restructuring"].eq(False), rules.without_restructuring, 1)
    counted = amount * rows["share"] * (1 - currency_haircut) * rows["maturity_factor"] * events
    return rows.assign(
        status=status,
        amount=amount,
        currency_haircut=currency_haircut,
        event_factor=events,
        adjusted_amount=counted.where(status == RECOGNISED, 0),
        pd=risk["pd"].mask(risk["pd_source"] == "fallback"),
    )


def offered(guarantees: pd.DataFrame, ead: Floats) -> Floats:
    """Swaps that leave out restructuring cover no more than their share of the exposure."""
    owner, amount = guarantees["owner"].to_numpy(), guarantees["adjusted_amount"].to_numpy()
    events = guarantees["event_factor"].to_numpy()
    partial = mitigation.by_owner(owner, np.where(events < 1, amount, 0), len(ead))[owner]
    most = events * ead[owner]
    excessive = (events < 1) & (partial > most)
    return amount * np.divide(most, partial, out=np.ones(len(owner)), where=excessive)


def _attached(
    rows: pd.DataFrame, identifier: str, book: pd.DataFrame, inputs: Inputs, rules: Mitigation
) -> pd.DataFrame:
    """The rows whose exposure is in the book, with what follows from the pair."""
    owner = positions(rows["exposure_id"], book["exposure_id"]) if len(rows) else np.zeros(0, int)
    rows, owner = rows[owner >= 0].reset_index(drop=True), owner[owner >= 0]
    loans = book[["obligor_id", "currency", "maturity_date", "drawn", "undrawn"]].take(owner)
    loans = loans.reset_index(drop=True)
    currency = rows["currency"].fillna(inputs.settings.base_currency)
    left = _years_until(rows["end_date"], inputs)
    original = (years_between(rows["start_date"], rows["end_date"])).to_numpy(float)
    needed = np.maximum(_years_until(loans["maturity_date"], inputs), 0)
    claim = (loans["drawn"] + loans["undrawn"]).to_numpy()
    return rows.assign(
        owner=owner,
        obligor_id=loans["obligor_id"],
        currency=currency,
        fx_rate=base_rates(currency, inputs),
        foreign=currency != loans["currency"],
        share=mitigation.shares_of_asset(pd.factorize(rows[identifier])[0], claim),
        maturity_factor=mitigation.maturity_factor(left, original, needed, rules),
        in_force=(left >= 0) & ~(rows["start_date"] > pd.Timestamp(inputs.as_of)),
    )


def _years_until(dates: pd.Series, inputs: Inputs) -> Floats:
    """Infinite where there is no date."""
    years = years_between(inputs.as_of, dates)
    return np.asarray(years.fillna(np.inf), dtype=np.float64)


def _status(rows: pd.DataFrame, **reasons: pd.Series | Bools) -> pd.Index:
    reasons |= {"not_in_force": ~rows["in_force"], "too_short": rows["maturity_factor"] == 0}
    holds = [np.asarray(where, dtype=bool) for where in reasons.values()]
    first = np.select(holds, list(range(len(holds))), len(holds))
    return pd.Index([*reasons, RECOGNISED]).take(first)


def _issued_by_own_group(rows: pd.DataFrame, inputs: Inputs) -> Bools:
    """Such a security loses its value just when it is needed."""
    if rows["issuer_id"].isna().all():
        return np.zeros(len(rows), bool)
    groups = known_parties(inputs["obligors"]).set_index("obligor_id")["group_id"]
    return (rows["issuer_id"].map(groups) == rows["obligor_id"].map(groups)).to_numpy()
