"""Lays a sheet's stored values out as a grid of text, and gathers its markup."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from ..context import Context
from ..grid import BLANKS, Grid, Mask, check_width, in_columns
from .areas import repeat_merged, with_array_results, without
from .markup import Markup
from .number_formats import Section, Shows, hides_text, sections_for
from .sheet import Book, Sheet, State, Style, address, column_number, within

_ALWAYS_ROOM_FOR = 10_000_000
_SPARSEST = 20
"""How many places a larger grid may have for each cell that holds something."""
_LAST_DAY = 2_958_465
_LONGEST_DURATION = 10_000
"""In days. More is a moment of which only the time of day shows."""
_ADDING = r"SUM\(|SUBTOTAL\((?:10)?9,"
_SUM = rf"(?:{_ADDING}|\$?[A-Z]{{1,3}}\$?[0-9]+|[+:,;() ])+"
_FIGURE_WITH_MARK = r"[^0-9]{0,5}[0-9][0-9 ']*(?:[.,][0-9.,]+[^0-9]{0,5}|%|(?i:bps?))"


def as_grid(sheet: Sheet, book: Book, context: Context) -> Grid:
    cells = sheet.cells.assign(text=_normalised(sheet.cells["text"]).str.strip(BLANKS))
    cells = cells[(cells["text"] != "") | cells["number"].notna() | (cells["state"] != 0)]
    if cells.empty:
        raise context.unreadable("the sheet is empty. Deliver it again, or remove it.")
    _check_extent(cells, context)
    for area in sheet.table_totals:
        context.notes.append(f"line {area.bottom} is the total of a table")
    cells = with_array_results(without(cells, sheet.table_totals, context), sheet.arrays, context)
    if book.uncalculated:
        cells = _without_placeholders(cells)
    cells, sections = _formatted(cells, [*sheet.styles, Style()], book.from_1904)
    struck = cells.groupby("line")["struck"].mean() if cells["struck"].any() else pd.Series()
    cells, laid_out = repeat_merged(cells.assign(sum_of=_sums(cells)), sheet.merged, context)
    if cells.empty:
        raise context.unreadable("the sheet is empty. Deliver it again, or remove it.")

    lines, rows = np.unique(cells["line"], return_inverse=True)
    columns, number = cells["column"].to_numpy(np.int64), cells["number"].to_numpy()
    hidden_lines = lines[within(lines, sheet.hidden_lines)]
    laid_out &= (cells["state"] == State.VALUE).to_numpy()
    if len(hidden_lines):
        # Such a total leaves out the rows that a filter hides, and so cannot check them.
        is_partial = cells["sum_of"].notna() & cells["formula"].str.contains("SUBTOTAL")
        laid_out &= ~is_partial.to_numpy()
    width = int(columns.max()) + 1
    places = np.full(width * len(lines), len(cells))
    places[(columns * len(lines) + rows)[laid_out]] = np.flatnonzero(laid_out)
    texts = pd.concat([cells["text"], pd.Series([""], dtype="str")]).array
    markup = Markup(
        _marked(cells, sections, book),
        sections,
        hidden_lines,
        struck.index[struck > 0.5].to_numpy(),
        dict.fromkeys(np.flatnonzero(within(np.arange(width), sheet.hidden_columns)).tolist(), ""),
        book.from_1904,
        book.uncalculated,
        book.manual,
    )
    return Grid(
        in_columns(pd.Series(texts.take(places)), pd.Index(lines.astype(np.int64)), range(width)),
        exact=frozenset(np.unique(columns[np.nan_to_num(number) % 1 != 0]).tolist()),
        markup=markup,
    )


def _normalised(text: pd.Series) -> pd.Series:
    if (foreign := ~text.str.isascii()).any():
        return text[foreign].str.normalize("NFC").reindex(text.index).fillna(text)
    return text


def _check_extent(cells: pd.DataFrame, context: Context) -> None:
    """Empty rows take no room, but each column up to the last does."""
    line, column = map(int, cells[["line", "column"]].iloc[cells["column"].argmax()])
    size, stray = cells["line"].nunique() * (column + 1), address(line, column)
    is_alone = 2 * cells["column"].nunique() < column
    if size > max(_ALWAYS_ROOM_FOR, _SPARSEST * len(cells)) or (
        is_alone and column >= context.limits.max_columns
    ):
        raise context.unreadable(
            f"the sheet reaches as far as cell {stray}, and is nearly all empty. "
            "Delete the stray cells, or save the table as CSV.",
            line,
        )
    check_width(column + 1, context, line)


def _without_placeholders(cells: pd.DataFrame) -> pd.DataFrame:
    """A program that cannot calculate stores 0 for every formula, and leaves the rest to Excel."""
    is_formula = cells["formula"].notna() & (cells["state"] != State.NO_RESULT)
    is_zero = (cells["number"] == 0) | (cells["text"] == "0")
    calculated = cells["column"][is_formula & ~is_zero].unique()
    placeholder = is_formula & ~cells["column"].isin(calculated)
    return cells.assign(
        state=cells["state"].mask(placeholder, State.NO_RESULT.value),
        number=cells["number"].mask(placeholder),
    )


def _formatted(
    cells: pd.DataFrame, styles: Sequence[Style], from_1904: bool
) -> tuple[pd.DataFrame, list[Section]]:
    """With the text of each number, and what its style says. A date is a number no longer."""
    style = cells["style"].to_numpy().clip(0, len(styles) - 1)
    number, section = cells["number"].to_numpy(), np.zeros(len(cells), np.int32)
    format_of, codes = pd.factorize(pd.Series([own.number_format for own in styles]))
    places, numbers = {Section(): 0}, np.flatnonzero(~np.isnan(number))
    for _, alike in pd.Series(numbers).groupby(format_of[style[numbers]]):
        own, chosen = sections_for(styles[style[alike.iloc[0]]].number_format, number[alike])
        section[alike] = np.array([places.setdefault(each, len(places)) for each in own])[chosen]
    sections = list(places)

    def shows(*kinds: Shows) -> Mask:
        return np.array([each.shows in kinds for each in sections])[section]

    is_date = shows(Shows.DATE, Shows.MONTH) & (number >= 1) & (number <= _LAST_DAY)
    is_time = shows(Shows.TIME) & (np.abs(number) < _LONGEST_DURATION)
    is_date |= shows(Shows.TIME) & (number >= _LONGEST_DURATION) & (number <= _LAST_DAY)
    is_plain = ~np.isnan(number) & ~is_date & ~is_time
    values = pd.Series(number)
    spelt = [
        _numbers(values[is_plain]),
        _dates(values[is_date], from_1904),
        _times(values[is_time]),
    ]
    text = pd.concat(spelt).reindex(values.index).set_axis(cells.index).fillna(cells["text"])
    hides = np.array([hides_text(code) for code in codes])[format_of[style]]
    formatted = cells.assign(
        text=text,
        number=np.where(is_plain, number, np.nan),
        section=np.where(is_plain | (is_date & shows(Shows.MONTH)), section, 0),
        struck=np.array([own.struck for own in styles])[style],
        concealed=np.where(np.isnan(number), hides, shows(Shows.WORDS) & (number != 0)),
    )
    return formatted, sections


def _text(values: pa.Array, index: pd.Index) -> pd.Series:
    return pd.Series(values.cast(pa.large_string()), dtype="str").set_axis(index)


def _numbers(values: pd.Series) -> pd.Series:
    """As they would be typed. Past 15 digits a number has lost some, which the E shows."""
    size = values.abs()
    is_whole = (values % 1 == 0) & (size < 1e15)
    is_usual = ~is_whole & size.between(1e-4, 1e9)  # Arrow spells these as Python does.
    whole, usual, rare = values[is_whole], values[is_usual], values[~is_whole & ~is_usual]
    spellings = {x: f"{x:.16E}" if abs(x) >= 1e15 else repr(x) for x in rare.unique().tolist()}
    return pd.concat(
        [
            _text(pa.array(whole.to_numpy(np.int64)), whole.index),
            _text(pa.array(usual.to_numpy()), usual.index),
            rare.map(spellings).astype("str"),
        ]
    )


def _dates(serials: pd.Series, from_1904: bool) -> pd.Series:
    codes, days = pd.factorize(serials.to_numpy())
    # The 1900 system counts a 29 February 1900, which never was.
    days = days + 1462 if from_1904 else days + (days < 60)
    moments = np.datetime64("1899-12-30") + np.round(days * 86_400_000).astype("timedelta64[ms]")
    spelt = pd.Series(np.datetime_as_string(moments, "s"), dtype="str")
    return spelt.str.removesuffix("T00:00:00").take(codes).set_axis(serials.index)


def _times(days: pd.Series) -> pd.Series:
    """A time of day or a duration, which is neither a number nor a date."""
    seconds = (days.abs() * 86_400).round().astype("int64")
    parts = seconds // 3600, seconds // 60 % 60, seconds % 60
    hours, minutes, rest = (part.astype("str").str.zfill(2) for part in parts)
    return hours.mask(days < 0, "-" + hours) + ":" + minutes + ":" + rest


def _sums(cells: pd.DataFrame) -> pd.Series:
    formulas = cells["formula"].dropna()
    terms = formulas[formulas.str.fullmatch(_SUM)].astype("str")
    terms = terms.str.replace(rf"{_ADDING}|[$() ]", "", regex=True).str.lstrip("+")
    first, last = (terms.str.replace(rest, "", regex=True) for rest in ("[+:,;].*", ".*[+:,;]"))
    letters = terms[first != last].str.replace("[^A-Z]+", " ", regex=True)
    names = {text: set(text.split()) for text in letters.unique()}
    column = letters.map({text: column_number(*n) for text, n in names.items() if len(n) == 1})
    return terms[column.index[column == cells["column"][column.index]]].reindex(cells.index)


def _marked(cells: pd.DataFrame, sections: Sequence[Section], book: Book) -> pd.DataFrame:
    is_number = cells["number"].notna()
    among_numbers = cells["text"][
        ~is_number & cells["column"].isin(cells["column"][is_number].unique())
    ]
    as_text = among_numbers.str.fullmatch(_FIGURE_WITH_MARK).reindex(cells.index, fill_value=False)
    is_percent = np.array([section.percent for section in sections])[cells["section"]]
    by_percents = is_number & cells["column"].isin(cells["column"][is_percent].unique())
    cells = cells.assign(as_text=as_text, calculated=cells["formula"].notna())
    return cells.drop(columns=["formula", "style"])[
        cells[["as_text", "struck", "concealed"]].any(axis="columns")
        | (cells["section"] != 0)
        | (cells["state"] != State.VALUE)
        | cells["merge"].notna()
        | cells["sum_of"].notna()
        | (cells["calculated"] & (book.manual or book.uncalculated))
        | by_percents
        | (is_number & book.from_1904)
    ].reset_index(drop=True)
