"""Standardised RWA of each exposure, after mitigation."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.choices.capital import CollateralType, ExposureClass
from ...core.choices.ratings import LETTER_GRADES
from ...models.arrays import Bools, Floats
from ...models.capital.irb import RETAIL
from ...models.capital.lookups import UNRATED, tidy_ratio
from ...models.capital.mitigation import KINDS, by_owner, covered_amounts, simple_weights
from ...models.capital.standardised import (
    Claims,
    Counterparties,
    counterparty_weights,
    standardised_weights,
)
from ..book.mitigants import RECOGNISED, offered
from .position import Position


@dataclass(frozen=True)
class Standardised:
    exposures: pd.DataFrame
    """Rows of `sa_exposures`."""
    pledges: dict[str, Floats]
    """The `sa_` columns of `collateral_cover`."""
    guarantees: dict[str, Floats]
    """The `sa_` columns of `guarantee_cover`."""


def standardised(position: Position) -> Standardised:
    book, count = position.book, len(position.book)
    gross = (book["drawn"] + book["standard_ccf"] * book["undrawn"]).to_numpy()
    ead = np.maximum(gross - position.provisions, 0)
    claims = _claims(position, gross)
    weights, mismatched = standardised_weights(claims, position.rules)
    weight = weights.weight

    pledged_to = position.pledges["owner"].to_numpy()
    value, pledge_weight = _financial_collateral(position)
    # Under the comprehensive approach collateral lowers the exposure, whatever its weight.
    simple = position.settings.capital.collateral_approach == "simple"
    to_beat = weight if simple else np.full(count, np.inf)
    pledged = covered_amounts(ead, to_beat, pledged_to, value, pledge_weight)
    collateralised = by_owner(pledged_to, pledged, count)
    rest = np.maximum(ead - collateralised, 0)

    given_to, their_weight = position.guarantees["owner"].to_numpy(), _guarantor_weights(position)
    covered = covered_amounts(
        rest, weight, given_to, offered(position.guarantees, ead), their_weight
    )
    guaranteed = by_owner(given_to, covered, count)
    collateralised_rwa = by_owner(pledged_to, pledged * np.nan_to_num(pledge_weight), count)
    guaranteed_rwa = by_owner(given_to, covered * np.nan_to_num(their_weight), count)
    rows = {
        "exposure_id": book["exposure_id"],
        "rule": pd.Index(weights.names).take(weights.rule),
        "external_rating": pd.Index([*LETTER_GRADES, None]).take(claims.counterparties.rating),
        "ccf": book["standard_ccf"],
        "specific_provision": position.provisions,
        "ead": ead,
        "ltv": claims.ltv,
        "prior_ltv": claims.prior_ltv,
        "currency_mismatch": mismatched,
        "risk_weight": weight,
        "collateralised": collateralised,
        "collateralised_rwa": collateralised_rwa,
        "guaranteed": guaranteed,
        "guaranteed_rwa": guaranteed_rwa,
        "rwa": weight * np.maximum(rest - guaranteed, 0) + collateralised_rwa + guaranteed_rwa,
    }
    return Standardised(
        pd.DataFrame(rows, copy=False),
        {"sa_covered": pledged, "sa_risk_weight": pledge_weight},
        {"sa_covered": covered, "sa_risk_weight": their_weight},
    )


def _claims(position: Position, gross: Floats) -> Claims:
    book, settings = position.book, position.settings
    months = pd.DateOffset(months=position.rules.standardised.short_term_months)
    short = (book["maturity_date"] <= book["origination_date"] + months) & (
        book["days_to_maturity"] >= 0
    )
    at_home = book["currency"] == settings.base_currency
    ltv, prior_ltv, residential = _property(position)
    return Claims(
        _counterparties(position.obligors, short.to_numpy(), at_home.to_numpy()),
        group=position.obligors["group"].to_numpy(),
        gross_millions=gross / settings.capital.sales_per_euro / 1e6,
        lending_type=book["lending_type"].fillna("general"),
        subordinated=(book["seniority"] == "subordinated").to_numpy(),
        transactor=book["transactor"].eq(True).to_numpy(),
        unhedged_currency=book["unhedged_currency"].eq(True).to_numpy(),
        defaulted=book["defaulted"].to_numpy(bool),
        provision_share=tidy_ratio(position.provisions, gross, 0),
        ltv=ltv,
        prior_ltv=prior_ltv,
        residential=residential,
    )


def _counterparties(parties: pd.DataFrame, short_term: Bools, at_home: Bools) -> Counterparties:
    return Counterparties(
        parties["exposure_class"],
        parties["grade"].to_numpy(np.int64),
        parties["bank_grade"],
        parties["sales_millions"].to_numpy(float),
        short_term,
        parties["home"].to_numpy(bool) & at_home,
    )


def _property(position: Position) -> tuple[Floats, Floats, Bools]:
    """Each exposure's LTV, the prior liens' part of it, and whether all the property is homes."""
    book, pledges = position.book, position.pledges
    pledges = pledges[(pledges["kind"] == KINDS.index("real_estate")) & _lasting(pledges)]

    def total(amounts: pd.Series) -> Floats:
        shares = (amounts * pledges["share"]).to_numpy(float)
        return by_owner(pledges["owner"].to_numpy(), shares, len(book))

    value, prior = total(pledges["value"]), total(pledges["prior_liens"])
    commercial = pledges["collateral_type"] == CollateralType.COMMERCIAL_PROPERTY
    # A subordinated loan has something ahead of it. Without that amount its LTV is not known.
    value = np.where((book["seniority"] == "subordinated") & (prior == 0), 0, value)
    ltv = tidy_ratio(book["drawn"] + book["undrawn"] + prior, value)
    return ltv, tidy_ratio(prior, value), total(pledges["value"] * commercial) == 0


def _lasting(pledges: pd.DataFrame) -> pd.Series:
    return (pledges["status"] == RECOGNISED) & (pledges["maturity_factor"] == 1)


def _financial_collateral(position: Position) -> tuple[Floats, Floats]:
    """What each pledge offers, and the weight of what it covers: NaN if it covers nothing."""
    pledges = position.pledges
    if position.settings.capital.collateral_approach == "comprehensive":
        usable = (pledges["kind"] == KINDS.index("financial")) & (pledges["status"] == RECOGNISED)
        return pledges["adjusted_value"].to_numpy(), np.where(usable, 0, np.nan)
    weight = simple_weights(
        pledges["collateral_type"],
        pledges["grade"].to_numpy(),
        pledges["foreign"].to_numpy(),
        position.rules,
    )
    value = (pledges["value"] - pledges["prior_liens"]).clip(lower=0) * pledges["share"]
    return value.to_numpy(), np.where(_lasting(pledges), weight, np.nan)


def _guarantor_weights(position: Position) -> Floats:
    """Sovereigns and banks are eligible, and other firms if they are rated (CRE22.76)."""
    guarantees, guarantors = position.guarantees, position.guarantors
    at_home = (guarantees["currency"] == position.settings.base_currency) & ~guarantees["foreign"]
    parties = _counterparties(guarantors, np.zeros(len(guarantors), bool), at_home.to_numpy())
    classes = guarantors["exposure_class"]
    rated = (guarantors["grade"] != UNRATED) & ~classes.isin(RETAIL)
    eligible = classes.isin([ExposureClass.SOVEREIGN, ExposureClass.BANK]) | rated
    weight = counterparty_weights(parties, position.rules.standardised).weight
    return np.where(eligible & (guarantees["status"] == RECOGNISED), weight, np.nan)
