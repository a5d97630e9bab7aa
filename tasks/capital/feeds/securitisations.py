"""The bank's positions in securitisations, and the pools behind them."""

from ....core.columns import Column, Kind
from ....core.feeds.definition import Feed

_AS_OF = Column("as_of", Kind.DATE, "The date of the list. Missing is always.", optional=True)


def _term(name: str, kind: Kind, about: str) -> Column:
    return Column(name, kind, about, optional=True)


TRANCHES = Feed(
    "tranches",
    "One row for each of the bank's positions in a securitisation. A rated tranche that it does "
    "not hold, but that ranks above an unrated one that it does, has a row with an amount of 0.",
    (
        _AS_OF,
        Column("position_id", Kind.TEXT, "Identifies the position."),
        Column("pool_id", Kind.TEXT, "The securitisation; a row of pools."),
        Column(
            "amount",
            Kind.AMOUNT,
            "Drawn and committed, less specific provisions and discounts, in its currency.",
        ),
        _term("currency", Kind.CURRENCY, "Missing is the base currency."),
        Column("attachment", Kind.FRACTION, "The share of today's pool that ranks below it."),
        Column("detachment", Kind.FRACTION, "That, and the share that ranks equally with it."),
        _term(
            "senior",
            Kind.BOOLEAN,
            "Whether it has the first claim on the whole pool. Missing is whether detachment is 1.",
        ),
        _term("maturity_date", Kind.DATE, "The final legal maturity."),
        _term(
            "maturity_years",
            Kind.TENOR,
            "The mean time of its contractual payments. Missing follows from maturity_date.",
        ),
        _term("rating", Kind.TEXT, "The agency's long-term rating that counts, own or inferred."),
        _term("short_term_rating", Kind.TEXT, "The same for short-term paper, such as A-1 or P-2."),
    ),
    date="as_of",
    key=("position_id",),
    max_age_days=31,
    amounts=("amount",),
    evidence={
        "_points_fit": "0 <= attachment AND attachment < detachment AND detachment <= 1",
        "_days_to_maturity": "maturity_date - _as_of",
        "_senior_fits": "NOT coalesce(senior, false) OR detachment >= 1",
    },
)

POOLS = Feed(
    "pools",
    "One row for each securitised pool: what the bank knows of it.",
    (
        _AS_OF,
        Column("pool_id", Kind.TEXT, "Identifies the pool."),
        _term(
            "k_irb",
            Kind.FRACTION,
            "IRB capital with expected loss, over the exposure of the part that has it.",
        ),
        _term("irb_share", Kind.FRACTION, "That part of the pool. Missing is all."),
        _term("lgd", Kind.FRACTION, "Its mean LGD, weighted by exposure."),
        _term(
            "effective_number",
            Kind.NUMBER,
            "Its total exposure squared, over the sum of each obligor's squared.",
        ),
        _term("retail", Kind.BOOLEAN, "Whether it is retail. Missing is no."),
        _term("k_sa", Kind.FRACTION, "8% of the whole pool's mean standardised risk weight."),
        _term(
            "non_irb_k_sa",
            Kind.FRACTION,
            "The same for the part outside irb_share. Missing is k_sa, or else 1.",
        ),
        _term(
            "delinquent_share",
            Kind.FRACTION,
            "Of the loans whose status is known, the part 90 days past due or in default. Missing "
            "is that none is known; in a resecuritisation, 0.",
        ),
        _term("unknown_share", Kind.FRACTION, "The part whose status is not known. Missing is 0."),
        _term(
            "stc", Kind.BOOLEAN, "Whether it is simple, transparent and comparable. Missing is no."
        ),
        _term("resecuritisation", Kind.BOOLEAN, "Whether it holds tranches. Missing is no."),
        _term(
            "non_performing",
            Kind.BOOLEAN,
            "Whether 90% was delinquent when it was securitised. Missing is whether that much is.",
        ),
        _term(
            "look_through",
            Kind.BOOLEAN,
            "Whether the bank knows at all times what is in it. Missing is no.",
        ),
        _term(
            "due_diligence",
            Kind.BOOLEAN,
            "Whether the bank meets the requirements of due diligence. Missing is yes.",
        ),
    ),
    date="as_of",
    key=("pool_id",),
    max_age_days=100,
    evidence={
        "_shares_fit": """
            coalesce(
                least(k_irb, irb_share, lgd, k_sa, non_irb_k_sa, delinquent_share, unknown_share)
                    >= 0
                AND greatest(k_irb, irb_share, lgd, k_sa, non_irb_k_sa, delinquent_share,
                    unknown_share) <= 1,
                true)""",
        "_irb_complete": """
            k_irb IS NULL
            OR (lgd IS NOT NULL AND (coalesce(retail, false) OR effective_number IS NOT NULL))""",
        "_stc_fits": """
            NOT (coalesce(stc, false) AND coalesce(resecuritisation OR non_performing, false))""",
    },
)
