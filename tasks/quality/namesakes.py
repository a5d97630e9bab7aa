"""Where each kind of name is written: the columns and the settings that must spell it alike."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from operator import attrgetter

import pandas as pd

from ...core.settings import Settings
from ...store.inputs.selection import Selection
from ..shared.segment_labels import segment_columns


@dataclass(frozen=True)
class Mentions:
    """A column of a feed, indexed as its selection is; or names from elsewhere, with no feed."""

    feed: str | None
    column: str
    """Or else the place of the names, such as a setting."""
    names: pd.Series
    among_itself: bool = True
    """Whether two spellings matter here if both are its own."""
    must_match: bool = False
    """Whether a name that the defining list lacks in any spelling draws a warning too."""


@dataclass(frozen=True)
class Namesakes:
    effect: str
    """What follows from two spellings."""
    mentions: list[Mentions]
    """The list that defines the names comes first."""


def all_namesakes(
    selections: Mapping[str, Selection], as_of: date, settings: Settings
) -> Iterator[Namesakes]:
    """A column that refers to another feed is left out: a row that misses there is rejected."""
    places = _Places(selections, as_of, settings)
    of, set_by, targets = places.columns, places.settings_at, places.targets
    of_firms = ("ratings", "spreads", "bond_prices", "equities", "financials", "scorecard_inputs")
    yield Namesakes(
        "They count as two obligors, so what is known of one, such as a rating, misses the other",
        of("obligors.obligor_id", *(f"{feed}.obligor_id" for feed in (*of_firms, "baskets")))
        + targets("obligor_id")
        + set_by("capital.home_sovereigns", "cva_capital.central_counterparties")
        + set_by("portfolio.pools", "counterparty.wrong_way_of", "counterparty.own_obligor_id"),
    )
    if groups := of("obligors.group_id") + of("limits.group_id") + targets("group_id"):
        yield Namesakes(
            "They count as two groups, which splits a large exposure or misses its limit",
            places.ungrouped() + groups,
        )
    yield Namesakes(
        "They count as two exposures",
        of("exposures.exposure_id") + targets("exposure_id") + places.departed(),
    )
    factors = ("factor_correlations.factor_a", "factor_correlations.factor_b")
    yield Namesakes(
        "They count as two sectors or countries, with a factor each",
        of("obligors.sector", "obligors.country", *factors, "factor_returns.factor")
        + targets("sector")
        + targets("country")
        + set_by("cva_capital.sectors"),
    )
    yield Namesakes(
        "They count as two products, so an estimate or an overlay for one misses the other",
        of("exposures.product", "delinquencies.product", "defaults.product") + targets("product"),
    )
    if counted := of("default_counts.segment"):
        by = settings.obligors.correlation_segment
        yield Namesakes(
            "They count as two segments, so the correlation of one misses the other",
            of(f"obligors.{by}", among_itself=False) + counted,
        )
    agencies = set_by("capital.rating_agencies") + places.agencies_of_symbols()
    yield Namesakes(
        "They count as two agencies",
        of("ratings.agency") + [replace(named, must_match=True) for named in agencies],
    )
    yield Namesakes(
        "They count as two scenarios",
        of("scenarios.scenario", "scenario_weights.scenario")
        + set_by("provisions.scenario_weights", "stress.paths.scenarios"),
    )
    yield Namesakes(
        "They count as two variables, each with a part of the values",
        of("macro.variable", "scenarios.variable") + set_by("cycle.variables"),
    )
    yield Namesakes(
        "They count as two trades",
        of("trades.trade_id") + set_by("cva_capital.hedges", "cva_capital.index_hedges"),
    )
    for effect, *columns in _OTHERS:
        yield Namesakes(f"They count as two {effect}", of(*columns))
    yield from places.segments()
    yield from places.characteristics()


_OTHERS = (
    ("netting sets, which do not offset each other", "netting_sets.netting_set_id"),
    ("underlyings, which do not offset each other", "trades.underlying"),
    ("assets, each at its whole value", "collateral.collateral_id"),
    ("guarantees, each for its whole amount", "guarantees.guarantee_id"),
    ("overlays, and neither replaces the other", "overlays.overlay_id"),
    ("baskets", "baskets.basket_id"),
    ("positions", "tranches.position_id"),
    ("pools", "pools.pool_id", "tranches.pool_id"),
    ("accounts, each with a part of the history", "delinquencies.exposure_id"),
    ("defaults, so recoveries miss their default", "defaults.default_id", "recoveries.default_id"),
)


class _Places:
    def __init__(
        self, selections: Mapping[str, Selection], as_of: date, settings: Settings
    ) -> None:
        self.selections, self.settings = selections, settings
        overlays = selections["overlays"].rows
        self.overlays = pd.DataFrame({"column": [], "target": []})
        if len(overlays):
            live = overlays[~(overlays["end_date"] < pd.Timestamp(as_of))]
            self.overlays = live.assign(column=live["segment"].fillna(live["scope"] + "_id"))

    def columns(self, *places: str, among_itself: bool = True) -> list[Mentions]:
        """Those of `feed.column` that have a value."""
        found = []
        for feed, _, column in (place.partition(".") for place in places):
            names = self.selections[feed].rows.get(column)
            if names is not None and names.notna().any():
                found.append(Mentions(feed, column, names, among_itself))
        return found

    def settings_at(self, *places: str) -> list[Mentions]:
        found = []
        for place in places:
            value = attrgetter(place)(self.settings)
            found += _in_settings(place, [value] if isinstance(value, str) else value or ())
        return found

    def agencies_of_symbols(self) -> list[Mentions]:
        symbols = self.settings.ratings.default_symbols
        agencies = [symbol.rpartition(":")[0] for symbol in symbols if ":" in symbol]
        return _in_settings("ratings.default_symbols", agencies)

    def targets(self, column: str) -> list[Mentions]:
        names = self.overlays["target"][self.overlays["column"] == column]
        return [Mentions("overlays", "target", names)] if len(names) else []

    def ungrouped(self) -> list[Mentions]:
        """An obligor with no group is one itself, which its subsidiaries may name."""
        obligors = self.selections["obligors"].rows
        if obligors.empty:
            return []
        names = obligors["obligor_id"][obligors["group_id"].isna()]
        return [Mentions("obligors", "obligor_id", names, among_itself=False)]

    def departed(self) -> list[Mentions]:
        book = self.selections["exposures"]
        if book.departed is None:
            return []
        place = f"the book of {book.previous_date}"
        return [Mentions(None, place, book.departed["exposure_id"], among_itself=False)]

    def segments(self) -> Iterator[Namesakes]:
        """The exposure file's own columns, where a figure depends on them."""
        book, settings = self.selections["exposures"], self.settings
        shocked = (c for all in settings.stress.shocks.values() for one in all for c in one.where)
        used = {*settings.portfolio.segments, *shocked, *self.overlays["column"].dropna()}
        used -= {*book.feed.names, *self.selections["obligors"].feed.names, "book_id"}
        if used and len(book.rows):
            segments = segment_columns(book.rows)
            for name in sorted(used & set(segments)):
                yield Namesakes(
                    "They count as two segments, so a shock or an overlay for one misses the other",
                    [Mentions("exposures", name, segments[name]), *self.targets(name)],
                )

    def characteristics(self) -> Iterator[Namesakes]:
        feeds = [
            f for f in ("scorecard_history", "scorecard_inputs") if len(self.selections[f].rows)
        ]
        tables = {feed: segment_columns(self.selections[feed].rows) for feed in feeds}
        for name in map(str, tables.get("scorecard_history", ())):
            firsts = {f: t[name].drop_duplicates() for f, t in tables.items() if name in t}
            yield Namesakes(
                "They count as two categories, with different points",
                [Mentions(f, name, c[c.str.contains("[^-+0-9.e]")]) for f, c in firsts.items()],
            )


def _in_settings(place: str, names: Iterable[str]) -> list[Mentions]:
    listed = pd.Series(list(names), dtype="str")
    return [Mentions(None, f"{place} in lossbook.toml", listed)] if len(listed) else []
