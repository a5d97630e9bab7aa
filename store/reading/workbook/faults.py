"""Cells whose value cannot be used, and cells whose value is in doubt."""

import pandas as pd

from ....core.wording import with_count
from ..context import Context
from .markup import Markup
from .sheet import State, addresses

NO_RESULT_REMEDY = (
    "The program that wrote the file did not calculate it. Open the workbook in a spreadsheet, "
    "recalculate it and save it; or deliver values in place of formulas."
)


def described(marks: pd.DataFrame) -> pd.Series:
    """`cell E5, under "LGD",` for each."""
    return "cell " + addresses(marks) + ', under "' + marks["header"].astype("str") + '",'


def warn(marks: pd.DataFrame, message: str, context: Context) -> None:
    """Of the first cell, with a count of the others."""
    if len(marks):
        place = f"line {marks['line'].iloc[0]}: {described(marks.head(1)).iloc[0]}"
        context.warnings.append(with_count(f"{place} {message}", len(marks)))


def errors_among(marks: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Those that the settings do not call missing values."""
    errors = marks[marks["state"] == State.ERROR]
    return errors[~errors["text"].str.lower().isin([own.lower() for own in context.source.missing])]


def error_problems(errors: pd.DataFrame, context: Context) -> pd.Series:
    setting = 'set missing = ["' + errors["text"] + f'"] under [feeds.{context.feed.name}].'
    remedy = ". Correct the formula; or, if that stands for no value, " + setting
    return described(errors) + " shows " + errors["text"] + remedy


def warn_of_errors(errors: pd.DataFrame, effect: str, context: Context) -> None:
    if len(errors):
        shown = errors["text"].iloc[0]
        setting = context.setting(f'missing = ["{shown}"]')
        warn(errors, f"shows {shown}, {effect}. Correct the formula, or {setting}.", context)


def check_formulas(marks: pd.DataFrame, markup: Markup, context: Context) -> None:
    """Of cells that the feed depends on. Where one formula has no result, none is likely to."""
    if len(lacking := marks[marks["state"] == State.NO_RESULT].head(1)):
        raise context.unreadable(
            f"{described(lacking).iloc[0]} is a formula with no stored result. {NO_RESULT_REMEDY}",
            int(lacking["line"].iloc[0]),
        )
    calculated = marks[marks["calculated"]]
    if markup.manual:
        warn(
            calculated,
            "is a formula in a workbook that is calculated only on request, so its result may be "
            "out of date. Set calculation to automatic, and save it again.",
            context,
        )
    if markup.uncalculated:
        warn(
            calculated[calculated["number"] == 0],
            "is a formula whose stored result, 0, may only hold the place of one. Open the "
            "workbook in a spreadsheet, recalculate it and save it.",
            context,
        )
    warn(
        marks[marks["state"] == State.EMPTY_RESULT],
        "is read as empty, but may be a formula that was never calculated. Open the workbook in a "
        "spreadsheet, and save it as .xlsx.",
        context,
    )


def sum_problems(marks: pd.DataFrame, context: Context) -> pd.Series:
    sums = marks[marks["sum_of"].notna()]
    remedy = (
        "set skip_lines = [" + sums["line"].astype("str") + f"] under [feeds.{context.feed.name}]"
    )
    return (
        described(sums) + " adds up " + sums["sum_of"] + ", so the row is a total and would count "
        "them twice. Label it Total, or " + remedy + "."
    )


def merge_problems(marks: pd.DataFrame) -> pd.Series:
    shared = marks[marks["merge"].notna() & marks["number"].notna()]
    return (
        described(shared) + " is part of " + shared["merge"] + ", which is merged and holds one "
        "amount for all its cells. Unmerge them, and give each its own amount."
    )
