"""Types the mapped text, and says what is wrong with each value that cannot be typed.

Each column is parsed once for each distinct text, not once for each row.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.columns import Column, Kind
from ...core.spelling import first_spellings, same_numbers
from ...core.wording import with_count
from .centuries import in_their_centuries
from .characteristics import with_plain_numbers
from .context import EXCERPT_LENGTH, Context, excerpt
from .conventions import decimal_mark, is_day_first
from .dates import has_short_year, read_dates
from .distinct import Distinct, distinct_texts
from .grid import first_label
from .mapping import Mapped, header_currency
from .numbers import Spellings, contradicts
from .segments import as_objects
from .tenors import parse_tenors
from .words import missing_value, parse_words

_NUMERIC = (Kind.NUMBER, Kind.AMOUNT, Kind.FRACTION, Kind.BASIS_POINTS, Kind.INTEGER)
_EXPECTED = {
    Kind.DATE: "a date that can be read for certain. Write it as 2024-03-28, or set day_first or "
    "date_format",
    Kind.TENOR: "a tenor. Write it as 6M, 5Y or a number of years, or set aliases",
    Kind.BOOLEAN: "yes or no. Correct it, or set aliases",
    Kind.INTEGER: "a whole number. Correct it, or list it as missing",
}
LABELS = ("sector", "country", "agency", "variable", "factor", "scenario")
"""Two spellings of these within a file are named as it is read. The gate compares all else."""
_FAILED_SUM = r"(?i)#[a-z/0]+[!?]|#+|[-+]?inf(inity)?"
_A_NUMBER = "a number like the rest of its column. Correct it, or set decimal, units or missing"


def type_values(mapped: Mapped, context: Context) -> pd.DataFrame:
    """The feed's columns, with `_line` and the row's first `_problem`."""
    if (segments := mapped.segments) is not None:
        if context.feed.numeric_segments:
            segments = with_plain_numbers(replace(mapped, text=segments, headers={}), context)
        mapped = replace(mapped, text=mapped.text.assign(segments=as_objects(segments)))
    columns = [
        distinct_texts(c, mapped, context) for c in context.feed.columns if c.name in mapped.text
    ]
    spellings = {c.column.name: Spellings(c.text) for c in columns if c.column.kind in _NUMERIC}
    readings = {
        c.column.name: read_dates(c.text, context.source.date_format)
        for c in columns
        if c.column.kind is Kind.DATE
    }
    rows = pd.DataFrame({"_line": mapped.text.index})
    problems = pd.Series(None, rows.index, dtype="str")
    for distinct in sorted(columns, key=lambda c: _turn(c.column, context)):
        name, kind = distinct.column.name, distinct.column.kind
        if kind in _NUMERIC:
            mark = decimal_mark(distinct, spellings, context)
            values = spellings[name].numbers(mark, kind, mapped.units.get(name))
            if len(spellings[name].evidence) > 1 and not context.source.decimal:
                values = values.mask(spellings[name].ambiguous)
        elif kind is Kind.DATE:
            values = readings[name].resolved(is_day_first(distinct, readings, context))
        else:
            text = distinct.text
            values = (
                parse_tenors(text) if kind is Kind.TENOR else parse_words(text, distinct.column)
            )
        rows[name] = distinct.spread(values)
        if kind is Kind.DATE:
            _settle_dates(distinct, rows, context)
        if len(found := _problems(distinct, values, context)):
            problems = problems.fillna(distinct.spread(found))
    for distinct in columns:
        if distinct.column.kind is Kind.AMOUNT:
            signs = spellings[distinct.column.name].currency_signs
            if sign := header_currency(distinct.column.name, distinct.header, context):
                signs = signs.reindex(distinct.text.index).fillna(sign)
            problems = _with_currency_problems(problems, distinct, signs, rows, context)
        if distinct.column.name.endswith("_id"):
            _warn_of_mangled_identifiers(distinct, context)
        if distinct.column.kind is Kind.TEXT and distinct.column.name in LABELS:
            _warn_of_near_twins(distinct, context)
    for column in context.feed.columns:
        if column.default is not None:
            given = column.name in rows
            rows[column.name] = (
                rows[column.name].fillna(column.default) if given else column.default
            )
    _check_row_of_units(mapped, problems, context)
    return rows.assign(_problem=problems)


def _turn(column: Column, context: Context) -> int:
    """The feed's date comes first, to date any error. Other dates depend on the rest of the row."""
    return 0 if column.name == context.feed.date else 2 if column.kind is Kind.DATE else 1


