"""Follows a sheet's columns, through a layout or feed SQL, to the columns of the feed."""

from dataclasses import dataclass

import pandas as pd

from ....core.columns import Column, Kind
from ....core.settings.sources import Unit
from ..context import Context
from ..header import known_names, normalised, split_unit
from ..matching import find_column, match_columns
from ..wide import wide_layout

_SAMPLE = 20


@dataclass(frozen=True)
class Use:
    """What a column of the file is read as."""

    column: Column
    unit: Unit | None = None
    is_wide: bool = False
    """Whether each of its cells is a row of the feed."""
    matters: bool = True
    """False for a segment that nothing asks for."""


def uses_of(text: pd.DataFrame, context: Context) -> dict[str, Use]:
    """By header. A column that is not read has none."""
    feed, source = context.feed, context.source
    headers = match_columns(list(text.columns), context)
    taken = set(headers.values())
    others = [header for header in text.columns if header not in taken]

    def use(name: str, header: str, *, is_wide: bool = False) -> Use:
        return Use(feed.column(name), source.units.get(name) or split_unit(header)[1], is_wide)

    uses = {}
    if feed.wide and (
        wide := wide_layout(headers, others, dict.fromkeys(source.constants, ""), context)
    ):
        chosen = [find_column(name, others, context) for name in wide.columns or ()]
        for header in filter(None, chosen or others):
            uses[header] = use(feed.wide[1], header, is_wide=True)
    elif feed.keeps_segments:
        wanted = None if source.segments is None else set(map(normalised, source.segments))
        kind = Kind.NUMBER if feed.numeric_segments else Kind.SEGMENTS
        segment = Use(Column("segments", kind, ""), matters=bool(wanted or feed.numeric_segments))
        uses = {name: segment for name in others if wanted is None or normalised(name) in wanted}
    return uses | {header: use(name, header) for name, header in reversed(headers.items())}


def origins(text: pd.DataFrame, stored: pd.DataFrame, context: Context) -> dict[str, str]:
    """By column of `text`: the column of the sheet that it repeats, if it does."""
    if context.sql is None:
        renamed = [name for name in stored.columns if name not in text.columns]
    else:
        renamed = list(filter(known_names(context), stored.columns))
    found = {name: name for name in text.columns if name in stored.columns}
    if context.sql is None and not renamed:
        return found
    lined = text[text.index > 0]
    before = stored.reindex(lined.index)
    found = {name: name for name in found if _repeats(lined[name], before[name])}
    telling = [name for name in renamed if not before[name].isin(["", "0"]).all()]
    for name in (name for name in text.columns if name not in found):
        if origin := next((old for old in telling if _repeats(lined[name], before[old])), None):
            found[name] = origin
    return found


def _repeats(after: pd.Series, before: pd.Series) -> bool:
    """As text or as numbers, wherever the sheet has a value."""
    differs = (before != "").to_numpy() & (after.array != before.array)
    pair = after[differs], before[differs]

    def are_equal(rows: slice) -> bool:
        new, old = (
            pd.to_numeric(side.iloc[rows], errors="coerce").to_numpy(float) for side in pair
        )
        return bool((new == old).all())

    return not differs.any() or (are_equal(slice(_SAMPLE)) and are_equal(slice(None)))
