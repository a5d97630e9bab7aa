"""Puts text and rows on standard output."""

import re
import shutil
import sys
import tempfile
from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .options import Format

if TYPE_CHECKING:
    import pyarrow as pa

CATALOG_BEHIND = 3
"""The exit status when all is committed, but `warehouse.duckdb` does not show it."""


def exit_status(done: bool, catalog_error: str | None) -> int:
    return 1 if not done else CATALOG_BEHIND if catalog_error else 0


def printable(text: str) -> str:
    """A control character in a user's text must not drive the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda found: repr(found[0])[1:-1], text)


def say(text: str = "") -> None:
    print(printable(text))


def show(rows: "pa.Table", form: Format) -> None:
    from ..store.export.text import write_csv, write_json

    if form is Format.TABLE:
        say(_aligned(rows))
    else:
        write = write_csv if form is Format.CSV else write_json
        through_file(lambda path: write(rows, path))


def through_file(write: Callable[[Path], None]) -> None:
    with tempfile.TemporaryDirectory(prefix="lossbook-") as folder:
        write(path := Path(folder) / "rows")
        with path.open("rb") as stream:
            sys.stdout.flush()
            shutil.copyfileobj(stream, sys.stdout.buffer)
            sys.stdout.buffer.flush()


def _aligned(rows: "pa.Table") -> str:
    columns = []
    for name, column in zip(rows.column_names, rows.columns, strict=True):
        values = column.to_pylist()
        cells = [name, *map(_cell, values)]
        width = max(map(len, cells))
        is_number = any(type(value) in (int, float, Decimal) for value in values)
        pad = str.rjust if is_number else str.ljust
        rule = "-" * min(width, 100 if len(columns) == rows.num_columns - 1 else width)
        columns.append([pad(cell, width) for cell in (cells[0], rule, *cells[1:])])
    lines = ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    return "\n".join(lines if rows.num_rows else [*lines, "(no rows)"])


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.2f}" if 1000 <= abs(value) < 1e18 else f"{value:.6g}"
    if isinstance(value, datetime):
        return value.isoformat(" ")
    return "" if value is None else " ".join(str(value).splitlines())
