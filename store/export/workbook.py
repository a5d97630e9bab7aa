"""Writes tables as an Excel workbook, a sheet each, in which text is only ever text."""

from collections.abc import Iterable
from datetime import date, datetime
from pathlib import Path
from typing import Any

import pyarrow as pa
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from ...core.errors import WarehouseError
from ...core.progress import counting

_MOST_ROWS, _LONGEST_TEXT, _LONGEST_NAME = 1_048_575, 32_767, 31


def write_workbook(tables: Iterable[tuple[str, pa.Table]], path: Path) -> None:
    workbook = xlsxwriter.Workbook(str(path))
    heading = workbook.add_format({"bold": True})
    formats = {
        date: workbook.add_format({"num_format": "yyyy-mm-dd"}),
        datetime: workbook.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
    }
    for name, table in tables:
        if table.num_rows > _MOST_ROWS:
            raise WarehouseError(
                f"{name} has {table.num_rows:,} rows, and a sheet holds {_MOST_ROWS:,}. Choose "
                "fewer runs, or another format."
            )
        sheet = workbook.add_worksheet(name[:_LONGEST_NAME])
        sheet.add_write_handler(str, _write_text)
        sheet.write_row(0, 0, table.column_names, heading)
        sheet.freeze_panes(1, 0)
        for position, column in enumerate(counting(table.columns, f"columns of {name}")):
            kind = date if pa.types.is_date(column.type) else None
            kind = datetime if pa.types.is_timestamp(column.type) else kind
            sheet.write_column(1, position, column.to_pylist(), kind and formats[kind])
            sheet.set_column(position, position, max(len(table.column_names[position]) + 2, 18))
    try:
        workbook.close()
    except FileCreateError as error:
        raise OSError(str(error)) from error


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> int:
    fitted = text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 6]} [cut]"
    return sheet.write_string(row, column, fitted, style)
