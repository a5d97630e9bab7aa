"""Finds two spellings of one name, where the difference changes a figure."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from ...core.errors import suggestion
from ...core.frames import positions
from ...core.settings import Settings
from ...core.spelling import first_spellings, near_spellings, same_numbers
from ...core.wording import few
from ...store.inputs.selection import Selection
from ...store.reading.context import excerpt
from ...store.reading.values import LABELS
from .namesakes import Mentions, Namesakes, all_namesakes
from .places import files_of, place_of
from .renames import renamed_obligors

_PAIRS_SHOWN = 3


def near_misses(
    selections: Mapping[str, Selection], as_of: date, settings: Settings
) -> dict[str, str]:
    """By feed, the words of its warning."""
    found: dict[str, list[str]] = {}
    for namesakes in all_namesakes(selections, as_of, settings):
        for feed, message in _near_misses(namesakes, selections, settings):
            found.setdefault(feed, []).append(message)
    if "obligor_id" not in settings.quality.distinct_spellings:
        for feed, message in renamed_obligors(selections):
            found.setdefault(feed, []).append(message)
    return {feed: " ".join(dict.fromkeys(messages)) for feed, messages in found.items()}


def _near_misses(
    namesakes: Namesakes, selections: Mapping[str, Selection], settings: Settings
) -> Iterator[tuple[str, str]]:
    mentions = namesakes.mentions
    if not mentions:
        return
    yield from _unmatched(mentions)
    names = pd.Series(pd.concat([m.names.astype("str") for m in mentions]).unique()).dropna()
    first = first_spellings(names)
    if not (later := first != np.arange(len(names))).any():
        return
    pairs = pd.concat(
        [
            _located(names[later], mentions),
            _located(names.iloc[first[later]], mentions).add_prefix("other_"),
        ],
        axis="columns",
    )
    for _, some in pairs.groupby(["source", "other_source"]):
        own, other = (mentions[some[side].iloc[0]] for side in ("source", "other_source"))
        in_feed = own if own.feed else other
        if own is other:
            some = some[_matter_within(own, some, selections)]
        if len(some) and in_feed.feed and in_feed.column not in settings.quality.distinct_spellings:
            yield in_feed.feed, _message(some, own, other, namesakes.effect, selections)


def _unmatched(mentions: list[Mentions]) -> Iterator[tuple[str, str]]:
    defining = mentions[0]
    for mention in (m for m in mentions if m.must_match and defining.feed):
        known = defining.names.dropna().drop_duplicates()
        for name in mention.names[near_spellings(mention.names, known).isna()]:
            message = (
                f"{mention.column} has {excerpt(name)}, which is the {defining.column} of no row, "
                f"so it has no effect. {suggestion(name, known[:50])}"
            )
            yield str(defining.feed), message


def _located(names: pd.Series, mentions: list[Mentions]) -> pd.DataFrame:
    """The first of the mentions that has each name, and the label of its first row there."""
    source, row = np.full(len(names), -1), np.full(len(names), -1)
    for number, mention in enumerate(mentions):
        at = positions(names, mention.names)
        is_first = (source < 0) & (at >= 0)
        source[is_first], row[is_first] = number, mention.names.index[at[is_first]]
    return pd.DataFrame({"name": names.array, "source": source, "row": row})


def _matter_within(
    mention: Mentions, pairs: pd.DataFrame, selections: Mapping[str, Selection]
) -> np.ndarray:
    matters = same_numbers(pairs["name"], pairs["other_name"]) & mention.among_itself
    if mention.feed and mention.column in LABELS:  # The reader has named those within one file.
        selection = selections[mention.feed]
        rows = (selection.rows.loc[pairs[side]] for side in ("row", "other_row"))
        one, other = (files_of(selection, some)["file"].to_numpy() for some in rows)
        matters &= one != other
    return matters


def _message(
    pairs: pd.DataFrame,
    own: Mentions,
    other: Mentions,
    effect: str,
    selections: Mapping[str, Selection],
) -> str:
    def has(mention: Mentions, name: str, row: int) -> str:
        if mention.feed is None:
            return f"{mention.column} has {excerpt(name)}"
        selection = selections[mention.feed]
        place = place_of(selection, selection.rows.loc[[row]])
        return f"{place} has the {mention.column} {excerpt(name)}"

    first: Any = pairs.iloc[0]
    more = list('"' + pairs["name"][1:] + '" and "' + pairs["other_name"][1:] + '"')
    likewise = f" Likewise {'; '.join(few(more, _PAIRS_SHOWN))}." if more else ""
    source = own if own.feed else other
    alias = ""
    if source.feed and source.column in selections[source.feed].feed.names:
        alias = f", or set aliases.{source.column} under [feeds.{source.feed}]"
    return (
        f"{has(own, first['name'], first['row'])}, and "
        f"{has(other, first['other_name'], first['other_row'])}. {effect}.{likewise} If they are "
        f'one, spell them alike{alias}; if not, add "{source.column}" to distinct_spellings under '
        "[quality]."
    )
