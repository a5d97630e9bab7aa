"""Finds the file's column for each of the feed's."""

import json
from collections.abc import Callable
from functools import lru_cache

from ...core.columns import Kind
from .context import Context
from .header import DUPLICATE, normalised, split_currency, split_unit
from .synonyms import synonyms

_Split = Callable[[str], tuple[str, object]]


def find_column(wanted: str, columns: list[str], context: Context) -> str | None:
    """The column with that name. An exact match does not settle it if another is as good."""
    money = [c.name for c in context.feed.columns if c.kind is Kind.AMOUNT]
    spellings: list[_Split | None] = [None, split_unit]
    if any(wanted in (name, *synonyms(name), context.source.columns.get(name)) for name in money):
        spellings.append(split_currency)
    for split in spellings:
        found = _by_name(tuple(columns), split).get(normalised(wanted))
        found = found or [wanted] * columns.count(wanted)
        if len(found) > 1 and wanted in found and wanted in context.source.columns.values():
            return wanted
        if len(found) > 1:
            raise context.unreadable(
                f"the columns {' and '.join(map(json.dumps, found))} could both be {wanted}. "
                f"Rename one, or choose with columns under [feeds.{context.feed.name}]."
            )
        if found:
            return found[0]
    return None


@lru_cache(maxsize=16)
def _by_name(columns: tuple[str, ...], split: _Split | None) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for column in columns:
        name = column.split(DUPLICATE)[0]
        found.setdefault(normalised(split(name)[0] if split else name), []).append(column)
    return found


def match_columns(columns: list[str], context: Context) -> dict[str, str]:
    chosen = context.source.columns
    headers = {}
    for name, wanted in chosen.items():
        if (header := find_column(wanted, columns, context)) is None:
            raise context.unreadable(
                f'there is no column "{wanted}", which columns.{name} under '
                f"[feeds.{context.feed.name}] names. The file has: {listed(columns)}."
            )
        headers[name] = header
    free = [column for column in columns if column not in headers.values()]
    for column in context.feed.columns:
        unmapped = column.name not in chosen and column.kind is not Kind.SEGMENTS
        if unmapped and (header := find_column(column.name, free, context)):
            headers[column.name] = header
        elif unmapped and column.name not in context.source.constants:
            found = (find_column(spelling, free, context) for spelling in synonyms(column.name))
            if header := next(filter(None, found), None):
                headers[column.name] = header
                context.notes.append(f'{column.name} is the column "{header}"')
    return headers


def listed(columns: list[str]) -> str:
    return ", ".join(name[:40] for name in columns[:40]) + ", ..." * (len(columns) > 40)
