"""Collateral and guarantees."""

from ....core.columns import Column, Kind
from ....core.feeds.definition import Feed

_AS_OF = Column("as_of", Kind.DATE, "The date of the list. Missing is always.", optional=True)

_CURRENCY = Column("currency", Kind.CURRENCY, "Missing is the base currency.", optional=True)

_TERM = (
    Column("start_date", Kind.DATE, "When the protection began.", optional=True),
    Column("end_date", Kind.DATE, "When it ends. Missing is with the exposure.", optional=True),
)


def _descriptions(identifier: str, *columns: str) -> str:
    """How many different accounts of one asset or guarantee its rows give."""
    return f"count(DISTINCT row({', '.join(columns)})) OVER (PARTITION BY {identifier})"


COLLATERAL = Feed(
    "collateral",
    "One row for each asset and each exposure that it secures. An asset that secures several has "
    "its whole value on each of its rows, and is counted once.",
    (
        _AS_OF,
        Column("collateral_id", Kind.TEXT, "Identifies the asset."),
        Column("exposure_id", Kind.TEXT, "What it secures; a row of exposures."),
        Column(
            "collateral_type",
            Kind.KEYWORD,
            "cash, gold, sovereign_debt, other_debt, main_index_equity, other_listed_equity, "
            "receivables, residential_property, commercial_property or other_physical.",
        ),
        Column("value", Kind.AMOUNT, "The value of the whole asset, in its currency."),
        _CURRENCY,
        Column("prior_liens", Kind.AMOUNT, "Others' claims that rank ahead.", optional=True),
        Column(
            "eligible",
            Kind.BOOLEAN,
            "Whether it meets the legal and operational requirements. Missing is yes.",
            optional=True,
        ),
        Column("issuer_id", Kind.TEXT, "A security's issuer; a row of obligors.", optional=True),
        Column("issue_rating", Kind.TEXT, "An agency's rating of a debt security.", optional=True),
        Column(
            "security_maturity_date",
            Kind.DATE,
            "When a debt security is repaid. Missing takes the highest haircut.",
            optional=True,
        ),
        Column(
            "revaluation_days",
            Kind.INTEGER,
            "Business days between revaluations. Missing is 1.",
            optional=True,
        ),
        *_TERM,
    ),
    date="as_of",
    key=("collateral_id", "exposure_id"),
    max_age_days=31,
    amounts=("value",),
    references={"exposure_id": "exposures", "issuer_id": "obligors"},
    evidence={
        "_descriptions": _descriptions(
            "collateral_id", "collateral_type", "value", "currency", "prior_liens"
        ),
        "_least": "least(value, prior_liens)",
        "_term_days": "end_date - start_date",
    },
)

GUARANTEES = Feed(
    "guarantees",
    "One row for each guarantee or credit default swap and each exposure that it protects. One "
    "that protects several has its whole amount on each of its rows, and is counted once.",
    (
        _AS_OF,
        Column("guarantee_id", Kind.TEXT, "Identifies the guarantee."),
        Column("exposure_id", Kind.TEXT, "What it protects; a row of exposures."),
        Column("guarantor_id", Kind.TEXT, "Who gives it; a row of obligors."),
        Column("amount", Kind.AMOUNT, "The most that it pays, in its currency."),
        _CURRENCY,
        Column(
            "covers_restructuring",
            Kind.BOOLEAN,
            "No for a swap that a restructuring does not trigger. Missing is yes.",
            optional=True,
        ),
        *_TERM,
    ),
    date="as_of",
    key=("guarantee_id", "exposure_id"),
    max_age_days=31,
    amounts=("amount",),
    references={"exposure_id": "exposures", "guarantor_id": "obligors"},
    evidence={
        "_descriptions": _descriptions("guarantee_id", "guarantor_id", "amount", "currency"),
        "_term_days": "end_date - start_date",
    },
)
