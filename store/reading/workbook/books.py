"""Opens a workbook of any kind, and chooses its sheet."""

import struct
import zipfile
import zlib
from xml.etree.ElementTree import ParseError

import pyarrow as pa

from ..context import Caption, Context
from ..grid import HEAD_ROWS, Grid
from ..header import known_names
from . import ods, xlsb, xlsx
from .package import Package
from .sheet import Book, Damaged, Sheet
from .stored import as_grid
from .xls import open_xls

COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_STREAMS = [name.encode("utf-16-le") for name in ("Workbook", "WORKBOOK", "Book", "BOOK", "book")]
_DAMAGE = (
    *(ValueError, LookupError, OverflowError, ParseError, struct.error, pa.ArrowInvalid),
    *(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError),
)


def read_workbook(data: bytes, context: Context) -> Grid:
    if data.startswith(COMPOUND_FILE) and _ENCRYPTED in data:
        raise context.unreadable("the workbook has a password. Save it without one.")
    if data.startswith(COMPOUND_FILE) and not any(name in data for name in _STREAMS):
        raise context.unreadable(
            "it is an Office file with no sheets, such as a document or a mail message, or else a "
            "workbook that is cut off. Save its table as .xlsx or CSV."
        )
    try:
        book = _open(data)
        name, sheet = _choose_sheet(book, context)
    except _DAMAGE as error:
        raise context.unreadable(
            f"the workbook is damaged or has a password ({str(error)[:200]}). Save it again."
        ) from None
    context.notes.append(f"sheet {name}" + ", which is hidden" * (name in book.hidden))
    context.captions.append(Caption("the sheet's name", name, None))
    if book.linked:
        context.notes.append("formulas that refer to other files give the results last saved")
    if sheet.cells.empty:
        raise context.unreadable(f"sheet {name} is empty. Deliver it again, or remove it.")
    return as_grid(sheet, book, context)


def _open(data: bytes) -> Book:
    if data.startswith(COMPOUND_FILE):
        return open_xls(data)
    package = Package(data)
    if xlsx.WORKBOOK in package:
        return xlsx.open_xlsx(package)
    if xlsb.WORKBOOK in package:
        return xlsb.open_xlsb(package)
    if ods.CONTENT in package:
        return ods.open_ods(package)
    raise Damaged("it is an archive with no sheets")


def _choose_sheet(book: Book, context: Context) -> tuple[str, Sheet]:
    """The named sheet, the only one, or the only one with the feed's column names."""
    wanted = context.source.sheet
    if wanted is not None:
        names = [name for name in book.names if name.strip().lower() == wanted.strip().lower()]
    else:
        names = [name for name in book.names if name not in book.hidden]
    fitting = {name: book.read(name) for name in names}
    if len(fitting) > 1:
        fitting = {name: sheet for name, sheet in fitting.items() if len(sheet.cells)}
    if len(fitting) > 1:
        others = fitting
        fitting = {name: sheet for name, sheet in others.items() if _has_header(sheet, context)}
        if len(fitting) == 1:
            _warn_of_continuations(others, next(iter(fitting)), context)
    if len(fitting) != 1:
        setting = context.setting('sheet = "NAME"')
        listed = ", ".join(name + " (hidden)" * (name in book.hidden) for name in book.names)
        sheets = {0: "no sheets", 1: "the sheet "}.get(len(book.names), "the sheets ")
        raise context.unreadable(
            f"the workbook has {sheets}{listed}"
            f"{f', but not {wanted}' if wanted else ''}. To choose one, {setting}."
        )
    return fitting.popitem()


def _warn_of_continuations(sheets: dict[str, Sheet], chosen: str, context: Context) -> None:
    """A table that goes on in the next sheet need not repeat its header there."""

    def shapes(sheet: Sheet, lines: slice) -> set[tuple[tuple[int, bool], ...]]:
        cells = sheet.cells[sheet.cells["line"].isin(sheet.cells["line"].unique()[lines])]
        rows = (row for _, row in cells.groupby("line") if len(row) > 2)
        rows = (row for row in rows if row["number"].notna().any())
        return {tuple(zip(row["column"], row["number"].notna(), strict=True)) for row in rows}

    last_rows = shapes(sheets[chosen], slice(-20, None))
    for name, sheet in sheets.items():
        if name != chosen and shapes(sheet, slice(1)) & last_rows:
            setting = context.setting(f'sheet = "{chosen}"')
            context.warnings.append(
                f"sheet {name} is not read, though it starts like a row of sheet {chosen}. Move "
                f"its rows there; or, if they do not belong, {setting}."
            )


def _has_header(sheet: Sheet, context: Context) -> bool:
    head = sheet.cells[sheet.cells["line"] < sheet.cells["line"].min() + HEAD_ROWS]
    return bool(head["text"].map(known_names(context)).groupby(head["line"]).sum().gt(1).any())
