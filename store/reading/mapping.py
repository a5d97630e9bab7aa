"""Puts a file's text under the feed's column names, with constants and segments."""

import re
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
import pandas as pd

from ...core.columns import Kind
from ...core.settings.sources import Unit
from .captions import check_currency, check_header_units
from .context import Context
from .grid import cells_where, columns_with, filled_cells
from .header import normalised, split_currency, split_unit
from .matching import find_column, listed, match_columns
from .segments import segment_name
from .synonyms import MAJOR_CURRENCIES, is_named_after
from .wide import unpivot, wide_layout

_CLOSE = 0.85


@dataclass(frozen=True)
class Mapped:
    """Text under the feed's column names, indexed by line."""

    text: pd.DataFrame
    headers: dict[str, str]
    """The file's name for each column that comes from one of its own."""
    units: dict[str, Unit]
    segments: pd.DataFrame | None
    """The file's other columns, if the feed keeps them."""


def map_columns(text: pd.DataFrame, context: Context) -> Mapped:
    feed, source = context.feed, context.source
    headers = match_columns(list(text.columns), context)
    constants = {name: str(value) for name, value in source.constants.items()}
    context.exact_columns |= set(constants)
    if source.date_from_name and context.dates:
        constants[feed.date] = context.dates[0].isoformat()
        _check_not_given_twice(feed.date, headers, "date_from_name", context)
    others = [name for name in text.columns if name not in headers.values()]
    wide = wide_layout(headers, others, constants, context)
    for name in source.constants:
        _check_not_given_twice(name, headers, f"constants.{name}", context)

    mapped = pd.DataFrame({name: text[header] for name, header in headers.items()}, text.index)
    for name, value in constants.items():
        mapped[name] = pd.Series(value, text.index, dtype="str")
    check_header_units(headers, context)
    if "currency" in feed.names and "currency" not in mapped and not wide:
        mapped = _with_currency_of_headers(mapped, headers, text, others, context)
    if feed.quote and feed.date in headers:
        _check_alignment(text, headers[feed.date], context)
    units = {name: unit for name, header in headers.items() if (unit := split_unit(header)[1])}
    if wide:
        mapped = unpivot(mapped, text, wide, others, context)
    _check_required(mapped, list(text.columns), others, context)
    kept = _kept(list(text.columns), others, context) if feed.keeps_segments else []
    if not wide:
        _remark_on_others(others, kept, list(mapped.columns), context)
    segments = _segments(text, kept, context) if feed.keeps_segments else None
    for name, unit in units.items():
        if name not in source.units:
            context.notes.append(f"{name} is in {unit}, as its header says")
    return Mapped(mapped, headers, units | source.units, segments)


def header_currency(name: str, header: str, context: Context) -> str | None:
    """The code or sign in the header of a column of money."""
    return split_currency(header)[1] if context.feed.column(name).kind is Kind.AMOUNT else None


def _with_currency_of_headers(
    mapped: pd.DataFrame,
    headers: dict[str, str],
    text: pd.DataFrame,
    others: list[str],
    context: Context,
) -> pd.DataFrame:
    """With no currency column all is in base currency, which the file must not contradict."""
    signs = {header_currency(name, header, context) for name, header in headers.items()}
    if codes := sorted(sign for sign in signs if sign and sign.isalpha()):
        context.notes.append(f"currency is {codes[0]}, as a header says")
        return mapped.assign(currency=codes[0])
    check_currency(headers, context)
    if context.source.segments is not None or text.empty:
        return mapped
    sample = text if len(text) <= 1000 else text.head(1000)
    shares = cells_where(sample, lambda texts: texts.isin(MAJOR_CURRENCIES)).mean(axis=0)
    for header in text.columns[shares > 0.5]:
        if header in others:
            cells = text[header]
            foreign = cells[cells.str.fullmatch("[A-Z]{3}") & (cells != context.base_currency)]
            if len(foreign):
                remedy = context.setting(f'columns.currency = "{header}"')
                raise context.unreadable(
                    f'the column "{header}" says {foreign.iloc[0]}, but no column is the currency. '
                    f"If it is that one, {remedy}. If all amounts are in {context.base_currency}, "
                    f'set constants.currency = "{context.base_currency}".',
                    int(foreign.index[0]),
                )
    return mapped


def _check_not_given_twice(
    name: str, headers: dict[str, str], setting: str, context: Context
) -> None:
    if name in headers:
        raise context.unreadable(
            f'{name} is given both by the column "{headers[name]}" and by {setting} under '
            f"[feeds.{context.feed.name}]. Remove the setting."
        )


