"""The systematic factors: their returns, or their correlations."""

from ...core.columns import Column, Kind
from ...core.feeds.definition import Feed

FACTOR_RETURNS = Feed(
    "factor_returns",
    "One row for each factor's return over the day, week or month that ends on each date.",
    (
        Column("date", Kind.DATE, "The end of the period. A month reads as its last day."),
        Column("factor", Kind.TEXT, "A sector or country, spelled as in obligors."),
        Column("return", Kind.FRACTION, "The return of its index over the period."),
    ),
    date="date",
    key=("factor",),
    series=None,
    wide=("factor", "return"),
    evidence={"_typical_move": 'median(abs("return")) OVER (PARTITION BY factor)'},
)

_PAIR = "(PARTITION BY least(factor_a, factor_b), greatest(factor_a, factor_b))"

FACTOR_CORRELATIONS = Feed(
    "factor_correlations",
    "One row for each pair of factors, in either order or both; or the square table.",
    (
        Column("date", Kind.DATE, "From when it holds. Missing is always.", optional=True),
        Column("factor_a", Kind.TEXT, "A sector or country, spelled as in obligors."),
        Column("factor_b", Kind.TEXT, "Another."),
        Column("correlation", Kind.FRACTION, "It comes before an estimate from factor_returns."),
    ),
    date="date",
    key=("factor_a", "factor_b"),
    wide=("factor_b", "correlation"),
    evidence={
        "_asymmetry": f"max(correlation) OVER {_PAIR} - min(correlation) OVER {_PAIR}",
        "_off_one": "CASE WHEN factor_a = factor_b THEN abs(correlation - 1) END",
    },
)
