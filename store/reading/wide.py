"""Tables with a column for each tenor, currency or variable."""

import numpy as np
import pandas as pd

from ...core.columns import Kind
from ...core.settings.sources import Wide
from .context import Context
from .grid import cells_where, columns_with, end_to_end
from .header import DUPLICATE
from .matching import find_column, listed
from .tenors import parse_tenors
from .words import missing_value


def wide_layout(
    headers: dict[str, str], others: list[str], constants: dict[str, str], context: Context
) -> Wide | None:
    """Declared, or else plain to see: headers that are all tenors, or a square of ratings."""
    feed, declared = context.feed, context.source.wide
    if feed.wide is None:
        return None
    names_to = (declared.names_to if isinstance(declared, Wide) else None) or feed.wide[0]
    kind = feed.column(names_to).kind
    if not declared:
        is_long = any(name in headers or name in constants for name in feed.wide)
        tenors = parse_tenors(pd.Series(others, dtype="str")).notna()
        if is_long or not (kind is Kind.RATING or (kind is Kind.TENOR and tenors.any())):
            return None
        if kind is Kind.RATING and len(others) < 2:
            return None
    if names_to == "to_rating" and "from_rating" not in headers and others:
        headers["from_rating"] = others.pop(0)
    context.notes.append(f"a wide table, with a column for each {names_to}")
    return Wide(columns=declared.columns if isinstance(declared, Wide) else None, names_to=names_to)


def unpivot(
    fixed: pd.DataFrame, text: pd.DataFrame, wide: Wide, others: list[str], context: Context
) -> pd.DataFrame:
    """One row for each cell that has a value."""
    assert context.feed.wide and wide.names_to
    values_to = context.feed.wide[1]
    if wide.columns is None:
        columns = _without_remarks(text, others, context)
    else:
        found = {wanted: find_column(wanted, others, context) for wanted in wide.columns}
        if absent := [wanted for wanted, header in found.items() if header is None]:
            raise context.unreadable(
                f'there is no column "{absent[0]}", which wide.columns names. '
                f"The file has: {listed(others)}."
            )
        columns = [header for header in found.values() if header]
    if "from_rating" in fixed and fixed["from_rating"].str.fullmatch(r"\d+[.,]\d+ ?%?").any():
        raise context.unreadable(
            "the first column holds probabilities, so nothing says which grade each row starts "
            "from. Add a first column with the grades."
        )
    labels = pd.Series([column.split(DUPLICATE)[0] for column in columns], dtype="str")
    if context.feed.column(wide.names_to).kind is Kind.TENOR:
        aliased = labels.replace(context.source.aliases.get(wide.names_to, {}))
        if len(odd := labels[parse_tenors(aliased).isna()]):
            remedy = context.setting('wide.columns = ["1Y", "5Y"]')
            what = "column {} is no tenor" if len(odd) == 1 else "columns {} are no tenors"
            raise context.unreadable(
                f"the {what.format(listed(list(odd)))}. To list those that are, {remedy}."
            )
    if not columns:
        raise context.unreadable(f"there is no column with values for {values_to}.")
    if context.exact_columns & set(columns):
        context.exact_columns.add(values_to)
    cells = end_to_end(text[columns])
    row = np.tile(np.arange(len(text)), len(columns))
    label = np.repeat(np.arange(len(columns)), len(text))
    long = fixed.iloc[row].assign(
        **{wide.names_to: labels.array.take(label), values_to: cells.array}
    )
    present = np.flatnonzero(~missing_value(cells, context).to_numpy())
    return long.iloc[present[np.argsort(row[present], kind="stable")]]


def _without_remarks(text: pd.DataFrame, columns: list[str], context: Context) -> list[str]:
    has_number = columns_with(cells_where(text, lambda cells: cells.str.contains("[0-9]")))
    has_value = columns_with(cells_where(text, lambda cells: ~missing_value(cells, context)))
    wordy = set(text.columns[has_value & ~has_number])
    remarks = [name for name in columns if name in wordy]
    if len(remarks) == 1:
        context.warnings.append(f"the column {listed(remarks)} holds no number, and is not read.")
    elif remarks:
        context.warnings.append(f"the columns {listed(remarks)} hold no number, and are not read.")
    return [name for name in columns if name not in wordy]