def _check_required(
    mapped: pd.DataFrame, columns: list[str], others: list[str], context: Context
) -> None:
    feed = context.feed
    absent = [c.name for c in feed.columns if not c.optional and c.name not in mapped]
    if not absent:
        return
    rivals = [name for name in feed.names if name != absent[0]]
    unclaimed = [o for o in others if not any(is_named_after(o, name) for name in rivals)]
    nearest = [other for other in unclaimed if is_named_after(other, absent[0])]
    nearest += get_close_matches(absent[0], unclaimed, n=1, cutoff=0.5)
    remedy = context.setting(f'columns.{absent[0]} = "{nearest[0] if nearest else "HEADER"}"')
    if feed.date in absent:
        remedy += ", or date_from_name = true"
    if feed.wide and set(feed.wide) <= set(absent):
        remedy += f", or wide = true if it has a column for each {feed.wide[0]}"
    nameless = len(others) == len(columns) and context.source.header is None
    raise context.unreadable(
        f"there is no column for {', '.join(absent)}. The file has: {listed(columns)}. "
        f"To name the right one, {remedy}; or give a value under constants."
        + " If it has no header, name its columns with header."
        * nameless
    )


def _remark_on_others(
    others: list[str], kept: list[str], filled: list[str], context: Context
) -> None:
    """A misspelt optional column would otherwise give way to a default without a word."""
    if kept:
        context.notes.append(f"columns kept as segments: {listed(kept)}")
    if unused := list(pd.Index(others).difference(kept, sort=False)):
        context.notes.append(f"columns not used: {listed(unused)}")
    if context.source.segments is not None:
        return
    bares = [normalised(re.sub(r"[(\[].*|%|[ _]pct$", "", other)) for other in others]
    for name in (name for name in context.feed.names if name not in (*filled, "segments")):
        stems = {normalised(name), normalised(re.sub(r"_(date|id)$", "", name))}
        without_its_letters, shortest = str.maketrans("", "", name), min(map(len, stems))
        # Many a header has a word such as name or country in it, so only figures count.
        is_figure = context.feed.column(name).kind not in (Kind.TEXT, Kind.DATE)
        for other, bare in zip(others, bares, strict=True):
            # The letters in common bound the likeness, and are far quicker to count.
            common = len(bare) - len(bare.translate(without_its_letters))
            is_close = 2 * common >= _CLOSE * (len(bare) + shortest)
            is_close = is_close and get_close_matches(bare, stems, cutoff=_CLOSE)
            if is_close or (is_figure and is_named_after(other, name)):
                remedy = context.setting(f'columns.{name} = "{other}"')
                context.warnings.append(
                    f'the column "{other}" is not read. If it is {name}, {remedy}.'
                )


def _check_alignment(text: pd.DataFrame, header: str, context: Context) -> None:
    """Series pasted side by side and then sorted end on different lines, and share no date."""
    dated = np.flatnonzero(text[header] != "")
    if len(dated) < 2 or len(text) - dated[-1] <= 2:
        return
    after = text.iloc[dated[-1] + 1 :]
    longer = list(after.columns[columns_with(filled_cells(after))])
    go = "goes" if len(longer) == 1 else "go"
    raise context.unreadable(
        f'the column "{header}" ends on line {text.index[dated[-1]]}, but {listed(longer)} {go} on '
        f"for {len(after)} more rows with no date. The columns are misaligned, so the values above "
        "may stand beside the wrong dates too. Export the file again with one date for each row.",
        int(after.index[0]),
    )


def _kept(columns: list[str], others: list[str], context: Context) -> list[str]:
    """The headers of the segments: those that the settings name, or else all the others."""
    wanted = context.source.segments
    if wanted is not None:
        found = {name: find_column(name, columns, context) for name in wanted}
        if absent := [name for name, header in found.items() if header is None]:
            raise context.unreadable(f'there is no column "{absent[0]}", which segments names.')
        others = [header for header in found.values() if header]
    return [name for name in others if not re.fullmatch(r"column_1|__index_level_\d+__", name)]


def _segments(text: pd.DataFrame, kept: list[str], context: Context) -> pd.DataFrame:
    """Those columns, under lower-case names."""
    keys = {segment_name(name): name for name in kept}
    context.exact_columns |= {key for key, name in keys.items() if name in context.exact_columns}
    segments = text[list(keys.values())]
    segments.columns = pd.Index(list(keys))
    return segments
