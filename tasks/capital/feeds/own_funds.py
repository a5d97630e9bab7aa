"""The bank's own funds, and its limits."""

from ....core.columns import Column, Kind
from ....core.feeds.definition import Feed

ANY_GROUP = "*"


OWN_FUNDS = Feed(
    "own_funds",
    "One row for each date on which the bank states its capital, in base currency.",
    (
        Column("as_of", Kind.DATE, "From when it holds."),
        Column(
            "cet1",
            Kind.AMOUNT,
            "Common equity Tier 1, after provisions and every deduction but the IRB shortfall.",
        ),
        Column("additional_tier1", Kind.AMOUNT, "Missing is 0.", optional=True),
        Column("tier2", Kind.AMOUNT, "Tier 2 other than provisions. Missing is 0.", optional=True),
        Column(
            "other_rwa",
            Kind.AMOUNT,
            "RWA outside this book, as for market and operational risk. Missing is 0.",
            optional=True,
        ),
        Column(
            "other_sa_rwa",
            Kind.AMOUNT,
            "The same by standardised approaches alone. Missing is other_rwa.",
            optional=True,
        ),
    ),
    date="as_of",
    key=("as_of",),
    evidence={"_least": "least(additional_tier1, tier2, other_rwa, other_sa_rwa)"},
)

LIMITS = Feed(
    "limits",
    "One row for each of the bank's own limits on a group. If a row gives two, the lower holds.",
    (
        Column("as_of", Kind.DATE, "The date of the list. Missing is always.", optional=True),
        Column(
            "group_id",
            Kind.TEXT,
            "A group, an obligor that is in none, or * for all that have no row of their own.",
        ),
        Column("amount", Kind.AMOUNT, "The limit, in base currency.", optional=True),
        Column("share_of_tier1", Kind.FRACTION, "The limit, over Tier 1.", optional=True),
    ),
    date="as_of",
    key=("group_id",),
    evidence={"_has_limit": "coalesce(amount, share_of_tier1, -1) >= 0"},
)
