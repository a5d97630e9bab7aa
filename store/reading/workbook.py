"""Reads one sheet of an Excel or OpenDocument workbook into a grid."""

import io
import re
import unicodedata
import zipfile
from datetime import date, datetime

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from .context import Context
from .grid import HEAD_ROWS, Grid, check_width, trimmed
from .header import known_names

_MAX_CELLS = 200_000_000
_DIMENSION = re.compile(rb'<dimension ref="[A-Z0-9]+:([A-Z]+)([0-9]+)"')


def read_workbook(data: bytes, context: Context) -> Grid:
    try:
        _check_dimensions(data, context)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheet = _choose_sheet(workbook, context)
        rows = workbook.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
    except (CalamineError, zipfile.BadZipFile) as error:
        raise context.unreadable(
            f"the workbook is damaged or has a password ({error}). Save it again."
        ) from None
    context.notes.append(f"sheet {sheet}")
    if not rows:
        raise context.unreadable(f"sheet {sheet} is empty. Deliver it again, or remove it.")
    values = pd.DataFrame(rows, dtype=object, index=pd.RangeIndex(1, len(rows) + 1))
    check_width(values.shape[1], context)
    fractional = values.map(lambda value: isinstance(value, float) and not value.is_integer()).any()
    return Grid(trimmed(values.map(_text)), exact=frozenset(fractional.index[fractional]))


def _text(value: object) -> str:
    """A cell as it would be typed. Past 15 digits a number has lost some, which the E shows."""
    if isinstance(value, float):
        if abs(value) >= 1e15:
            return f"{value:.16E}"
        return str(int(value)) if value.is_integer() else repr(value)
    if isinstance(value, date | datetime):
        return value.isoformat()
    return unicodedata.normalize("NFC", str(value))


def _choose_sheet(workbook: CalamineWorkbook, context: Context) -> str:
    """The named sheet, the only one, or the only one with the feed's column names."""
    wanted = context.source.sheet
    if wanted is not None:
        fitting = [n for n in workbook.sheet_names if n.strip().lower() == wanted.strip().lower()]
    else:
        visible = SheetVisibleEnum.Visible
        fitting = [sheet.name for sheet in workbook.sheets_metadata if sheet.visible == visible]
    if len(fitting) > 1:
        is_known = known_names(context)
        heads = {n: workbook.get_sheet_by_name(n).to_python(nrows=HEAD_ROWS) for n in fitting}
        fitting = [name for name in fitting if heads[name]]
        if len(fitting) > 1:
            fitting = [
                name
                for name in fitting
                if any(sum(is_known(str(cell)) for cell in row) > 1 for row in heads[name])
            ]
    if len(fitting) != 1:
        setting = context.setting('sheet = "NAME"')
        sheets = "sheet" if len(workbook.sheet_names) == 1 else "sheets"
        raise context.unreadable(
            f"the workbook has the {sheets} {', '.join(workbook.sheet_names)}"
            f"{f', but not {wanted}' if wanted else ''}. To choose one, {setting}."
        )
    return fitting[0]


def _check_dimensions(data: bytes, context: Context) -> None:
    """One stray cell in a far corner makes a small workbook too large to hold in memory."""
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for part in archive.namelist():
            if part.startswith("xl/worksheets/") and part.endswith(".xml"):
                with archive.open(part) as stream:
                    corner = _DIMENSION.search(stream.read(4000))
                if corner is None:
                    continue
                width = sum((c - 64) * 26**n for n, c in enumerate(reversed(corner[1])))
                if width * int(corner[2]) > _MAX_CELLS:
                    raise context.unreadable(
                        f"a sheet reaches cell {(corner[1] + corner[2]).decode()}, which makes "
                        f"over {_MAX_CELLS:,} cells. Delete the stray cells, or save it as CSV."
                    )
