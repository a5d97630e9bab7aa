"""The book in base currency, with the class, default, PD, LGD and EAD of each exposure.

They are decided here alone. Provisions, capital, the portfolio models and stress tests read them.
"""

from collections.abc import Sequence
from typing import get_args

import numpy as np
import pandas as pd

from ...core.choices.capital import CommitmentType
from ...core.day_count import DAYS_A_YEAR
from ...core.frames import conform, empty_frame, rows_for
from ...core.settings import Settings
from ...core.settings.exposures import LgdSource
from ...models.arrays import Floats
from ...models.capital import supervisory_lgd
from ...models.capital.irb_inputs import blended_lgd
from ...models.capital.lookups import Keywords
from ..engine.stage import Inputs
from ..shared.capital_rules import rules_of
from ..shared.currencies import base_rates
from ..shared.segments import segment_of
from .feeds.exposures import EXPOSURES
from .feeds.mitigants import COLLATERAL
from .mitigants import collateral_by_kind, valued_collateral

_OF_THE_OBLIGOR = [
    "exposure_class",
    "sector",
    "country",
    "annual_sales",
    "rating",
    "defaulted",
    "pd",
    "pd_source",
]

_Offers = dict[str, Floats]
"""By source, a value for each exposure; NaN where that source has none."""


def measured_loans(inputs: Inputs) -> pd.DataFrame:
    """The rows of `book`."""
    settings, book = inputs.settings, _with_obligors(inputs["exposures"], inputs)
    (ccf,) = _estimated(book, inputs["ccf_estimates"], "product", "ccf")
    book = _with_ead(book, {"calibrated": ccf}, settings.exposures.ccf_sources, settings)
    long_run, downturn = _estimated(
        book, inputs["lgd_estimates"], settings.severity.lgd_by, "lgd", "downturn_lgd"
    )
    offers = {"calibrated": long_run, "downturn": downturn}
    for source in set(settings.exposures.lgd_sources).difference(get_args(LgdSource)):
        offered = inputs["offered_lgds"][inputs["offered_lgds"]["source"] == source]
        offers[source] = rows_for(book["exposure_id"], offered, "exposure_id")["lgd"].to_numpy()
    return _with_lgd(book, offers, settings.exposures.lgd_sources, inputs["collateral"], inputs)


def measured_claims(claims: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """Rows like those of `book`, for senior unsecured claims in base currency that are no loans.

    `claims` has exposure_id, obligor_id, drawn, maturity_years and lgd, which may be null.
    """
    defaults = {column.name: column.default for column in EXPOSURES.columns if column.default}
    terms = claims.assign(as_of=pd.Timestamp(inputs.as_of), currency=inputs.settings.base_currency)
    book = _with_obligors(conform(terms, EXPOSURES.columns).fillna(defaults), inputs)
    book = _with_ead(book.assign(maturity_years=claims["maturity_years"]), {}, (), inputs.settings)
    return _with_lgd(book, {}, ("exposure",), empty_frame(COLLATERAL.columns), inputs)


def expected_loss(book: pd.DataFrame) -> pd.Series:
    best_estimate = book["best_estimate_loss"].fillna(book["lgd"])
    return best_estimate.where(book["defaulted"], book["pd"] * book["lgd"]) * book["ead"]


def _with_obligors(given: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    obligors = inputs["obligor_risk"][["obligor_id", *_OF_THE_OBLIGOR]]
    book = _in_base_currency(
        given.join(rows_for(given["obligor_id"], obligors, "obligor_id")), inputs
    )
    days = (book["maturity_date"] - pd.Timestamp(inputs.as_of)).dt.days
    years = (days.clip(lower=0) / DAYS_A_YEAR).fillna(inputs.settings.exposures.maturity_years)
    return book.assign(days_to_maturity=days, maturity_years=years)


def _in_base_currency(book: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    currency = book["currency"].fillna(inputs.settings.base_currency)
    rate = base_rates(currency, inputs)
    return book.assign(
        currency_assumed=book["currency"].isna(),
        currency=currency,
        fx_rate=rate,
        drawn=book["drawn"] * rate,
        undrawn=book["undrawn"].fillna(0) * rate,
    )


def _with_lgd(
    book: pd.DataFrame,
    estimates: _Offers,
    sources: Sequence[str],
    collateral: pd.DataFrame,
    inputs: Inputs,
) -> pd.DataFrame:
    """Collateral lowers the supervisory LGD. An own or calibrated one has it in already."""
    rules, offers = rules_of(inputs.settings), {"exposure": book["lgd"].to_numpy(), **estimates}
    subordinated = (book["seniority"] == "subordinated").to_numpy()
    unsecured = secured = supervisory_lgd(book["exposure_class"], subordinated, rules.irb)
    if len(collateral):
        held = collateral_by_kind(valued_collateral(collateral, book, inputs), len(book))
        secured = blended_lgd(unsecured, book["ead"].to_numpy(), held, rules.irb_inputs.secured_lgd)

    def first_of(order: Sequence[str]) -> tuple[Floats, pd.Index]:
        lgd, source = _first_offered(offers, order, secured)
        is_secured = (source == "supervisory") & (secured < unsecured)
        return lgd, source.putmask(is_secured, "supervisory_secured")

    lgd, source = unbiased = first_of(sources)
    if "downturn" in sources:
        # A provision is a mean, so there the long-run estimate stands in for that of a downturn.
        unbiased = first_of(["calibrated" if name == "downturn" else name for name in sources])
    book = book.assign(
        lgd=lgd,
        lgd_source=source,
        supervisory_lgd=unsecured,
        # Basel asks for the loss in a downturn, where expected loss takes the long-run mean.
        capital_lgd=np.where(source == "calibrated", offers.get("downturn", lgd), lgd),
        unbiased_lgd=unbiased[0],
        unbiased_lgd_source=unbiased[1],
    )
    return book.assign(expected_loss=expected_loss(book))


def _with_ead(
    book: pd.DataFrame, estimates: _Offers, sources: Sequence[str], settings: Settings
) -> pd.DataFrame:
    factors, chosen = rules_of(settings).conversion_factors, settings.exposures.ccf
    types = book["commitment_type"].fillna(CommitmentType.COMMITMENT.value)
    standard = Keywords(types, CommitmentType, "commitment_type").pick(factors)
    otherwise = standard if chosen is None else np.full(len(book), chosen)
    offers = {"exposure": book["ccf"].to_numpy(), **estimates}
    ccf, source = _first_offered(offers, sources, otherwise)
    return book.assign(
        ccf=ccf,
        ccf_source=source.where(book["undrawn"].to_numpy() > 0),
        standard_ccf=standard,
        ead=book["drawn"] + ccf * book["undrawn"],
    )


def _estimated(book: pd.DataFrame, estimates: pd.DataFrame, by: str, *columns: str) -> Floats:
    """(columns, exposures) from each one's segment; NaN where that has no usable estimate."""
    usable = estimates[estimates["usable"].eq(True)][["segment", *columns]]
    if usable.empty:
        return np.full((len(columns), len(book)), np.nan)
    return rows_for(segment_of(book, by), usable, "segment").to_numpy(float).T


def _first_offered(
    offers: _Offers, sources: Sequence[str], supervisory: Floats
) -> tuple[Floats, pd.Index]:
    """Each exposure's value from the first source that has one, and that source's name."""
    values = np.stack([*(offers[source] for source in sources), supervisory])
    first = np.argmax(~np.isnan(values), axis=0)
    return np.choose(first, values), pd.Index([*sources, "supervisory"]).take(first)
