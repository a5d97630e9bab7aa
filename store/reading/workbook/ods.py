"""Opens an OpenDocument spreadsheet. OpenDocument 1.3 part 3, chapter 9."""

import io
import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, iterparse

from .number_formats import shows_a_month
from .ods_styles import Styles, attributes
from .package import Package, local
from .sheet import Area, Book, Cell, Damaged, Sheet, State, joined_runs, table_of

CONTENT = "content.xml"
_MOST_REPEATED = 1_000_000
"""How many cells a sheet may fill by repeating others, beyond one for each byte of the file."""
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:[0-9]+")


@dataclass
class _Page:
    """A sheet, as far as it has been read."""

    lines: int = 0
    column_ends: list[int] = field(default_factory=lambda: [0])
    column_styles: list[str] = field(default_factory=list)
    cells: list[Cell] = field(default_factory=list)
    merged: list[Area] = field(default_factory=list)
    hidden_lines: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)


def open_ods(package: Package) -> Book:
    content, page = package.read(CONTENT), _Page()
    common = package.xml("styles.xml") if "styles.xml" in package else ()
    definitions = [
        style for listing in common if local(listing.tag) == "styles" for style in listing
    ]
    styles, sheets, hidden = Styles(definitions), {}, set()
    room = _MOST_REPEATED + len(content)
    for _, element in iterparse(io.BytesIO(content)):
        if element.tag == f"{_TABLE}table-row":
            room -= _add_row(element, page, styles, room)
            element.clear()
        elif element.tag == f"{_TABLE}table-column":
            _add_columns(attributes(element), page)
        elif element.tag == f"{_OFFICE}automatic-styles":
            styles = Styles([*definitions, *element])
        elif element.tag == f"{_TABLE}table":
            own = attributes(element)
            name, concealed = own.get("name", ""), (page.hidden_lines, page.hidden_columns)
            sheets[name] = Sheet(table_of(page.cells), styles.used, page.merged, (), (), *concealed)
            hidden |= {name} if styles.is_hidden_sheet(own.get("style-name", "")) else set()
            page = _Page()
    return Book(sheets.__getitem__, list(sheets), hidden)


def _add_columns(own: dict[str, str], page: _Page) -> None:
    start = page.column_ends[-1]
    page.column_ends.append(start + int(own.get("number-columns-repeated", 1)))
    page.column_styles.append(own.get("default-cell-style-name", ""))
    if own.get("visibility", "visible") != "visible":
        page.hidden_columns.append(range(start, page.column_ends[-1]))


def _add_row(row: Element, page: _Page, styles: Styles, room: int) -> int:
    """Returns how many cells it adds. A row or a cell may stand for many equal ones."""
    first, end, before = page.lines + 1, 0, len(page.cells)
    page.lines += int(row.get(f"{_TABLE}number-rows-repeated", 1))
    lines = range(first, page.lines + 1)
    if row.get(f"{_TABLE}visibility", "visible") != "visible":
        page.hidden_lines.append(lines)
    for cell in row:
        start, end = end, end + int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if (content := _content(cell, styles)) is None:
            continue
        if len(page.cells) - before + len(lines) * (end - start) > room:
            raise Damaged(f"line {first} repeats a cell over {_MOST_REPEATED:,} times")
        down = int(cell.get(f"{_TABLE}number-rows-spanned", 1)) - 1
        across = int(cell.get(f"{_TABLE}number-columns-spanned", 1)) - 1
        own = cell.get(f"{_TABLE}style-name") or row.get(f"{_TABLE}default-cell-style-name")
        for column in range(start, end):
            style = styles.number(own or _column_style(column, page))
            shown = _dated(content, styles.used[style].number_format)
            page.cells += [Cell(line, column, style, *shown) for line in lines]
            if down or across:
                page.merged += [Area(line, column, line + down, column + across) for line in lines]
    return len(page.cells) - before


def _column_style(column: int, page: _Page) -> str:
    at = bisect_right(page.column_ends, column) - 1
    return page.column_styles[at] if at < len(page.column_styles) else ""


def _content(cell: Element, styles: Styles) -> tuple | None:
    """The last fields of a `Cell`, with a datetime for the number of a date."""
    kind, formula, nan = (
        cell.get(f"{_OFFICE}value-type"),
        cell.get(f"{_TABLE}formula"),
        float("nan"),
    )
    if kind is None and formula is None and not len(cell):
        return None
    # As Excel spells it: of:=SUM([.D2:.D4]) is SUM(D2:D4).
    formula = formula and re.sub(r"^\w*:?=|\[\.|(?<=:)\.|\]", "", formula).replace(";", ",")
    if kind in ("float", "percentage", "currency") and cell.get(f"{_CALC}value-type") != "error":
        if (value := cell.get(f"{_OFFICE}value")) and not _ERROR.match(cell.findtext("*") or ""):
            return float(value), "", State.VALUE, formula
    elif kind == "date":
        day = datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"]).replace(tzinfo=None)
        return day, "", State.VALUE, formula
    elif kind == "boolean":
        return nan, str(cell.get(f"{_OFFICE}boolean-value") == "true"), State.VALUE, formula
    paragraphs = cell.findall(f"{_TEXT}p")
    text = "\n".join(joined_runs(list(_runs(part, styles, (False, False)))) for part in paragraphs)
    if cell.get(f"{_CALC}value-type") == "error" or (formula and _ERROR.fullmatch(text)):
        return nan, text or "#VALUE!", State.ERROR, formula
    if formula and not paragraphs and kind != "string":
        return nan, "", State.NO_RESULT, formula
    text = cell.get(f"{_OFFICE}string-value") or text
    return (nan, text, State.VALUE, formula) if text else None


def _dated(content: tuple, number_format: str) -> tuple:
    """A date is stored as one, and needs no format to show as one."""
    day, *rest = content
    if not isinstance(day, datetime):
        return content
    if day.year > 1900 and shows_a_month(number_format):
        return (day - datetime(1899, 12, 30)) / timedelta(days=1), *rest
    return float("nan"), day.isoformat().removesuffix("T00:00:00"), *rest[1:]


def _runs(
    element: Element, styles: Styles, font: tuple[bool, bool]
) -> Iterator[tuple[str, bool, bool]]:
    yield element.text or "", *font
    for child in element:
        if child.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
            yield " " * min(int(child.get(f"{_TEXT}c", 1)), 100), *font
        elif child.tag.startswith(_TEXT) and child.tag != f"{_TEXT}ruby-text":
            own = child.get(f"{_TEXT}style-name")
            yield from _runs(child, styles, styles.font(own) if own else font)
        yield child.tail or "", *font
