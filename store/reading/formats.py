"""Tells a file's format from its content, whatever it is called."""

import re

from .containers import unpack
from .context import Context
from .delimited import read_delimited
from .grid import Grid
from .signatures import check_is_not_binary
from .structured import read_json_lines, read_parquet
from .workbook.books import COMPOUND_FILE, read_workbook

_WORKBOOKS = (b"PK\x03\x04", COMPOUND_FILE)
_OFFICE_MARKUP = rb"(?i)office:(?:spreadsheet|excel|document)|excel\.sheet|workbook|^\W*<table"


def read_grid(data: bytes, context: Context) -> Grid:
    content, name = unpack(data, context)
    suffix = name.lower().rpartition(".")[2]
    if content.startswith(b"PAR1") and (suffix != "csv" or content.endswith(b"PAR1")):
        return read_parquet(content, context)
    if content.startswith(_WORKBOOKS):
        return read_workbook(content, context)
    check_is_not_binary(content, context)
    start = content[:100].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \r\n").replace(b"\x00", b"")
    if suffix in ("jsonl", "ndjson", "json") or start.startswith(b'{"'):
        return read_json_lines(content, context)
    if _is_markup(start) and re.search(_OFFICE_MARKUP, content[:4000].replace(b"\x00", b"")):
        raise context.unreadable(
            "it is a spreadsheet saved as XML or as a web page, whatever its name says. Open it, "
            "and save it as .xlsx or CSV."
        )
    if _is_markup(start) or start.startswith(b"%PDF"):
        raise context.unreadable(
            "it is a web page or a document, as a failed download leaves, and not a table. "
            "Deliver it as CSV, Excel, Parquet or JSON Lines."
        )
    return read_delimited(content, context)


def _is_markup(start: bytes) -> bool:
    return start.lower().startswith((b"<!doctype", b"<html", b"<?xml", b"<table", b"mime-version:"))
