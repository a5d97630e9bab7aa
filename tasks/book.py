"""The book in base currency, with the PD, LGD, EAD and expected loss of each exposure.

Provisions rest on these, and capital on provisions, so both stages start from here.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ..core.choices.capital import CommitmentType
from ..core.frames import rows_for
from ..core.rules.schema import Rules
from ..core.settings import Settings
from ..core.wording import counted, treated
from ..models.arrays import Floats
from ..models.capital import supervisory_lgd
from ..models.capital.irb_inputs import blended_lgd
from ..models.capital.lookups import Keywords
from .capital.protection import collateral_by_kind, valued_collateral
from .capital.rules import rules_of
from .currencies import base_rates
from .segments import segment_of
from .stage import Inputs, fallbacks

BOOK_NEEDS = ("exposures", "obligor_risk")
BOOK_USES = ("fx_rates", "lgd_estimates", "ccf_estimates", "obligors", "collateral")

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


def measured_book(inputs: Inputs) -> pd.DataFrame:
    """The rows of `exposures`, in order, with all of `exposure_risk` but its capital."""
    settings, given = inputs.settings, inputs["exposures"]
    obligors = inputs["obligor_risk"][["obligor_id", *_OF_THE_OBLIGOR]]
    book = given.join(rows_for(given["obligor_id"], obligors, "obligor_id"))
    book = _in_base_currency(book, inputs)
    days = (book["maturity_date"] - pd.Timestamp(inputs.as_of)).dt.days
    years = (days.clip(lower=0) / 365).fillna(settings.exposures.maturity_years)
    book = book.assign(days_to_maturity=days, maturity_years=years)
    rules = rules_of(settings)
    book = _with_lgd(_with_ead(book, inputs, rules), inputs, rules)
    best_estimate = book["best_estimate_loss"].fillna(book["lgd"])
    loss_rate = best_estimate.where(book["defaulted"], book["pd"] * book["lgd"])
    return book.assign(expected_loss=loss_rate * book["ead"])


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


def _with_lgd(book: pd.DataFrame, inputs: Inputs, rules: Rules) -> pd.DataFrame:
    """Collateral lowers the supervisory LGD. An own or calibrated one has it in already."""
    settings, estimates = inputs.settings, inputs["lgd_estimates"]
    long_run, downturn = _estimated(
        book, estimates, settings.severity.lgd_by, "lgd", "downturn_lgd"
    )
    subordinated = (book["seniority"] == "subordinated").to_numpy()
    unsecured = secured = supervisory_lgd(book["exposure_class"], subordinated, rules.irb)
    if len(inputs["collateral"]):
        held = collateral_by_kind(valued_collateral(book, inputs, rules.mitigation), len(book))
        secured = blended_lgd(unsecured, book["ead"].to_numpy(), held, rules.irb_inputs.secured_lgd)
    offers = {"exposure": book["lgd"].to_numpy(), "calibrated": long_run, "downturn": downturn}
    lgd, source = _first_offered(offers, settings.exposures.lgd_sources, secured)
    return book.assign(
        lgd=lgd,
        lgd_source=source.putmask(
            (source == "supervisory") & (secured < unsecured), "supervisory_secured"
        ),
        supervisory_lgd=unsecured,
        # Basel asks for the loss in a downturn, where expected loss takes the long-run mean.
        capital_lgd=np.where(source == "calibrated", downturn, lgd),
    )


def _with_ead(book: pd.DataFrame, inputs: Inputs, rules: Rules) -> pd.DataFrame:
    terms = inputs.settings.exposures
    (calibrated,) = _estimated(book, inputs["ccf_estimates"], "product", "ccf")
    offers = {"exposure": book["ccf"].to_numpy(), "calibrated": calibrated}
    types = book["commitment_type"].fillna(CommitmentType.COMMITMENT.value)
    standard = Keywords(types, CommitmentType, "commitment_type").pick(rules.conversion_factors)
    otherwise = standard if terms.ccf is None else np.full(len(book), terms.ccf)
    ccf, source = _first_offered(offers, terms.ccf_sources, otherwise)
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
    offers: dict[str, Floats], sources: Sequence[str], supervisory: Floats
) -> tuple[Floats, pd.Index]:
    """Each exposure's value from the first source that has one, and that source's name."""
    values = np.stack([*(offers[source] for source in sources), supervisory])
    first = np.argmax(~np.isnan(values), axis=0)
    return np.choose(first, values), pd.Index([*sources, "supervisory"]).take(first)


def assumed_terms(book: pd.DataFrame, settings: Settings) -> Iterator[pd.DataFrame]:
    """Rows of `fallbacks`."""
    terms, days = settings.exposures, book["days_to_maturity"]
    matured = {
        "due_now": "are due at once",
        "past_due": "are past due from that date",
        "default": "count as defaults",
    }[terms.past_maturity]
    cases = (
        (
            "exposures.supervisory_lgd",
            book["lgd_source"].str.startswith("supervisory"),
            "with no LGD",
            "take the supervisory value",
        ),
        (
            "exposures.ccf",
            book["ccf_source"] == "supervisory",
            "with no conversion factor",
            "take the standardised one" if terms.ccf is None else f"take {terms.ccf:g}",
        ),
        (
            "exposures.maturity_years",
            days.isna(),
            "with no maturity",
            f"take {counted(terms.maturity_years, 'year')}",
        ),
        ("exposures.past_maturity", days < 0, "past their maturity", matured),
        (
            "base_currency",
            book["currency_assumed"],
            "with no currency",
            f"are in {settings.base_currency}",
        ),
    )
    for setting, affected, who, what in cases:
        yield fallbacks(
            setting,
            [f"exposures {who}"] if affected.any() else [],
            treated(int(affected.sum()), what),
            book["ead"][affected].sum(),
        )
    yield from _uncalibrated(book, settings)


def _uncalibrated(book: pd.DataFrame, settings: Settings) -> Iterator[pd.DataFrame]:
    """The segments whose exposures asked for an estimate, and found none."""
    for term, sources, by in (
        ("lgd", settings.exposures.lgd_sources, settings.severity.lgd_by),
        ("ccf", settings.exposures.ccf_sources, "product"),
    ):
        if estimates := [at for at, source in enumerate(sources) if source != "exposure"]:
            taken = book[f"{term}_source"]
            passed = book[taken.notna() & ~taken.isin(sources[: estimates[0] + 1])]
            ead = passed["ead"].groupby(segment_of(passed, by)).sum()
            treatment = (
                "It has no usable estimate. The effect is the EAD that takes a later source."
            )
            yield fallbacks(f"exposures.{term}_sources", ead.index, treatment, ead)
