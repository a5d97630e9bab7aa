"""Holds the currency in an amount's format against that of its row."""

import pandas as pd

from ..context import Context
from ..header import split_currency
from ..numbers import contradicts
from ..words import missing_value, with_aliases
from .faults import described, warn
from .markup import Markup
from .uses import Use


def currency_problems(
    marks: pd.DataFrame,
    name: str,
    text: pd.DataFrame,
    uses: dict[str, Use],
    markup: Markup,
    context: Context,
) -> pd.Series:
    """Of the cells of the amount called `name`.

    One sign down a whole column is often mere habit, so it gives way to a currency that is stated.
    """
    signs = pd.Series([section.currency for section in markup.sections], dtype="str")
    marks = marks.assign(sign=signs.array.take(marks["section"].to_numpy()))
    marks = marks[(marks["sign"] != "") & (marks["number"] != 0)]
    if marks.empty:
        return marks["text"]
    column = "other_currency" if name == "other_notional" else "currency"
    stated = _stated(column, text, uses, context).iloc[marks["row"]].set_axis(marks.index)
    marks = marks.assign(currency=stated.fillna(context.base_currency), is_stated=stated.notna())
    odd = marks[contradicts(marks["sign"], marks["currency"])]
    message = (
        " is formatted in " + odd["sign"] + ", but the currency of the row is " + odd["currency"]
    )
    is_habit = (odd["is_stated"] | (column not in context.feed.names)) & (
        marks["sign"].nunique() == 1
    )
    if is_habit.any():
        remedy = ", which is used. If that is right, change the format."
        warn(odd[is_habit], message[is_habit].iloc[0].strip() + remedy, context)
    remedy = "Correct the one or the other"
    if not marks["is_stated"].any() and column in context.feed.names:
        remedy = f"Give a currency column, or {context.setting('constants.currency')}"
    return (described(odd) + message + f". {remedy}.")[~is_habit]


def _stated(column: str, text: pd.DataFrame, uses: dict[str, Use], context: Context) -> pd.Series:
    """For each row: by its own cell, by the settings, or by the header of an amount."""
    if header := next((h for h, use in uses.items() if use.column.name == column), None):
        aliases = context.source.aliases.get(column)
        codes = with_aliases(text[header], aliases) if aliases else text[header]
        return codes.str.upper().mask(missing_value(codes, context))
    headed = (
        split_currency(h)[1] for h, use in uses.items() if use.column.name in context.feed.amounts
    )
    code = context.source.constants.get(column) or next(
        (c for c in headed if c and c.isalpha()), None
    )
    return pd.Series(code and str(code).upper(), text.index, dtype="str")
