"""Opens an .xlsb workbook: the parts of an .xlsx, in records and not XML. MS-XLSB, chapter 2."""

from collections.abc import Iterator
from enum import IntEnum
from struct import unpack, unpack_from

from .number_formats import BUILT_IN
from .package import Package
from .sheet import ERRORS, Area, Book, Cell, Damaged, Sheet, State, Style, table_of

WORKBOOK = "xl/workbook.bin"


class _Record(IntEnum):
    ROW = 0
    SHARED_STRING = 19
    FONT = 43
    NUMBER_FORMAT = 44
    STYLE = 47
    COLUMNS = 60
    RICH_TEXT_CELL = 62
    END_OF_CELLS = 146
    PROPERTIES = 153
    SHEET = 156
    CALCULATION = 157
    MERGE = 176
    TABLE = 343
    CELL_STYLES = 617


# The kinds of cell. Those from 8 to 11 hold a formula. From 12 to 18 are those from 1 to 7 again,
# without a column of their own.
_BLANK, _PACKED, _SHARED = 1, 2, 7
_ERRORS, _BOOLEANS, _NUMBERS, _FORMULAS = (3, 11), (4, 10), (5, 9), range(8, 12)
_SHORT, _LAST_SHORT = 11, 18


def open_xlsb(package: Package) -> Book:
    related, parts, hidden = package.related(WORKBOOK), {}, set()
    from_1904 = manual = False
    for kind, data in _records(package.read(WORKBOOK)):
        if kind == _Record.SHEET:
            link, end = _string(data, 8)
            name, _ = _string(data, end)
            parts[name] = related.get(link, ("", ""))
            hidden |= {name} if data[0] else set()
        elif kind == _Record.PROPERTIES:
            from_1904 = bool(data[0] & 1)
        elif kind == _Record.CALCULATION:
            manual = data[4] == 0

    def records_of(kind: str, owner: str = WORKBOOK) -> Iterator[tuple[int, bytes]]:
        for part in package.parts_of_kind(kind, owner):
            yield from _records(package.read(part))

    styles = _styles(records_of("styles"))
    shared = records_of("sharedStrings")
    strings = [_string(data, 1)[0] for kind, data in shared if kind == _Record.SHARED_STRING]

    def read(name: str) -> Sheet:
        kind, part = parts[name]
        if kind != "worksheet":
            return Sheet(table_of([]), styles)
        totals = [
            area._replace(top=area.bottom - rows + 1)
            for kind, data in records_of("table", part)
            if kind == _Record.TABLE and (rows := unpack_from("<I", data, 28)[0])
            for area in [_area(data)]
        ]
        return _sheet(package.read(part), strings, styles, totals)

    linked = any(kind == "externalLink" for kind, _ in related.values())
    return Book(read, list(parts), hidden, from_1904, manual=manual, linked=linked)


def _sheet(content: bytes, strings: list[str], styles: list[Style], totals: list[Area]) -> Sheet:
    cells, merged, hidden_lines, hidden_columns = [], [], [], []
    line, column, whole = 0, -1, False
    for kind, data in _records(content):
        if kind == _Record.ROW:
            line, column = unpack_from("<I", data)[0] + 1, -1
            if data[11] & 0x10:
                hidden_lines.append(range(line, line + 1))
        elif kind <= _LAST_SHORT or kind == _Record.RICH_TEXT_CELL:
            if _SHORT < kind <= _LAST_SHORT:
                kind, column = kind - _SHORT, column + 1
            else:
                column, data = unpack_from("<I", data)[0], data[4:]
            if kind != _BLANK:
                cells.append(_cell(kind, data, line, column, strings))
        elif kind == _Record.MERGE:
            merged.append(_area(data))
        elif kind == _Record.COLUMNS and data[16] & 1:
            first, last = unpack_from("<II", data)
            hidden_columns.append(range(first, last + 1))
        elif kind == _Record.END_OF_CELLS:
            whole = True
    if not whole:
        raise Damaged("a sheet is cut off")
    return Sheet(table_of(cells), styles, merged, (), totals, hidden_lines, hidden_columns)


def _cell(kind: int, data: bytes, line: int, column: int, strings: list[str]) -> Cell:
    at = line, column, int.from_bytes(data[:3], "little")
    formula = "" if kind in _FORMULAS else None
    if kind == _PACKED:
        (packed,) = unpack_from("<i", data, 4)
        high = (packed & 0xFFFFFFFC).to_bytes(4, "little")
        number = packed >> 2 if packed & 2 else unpack("<d", bytes(4) + high)[0]
        return Cell(*at, number / 100 if packed & 1 else number)
    if kind in _NUMBERS:
        return Cell(*at, unpack_from("<d", data, 4)[0], formula=formula)
    if kind == _SHARED:
        return Cell(*at, text=strings[unpack_from("<I", data, 4)[0]])
    if kind in _ERRORS:
        return Cell(*at, text=ERRORS.get(data[4], "#VALUE!"), state=State.ERROR, formula=formula)
    if kind in _BOOLEANS:
        return Cell(*at, text=str(bool(data[4])), formula=formula)
    return Cell(*at, text=_string(data, 4 + (kind == _Record.RICH_TEXT_CELL))[0], formula=formula)


def _styles(records: Iterator[tuple[int, bytes]]) -> list[Style]:
    codes, struck, styles, of_cells = dict(BUILT_IN), [], [], False
    for kind, data in records:
        if kind == _Record.NUMBER_FORMAT:
            codes[unpack_from("<H", data)[0]] = _string(data, 2)[0]
        elif kind == _Record.FONT:
            struck.append(bool(data[2] & 8))
        elif kind == _Record.CELL_STYLES:
            of_cells = True
        elif kind == _Record.STYLE and of_cells:
            code, font = unpack_from("<HH", data, 2)
            styles.append(Style(codes.get(code, "General"), font < len(struck) and struck[font]))
    return styles


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    """Each starts with its kind and its size, in seven bits to a byte."""
    at = 0
    while at < len(content):
        kind, at = _varying(content, at)
        size, at = _varying(content, at)
        yield kind, content[at : (at := at + size)]


def _varying(content: bytes, at: int) -> tuple[int, int]:
    number = 0
    for shift in (0, 7, 14, 21):
        number, at = number | (content[at] & 0x7F) << shift, at + 1
        if content[at - 1] < 0x80:
            break
    return number, at


def _string(data: bytes, at: int) -> tuple[str, int]:
    """The text, and where it ends."""
    end = at + 4 + 2 * max(unpack_from("<i", data, at)[0], 0)
    return data[at + 4 : end].decode("utf-16-le", "replace"), end


def _area(data: bytes) -> Area:
    top, bottom, left, right = unpack_from("<4I", data)
    return Area(top + 1, left, bottom + 1, right)
