"""Holds the feeds to `[limits]`, so that a run is refused before any model starts on them."""

from collections.abc import Iterator
from contextlib import suppress

import pandas as pd

from ...core.choices.derivatives import Product
from ...core.errors import ModelError
from ...core.frames import Frames, is_among
from ...core.settings import Settings
from ...core.settings.quality import Severity
from ..shared.scorecards import Sample, characteristics
from .findings import Finding

_Size = tuple[str, str, int, str, str]
"""A feed, a limit, the size that it bounds, what that counts, and the remedy."""


def size_findings(feeds: Frames, settings: Settings) -> Iterator[Finding]:
    for feed, limit, size, what, remedy in _sizes(feeds, settings):
        if excess := settings.limits.excess(limit, size, remedy):
            yield Finding(feed, limit, Severity.REFUSE, f"{feed} has {size:,} {what}, {excess}")


def _sizes(feeds: Frames, settings: Settings) -> Iterator[_Size]:
    def distinct(feed: str, *columns: str) -> set[str]:
        rows = feeds.get(feed)
        return set() if rows is None else {v for c in columns for v in rows[c].dropna().unique()}

    remedy = "Check that the column names them, and nothing finer"
    yield "ratings", "max_agencies", len(distinct("ratings", "agency")), "agencies", remedy
    segments = len(distinct("default_counts", "segment"))
    yield "default_counts", "max_default_segments", segments, "segments", "Join the small ones"

    returns = distinct("factor_returns", "factor")
    named = returns | distinct("factor_correlations", "factor_a", "factor_b")
    feed = "factor_returns" if returns else "factor_correlations"
    yield feed, "max_factors", len(named), "factors", "Deliver those of the book alone"
    if settings.has_correlated_factors and "obligors" in feeds:
        factors = len(_factors_in_use(feeds, named, settings))
        remedy = "Give each obligor a broader sector"
        yield "obligors", "max_factors", factors, "sectors and countries as factors", remedy

    remedy = "Leave out characteristics, lower scorecard.bins, raise scorecard.minimum_bin"
    yield "scorecard_history", "max_scorecard_bins", _bins(feeds, settings), "bins", remedy

    priced = distinct("tranche_quotes", "basket_id")
    if (trades := feeds.get("trades")) is not None:
        by_recursion = trades["product"].isin([Product.TRANCHE, Product.KTH_TO_DEFAULT])
        priced |= set(trades["basket_id"][by_recursion])
    if "baskets" in feeds:
        names = feeds["baskets"]["basket_id"].value_counts()
        for basket, size in names[names.index.isin(priced)].nlargest(1).items():
            remedy = "Book a position in so large a pool under tranches"
            yield "baskets", "max_basket_names", int(size), f"names in {basket}", remedy


def _bins(feeds: Frames, settings: Settings) -> int:
    with suppress(ModelError):  # Its stage says why there is no scorecard.
        if (history := feeds.get("scorecard_history")) is not None:
            return int(Sample.of(history, characteristics(history), settings.scorecard).sizes.sum())
    return 0


def _factors_in_use(feeds: Frames, named: set[str], settings: Settings) -> set[str]:
    obligors, weight = feeds["obligors"], settings.portfolio.country_weight
    owing = [feeds[feed]["obligor_id"] for feed in ("exposures", "netting_sets") if feed in feeds]
    if not owing:
        return set()
    obligors = obligors[is_among(obligors["obligor_id"], pd.concat(owing))]
    sectors, countries = (set(obligors[c].dropna().unique()) for c in ("sector", "country"))
    return sectors | (countries & named if weight is None else countries if weight else set())