def _settle_dates(distinct: Distinct, rows: pd.DataFrame, context: Context) -> None:
    name = distinct.column.name
    if (short := has_short_year(distinct.text, context.source.date_format)).any():
        dates, short = rows.pop(name), distinct.spread(short).eq(True)
        rows[name] = in_their_centuries(distinct, dates, short, rows, context)
    if name == context.feed.date and rows[name].notna().any():
        context.dates = rows[name].min().date(), rows[name].max().date()


def _problems(distinct: Distinct, values: pd.Series, context: Context) -> pd.Series:
    if len(distinct.text) == distinct.count and values.notna().all():
        return distinct.text[:0]
    expected = _EXPECTED.get(distinct.column.kind, _A_NUMBER)
    bad = distinct.text[values.isna()].str.slice(0, EXCERPT_LENGTH)
    problems = (
        f'{distinct.label} is "' + bad + f'", which is not {expected} '
        f"under [feeds.{context.feed.name}]."
    )
    if distinct.column.optional or len(distinct.text) == distinct.count:
        return problems
    missing = np.setdiff1d(np.arange(distinct.count), distinct.text.index)
    message = f"{distinct.label} is missing. Fill it in, or remove the row."
    return pd.concat([problems, pd.Series(message, missing, dtype="str")])


def _with_currency_problems(
    problems: pd.Series, distinct: Distinct, signs: pd.Series, rows: pd.DataFrame, context: Context
) -> pd.Series:
    if signs.empty:
        return problems
    currency = rows.get("currency", pd.Series(None, rows.index, dtype="str"))
    currency = currency.fillna(context.base_currency)
    remedy = f"Give a currency column, or {context.setting('constants.currency')}"
    if "currency" in rows or "currency" not in context.feed.names:
        remedy = "Give the amount in that currency"
    message = (
        f'{distinct.label} is "'
        + distinct.spread(distinct.text)
        + '", but the currency of the row '
        "is " + currency + f". {remedy}."
    )
    return problems.fillna(message.where(contradicts(distinct.spread(signs).fillna(""), currency)))


def _warn_of_mangled_identifiers(distinct: Distinct, context: Context) -> None:
    mangled = distinct.text[distinct.text.str.fullmatch(r"[0-9][.,][0-9]+E\+[0-9]+")]
    if len(mangled):
        context.warnings.append(
            f"line {distinct.line_of(int(mangled.index[0]))}: {distinct.label} is "
            f"{excerpt(mangled.iloc[0])}, which a spreadsheet has turned into a number. "
            "Export the column as text."
        )


def _warn_of_near_twins(distinct: Distinct, context: Context) -> None:
    """Two spellings of one sector would be two factors, and understate the concentration."""
    labels = parse_words(distinct.text, distinct.column).drop_duplicates()
    others = labels.iloc[first_spellings(labels)]
    if (repeats := (labels != others.array) & same_numbers(labels, others)).any():
        second, other = first_label(repeats), others.iloc[repeats.to_numpy().argmax()]
        setting = context.setting(f"aliases.{distinct.column.name}")
        message = (
            f"line {distinct.line_of(second)}: {distinct.label} is {excerpt(labels[second])}, "
            f"which counts as another than {excerpt(other)}. If they are one, {setting}."
        )
        context.warnings.append(with_count(message, int(repeats.sum())))


def _check_row_of_units(mapped: Mapped, problems: pd.Series, context: Context) -> None:
    """Rejecting such a row would leave every other row read in the wrong unit."""
    if len(problems) < 2 or pd.isna(problems.iloc[0]):
        return
    kinds = {c.name for c in context.feed.columns if c.kind in (*_NUMERIC, Kind.DATE)}
    own = kinds & {*mapped.headers, *(context.feed.wide or ())}
    first = mapped.text.iloc[0][mapped.text.columns.isin(own)].astype("str")
    words = first[~missing_value(first, context) & ~first.str.fullmatch(_FAILED_SUM)]
    if len(words) and not words.str.contains("[1-9]").any() and not (words == "0").any():
        line = int(mapped.text.index[0])
        raise context.unreadable(
            f"{excerpt(', '.join(words))} looks like a row of units. Declare any that differ from "
            f"the feed's as units, and {context.setting(f'skip_lines = [{line}]')}.",
            line,
        )
