"""What the markup means for the shape of the table: its header, and which rows belong to it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ....core.wording import counted
from ..context import Context, excerpt
from ..grid import Mask, columns_with, filled_cells, with_cells
from ..header import known_names
from .faults import NO_RESULT_REMEDY
from .markup import Markup
from .sheet import State, address

_MOST_LISTED = 5


def below_header(
    rows: pd.DataFrame, names: list[str], line: int, markup: Markup, context: Context
) -> tuple[pd.DataFrame, list[str], Markup]:
    """The rows under the header's `line`, their names and markup. No merge reaches into them."""
    marks = markup.cells
    from_above = (marks["from_line"] <= line) & (marks["line"] > line)
    rows = with_cells(rows, _places(marks[from_above], rows).assign(text=""))
    markup = replace(markup, cells=marks[marks["from_line"] > line])
    if context.source.header is None:
        names = _as_shown(names, marks[marks["line"] == line], rows, markup, context)
    return _without_strays(rows, names, context), names, markup


def failed_rows(cells: pd.DataFrame, names: list[str], markup: Markup, context: Context) -> Mask:
    """Rows that are mostly formulas without a value. They are rows, though they look empty."""
    failed = markup.cells["line"][markup.cells["state"].isin([State.ERROR, State.NO_RESULT])]
    counts = failed.value_counts()
    lines = counts.index[2 * counts > sum(map(bool, names))]
    return cells.index.isin(lines.difference(list(context.source.skip_lines)))


def visible_rows(text: pd.DataFrame, markup: Markup, context: Context) -> pd.DataFrame:
    """With labels repeated across their merges, and without the rows that the settings skip."""
    marks = markup.cells
    across = marks[(marks["column"] != marks["from_column"]) & marks["number"].isna()]
    across = across[across["state"] == State.VALUE]
    column = text.columns.get_indexer(pd.Index(across["header"]))
    text = with_cells(text, _places(across.assign(column=column), text))
    for name, lines, what in (
        ("hidden_rows", markup.hidden_lines, "hidden or filtered out"),
        ("struck_rows", markup.struck_lines, "struck through"),
    ):
        if not len(found := text.index.intersection(pd.Index(lines))):
            continue
        listed = ", ".join(map(str, found[:_MOST_LISTED])) + ", ..." * (len(found) > _MOST_LISTED)
        rows = f"{counted(len(found), 'row is', 'rows are')} {what} "
        rows += f"(line{'s' * (len(found) > 1)} {listed})"
        if (choice := getattr(context.source, name)) is None:
            setting = context.setting(f'{name} = "read" or "skip"')
            context.warnings.append(f"{rows}, and read like any other. To decide, {setting}.")
        else:
            context.notes.append(f"{rows}, and {'read' if choice == 'read' else 'skipped'}")
            text = text.drop(index=found) if choice == "skip" else text
    return text


def _places(marks: pd.DataFrame, cells: pd.DataFrame) -> pd.DataFrame:
    rows = marks.assign(row=cells.index.get_indexer(pd.Index(marks["line"])))
    return rows[rows["row"] >= 0]


def _as_shown(
    names: list[str], marks: pd.DataFrame, rows: pd.DataFrame, markup: Markup, context: Context
) -> list[str]:
    if marks.empty:
        return names
    names, is_known = list(names), known_names(context)
    is_used = columns_with(filled_cells(rows))
    for mark in marks[marks["column"] < len(names)].to_dict("records"):
        column, first, section = (
            mark["column"],
            mark["from_column"],
            markup.sections[mark["section"]],
        )
        if is_known(f"column_{column + 1}"):
            # The settings or the feed SQL know it by its position, as a column with no name.
            names[column] = names[column] if pd.isna(mark["merge"]) else ""
        elif mark["state"] in (State.ERROR, State.NO_RESULT) and is_used[column]:
            cell = f"the header in cell {address(mark['line'], column)}"
            if mark["state"] == State.NO_RESULT:
                message = f"{cell} is a formula with no stored result. {NO_RESULT_REMEDY}"
                raise context.unreadable(message, mark["line"])
            context.warnings.append(f"{cell} is {mark['text']}, so its column has no name.")
        elif column != first:
            if names[first] and is_used[column] and not is_used[first]:
                names[first], names[column] = "", names[first]
        elif section.words and names[column]:
            text = mark["text"]
            names[column] = section.code(text) if section.digits else text + section.words
    return names


def _without_strays(rows: pd.DataFrame, names: list[str], context: Context) -> pd.DataFrame:
    """A cell to the right of the table, alone in both its row and its column, is no row."""
    last = max((n for n, name in enumerate(names) if name), default=len(names))
    if last + 1 >= rows.shape[1]:
        return rows
    is_filled = filled_cells(rows)
    alone = is_filled & (is_filled.sum(axis=0) == 1) & (is_filled.sum(axis=1) == 1)[:, None]
    alone[:, : last + 1] = False
    row, column = np.nonzero(alone)
    if len(row):
        line, others = (
            int(rows.index.to_numpy()[row[0]]),
            f", like {len(row) - 1:,} more" * (len(row) > 1),
        )
        context.warnings.append(
            f"line {line}: cell {address(line, int(column[0]))} holds "
            f"{excerpt(str(rows.iat[row[0], column[0]]))}. It lies outside the table{others}, and "
            "is not read. Delete it."
        )
    return with_cells(rows, pd.DataFrame({"row": row, "column": column, "text": ""}))
