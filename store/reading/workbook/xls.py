"""Opens an .xls workbook."""

import io
from collections.abc import Iterator

import xlrd
from xlrd.formatting import std_format_strings
from xlrd.sheet import Sheet as Page

from .number_formats import BUILT_IN
from .sheet import ERRORS, Area, Book, Cell, Damaged, Sheet, State, Style, joined_runs, table_of

_SUPERSCRIPT = 1


def open_xls(data: bytes) -> Book:
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            logfile=io.StringIO(),
            ignore_workbook_corruption=True,  # It takes the padding of some programs for that.
        )
    except Exception as error:  # xlrd meets a damaged file with whichever error comes first.
        raise Damaged(str(error) or type(error).__name__) from None
    # xlrd makes up, in dollars, the formats that a file leaves to the reader's country.
    codes = BUILT_IN | {
        key: own.format_str
        for key, own in book.format_map.items()
        if own.format_str and own.format_str != std_format_strings.get(key)
    }
    struck = {number for number, font in enumerate(book.font_list) if font.struck_out}
    styles = [Style(codes.get(xf.format_key, ""), xf.font_index in struck) for xf in book.xf_list]

    def read(name: str) -> Sheet:
        page = book.sheet_by_name(name)
        return Sheet(
            table_of(_cells(page, book.font_list)),
            styles,
            [Area(top + 1, left, end, beyond - 1) for top, end, left, beyond in page.merged_cells],
            hidden_lines=[range(n + 1, n + 2) for n, row in page.rowinfo_map.items() if row.hidden],
            hidden_columns=[range(n, n + 1) for n, own in page.colinfo_map.items() if own.hidden],
        )

    hidden = {page.name for page in book.sheets() if page.visibility}
    return Book(read, book.sheet_names(), hidden, from_1904=book.datemode == 1)


def _cells(page: Page, fonts: list) -> Iterator[Cell]:
    for row in range(page.nrows):
        contents = zip(page.row_types(row), page.row_values(row), strict=True)
        for column, (kind, value) in enumerate(contents):
            if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                continue
            at = row + 1, column, page.cell_xf_index(row, column)
            if kind == xlrd.XL_CELL_ERROR:
                yield Cell(*at, text=ERRORS.get(int(value), "#VALUE!"), state=State.ERROR)
            elif kind == xlrd.XL_CELL_BOOLEAN:
                yield Cell(*at, text=str(bool(value)))
            elif not isinstance(value, str):
                yield Cell(*at, number=value)
            elif runs := page.rich_text_runlist_map.get((row, column)):
                yield Cell(*at, text=_rich_text(value, runs, fonts))
            else:
                yield Cell(*at, text=value, state=State.VALUE if value else State.EMPTY_RESULT)


def _rich_text(text: str, runs: list[tuple[int, int]], fonts: list) -> str:
    ends = [start for start, _ in runs[1:]] + [len(text)]
    pieces = [
        (text[start:end], fonts[font].escapement == _SUPERSCRIPT, bool(fonts[font].struck_out))
        for (start, font), end in zip(runs, ends, strict=True)
    ]
    return joined_runs([(text[: runs[0][0]], False, False), *pieces])
