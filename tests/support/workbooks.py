"""Writes one description of a sheet as .xlsx, .xls, .xlsb or .ods, with all that it can hold.

XlsxWriter and xlwt write the first two. No library writes the others with such formats.
"""

import io
import re
import zipfile
from dataclasses import dataclass, field
from datetime import date
from struct import pack
from xml.sax.saxutils import escape, quoteattr

import xlsxwriter
import xlwt
from xlsxwriter.utility import xl_cell_to_rowcol

KINDS = ("xlsx", "xls", "xlsb", "ods")
ERRORS = {"#DIV/0!": 0x07, "#VALUE!": 0x0F, "#REF!": 0x17, "#NAME?": 0x1D, "#N/A": 0x2A}


@dataclass(frozen=True)
class Cell:
    """A text in `ERRORS` is that error. A formula whose value is None has no stored result."""

    value: object
    format: str = "General"
    struck: bool = False
    formula: str | None = None


@dataclass
class Sheet:
    """`rows` is a list, or a dict by line. Lines count from 1 and columns from 0."""

    rows: list | dict
    merged: list = field(default_factory=list)
    hidden_lines: list = field(default_factory=list)
    hidden_columns: list = field(default_factory=list)
    from_1904: bool = False

    def cells(self):
        rows = self.rows if isinstance(self.rows, dict) else dict(enumerate(self.rows, 1))
        for line, row in rows.items():
            for column, value in enumerate(row):
                if isinstance(value, date):
                    value = Cell(value, "dd/mm/yyyy")
                if value is not None:
                    yield line - 1, column, value if isinstance(value, Cell) else Cell(value)

    def areas(self):
        return [sum(map(xl_cell_to_rowcol, area.split(":")), ()) for area in self.merged]

    def number(self, value):
        epoch = date(1904, 1, 1) if self.from_1904 else date(1899, 12, 30)
        return (value - epoch).days if isinstance(value, date) else value


def workbook(rows, kind="xlsx", **features):
    return {"xlsx": _xlsx, "xls": _xls, "xlsb": _xlsb, "ods": _ods}[kind](Sheet(rows, **features))


def drawn_by(draw, **options):
    """An .xlsx workbook of what `draw(book, sheet)` writes with XlsxWriter."""
    with xlsxwriter.Workbook(content := io.BytesIO(), options) as book:
        draw(book, book.add_worksheet())
    return content.getvalue()


def zipped(parts):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return content.getvalue()


def edited(data, *replacements, part="sheet1.xml"):
    """With each pattern replaced in the parts whose names end so. Each must be found."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for pattern, replacement in replacements:
        changed = {n: re.sub(pattern, replacement, parts[n]) for n in parts if n.endswith(part)}
        assert parts | changed != parts, pattern
        parts |= changed
    return zipped(parts)


SPELLINGS = {
    "as Excel writes it": lambda data: data,
    "prefixed": lambda data: edited(
        data,
        (r"<(/?)(?![?/])", r"<\1x:"),
        (' xmlns="', ' xmlns:x="'),
        part=("sheet1.xml", "workbook.xml", "styles.xml", "sharedStrings.xml"),
    ),
    "strict": lambda data: edited(
        data,
        (r"schemas.openxmlformats.org/(\w+)/2006/(main|relationships\b)", _strict),
        part=(".xml", ".rels"),
    ),
    "indented": lambda data: edited(
        data, (r"(<(?:c|v|row|si|t|/c|/si|/row)[ >])", r"\n  \1"), part=("1.xml", "Strings.xml")
    ),
    "reordered": lambda data: edited(data, (r'<c r="(\w+)"([^>/]*)', r"<c\2 r='\1'")),
    "commented": lambda data: edited(
        data, ("</sheetData>", '<!-- <row r="99"><c r="A99"><v>1</v></c></row> --></sheetData>')
    ),
}
"""Other ways to write the same .xlsx workbook."""


def _strict(found):
    return found[0] if found[1] == "package" else f"purl.oclc.org/ooxml/{found[1]}/{found[2]}"


def _xlsx(sheet):
    def draw(book, page):
        book.calc_on_load = False
        for area in sheet.areas():
            page.merge_range(*area, "")
        for row, column, cell in sheet.cells():
            style = book.add_format({"num_format": cell.format, "font_strikeout": cell.struck})
            value = sheet.number(cell.value)
            if cell.formula or value in ERRORS:
                result = "" if value is None else value
                page.write_formula(row, column, cell.formula or "NA()", style, result)
            else:
                page.write(row, column, value, style)
        for line in sheet.hidden_lines:
            page.set_row(line - 1, options={"hidden": True})
        for column in sheet.hidden_columns:
            page.set_column(column, column, options={"hidden": True})

    return drawn_by(draw, date_1904=sheet.from_1904)


def _xls(sheet):
    book = xlwt.Workbook(style_compression=2)
    book.dates_1904 = sheet.from_1904
    page = book.add_sheet("Sheet1", cell_overwrite_ok=True)
    for top, left, bottom, right in sheet.areas():
        page.merge(top, bottom, left, right)
    for row, column, cell in sheet.cells():
        style = xlwt.easyxf(f"font: struck_out {int(cell.struck)}", cell.format)
        if cell.value in ERRORS:
            page.row(row).set_cell_error(column, ERRORS[cell.value], style)
        else:
            value = xlwt.Formula(cell.formula) if cell.value is None else sheet.number(cell.value)
            page.write(row, column, value, style)
    for line in sheet.hidden_lines:
        page.row(line - 1).hidden = True
    for column in sheet.hidden_columns:
        page.col(column).hidden = True
    book.save(content := io.BytesIO())
    return content.getvalue()


def _record(kind, data=b""):
    def varying(n):
        return bytes([n]) if n < 128 else bytes([n & 127 | 128]) + varying(n >> 7)

    return varying(kind) + varying(len(data)) + data


def _wide(text):
    return pack("<I", len(text.encode("utf-16-le")) // 2) + text.encode("utf-16-le")


def _links(**targets):
    schemas = "http://schemas.openxmlformats.org"
    links = "".join(
        f'<Relationship Id="{kind}" Type="{schemas}/officeDocument/2006/relationships/{kind}" '
        f'Target="{target}"/>'
        for kind, target in targets.items()
    )
    return f'<Relationships xmlns="{schemas}/package/2006/relationships">{links}</Relationships>'


def _xlsb(sheet):
    styles, cells, last = {("General", False): 0}, b"", None
    for row, column, cell in sheet.cells():
        if row != last:
            flags = 0x10 * (row + 1 in sheet.hidden_lines)
            cells, last = cells + _record(0, pack("<IIH3BI", row, 0, 300, 0, flags, 0, 0)), row
        at = pack("<II", column, styles.setdefault((cell.format, cell.struck), len(styles)))
        value = sheet.number(cell.value)
        if value in ERRORS or isinstance(value, bool):
            cells += _record(3 if value in ERRORS else 4, at + bytes([ERRORS.get(value, value)]))
        elif isinstance(value, str):
            cells += _record(6, at + _wide(value))
        elif isinstance(value, int) and abs(value) < 2**29:
            cells += _record(2, at + pack("<i", value << 2 | 2))
        else:
            cells += _record(5, at + pack("<d", value))
    hidden = [_record(60, pack("<4IH", n, n, 2000, 0, 1)) for n in sheet.hidden_columns]
    merged = [_record(176, pack("<4I", t, b, left, r)) for t, left, b, r in sheet.areas()]
    page = [_record(129), _record(148, bytes(16)), _record(390), *hidden, _record(391)]
    page += [_record(145), cells, _record(146), _record(177, pack("<I", len(merged))), *merged]
    count = pack("<I", len(styles))
    formats = [_record(44, pack("<H", 164 + n) + _wide(code)) for (code, _), n in styles.items()]
    fonts = [_record(43, pack("<3H15x", 220, on, 400) + _wide("Arial")) for on in (0, 8)]
    used = [_record(47, pack("<3H8xH", 0, 164 + n, on, 3)) for (_, on), n in styles.items()]
    listing = [_record(278), _record(615, count), *formats, _record(616)]
    listing += [_record(611, pack("<I", 2)), *fonts, _record(612)]
    listing += [_record(617, count), *used, _record(618), _record(279)]
    book = [_record(131), _record(153, pack("<II", sheet.from_1904, 0) + _wide("")), _record(143)]
    book += [_record(156, pack("<II", 0, 1) + _wide("worksheet") + _wide("Sheet1")), _record(144)]
    return zipped(
        {
            "_rels/.rels": _links(officeDocument="xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": _links(
                worksheet="worksheets/sheet1.bin", styles="styles.bin"
            ),
            "xl/workbook.bin": b"".join([*book, _record(132)]),
            "xl/styles.bin": b"".join(listing),
            "xl/worksheets/sheet1.bin": b"".join([*page, _record(178), _record(130)]),
        }
    )


def _number(decimals, digits=1, more=""):
    return f'<n:number n:decimal-places="{decimals}" n:min-integer-digits="{digits}" {more}/>'


_GROUPED = 'n:grouping="true"'
ODS_FORMATS = {
    "General": ("number", '<n:number n:min-integer-digits="1"/>'),
    "0.00%": ("percentage", _number(2) + "<n:text>%</n:text>"),
    '0.00"%"': ("number", _number(2) + "<n:text>%</n:text>"),
    "#,##0.00": ("number", _number(2, 1, _GROUPED)),
    "#,##0,": ("number", _number(0, 1, _GROUPED + ' n:display-factor="1000"')),
    "000000": ("number", _number(0, 6)),
    "#,##0 [$€-407]": (
        "currency",
        _number(0, 1, _GROUPED) + "<n:currency-symbol>€</n:currency-symbol>",
    ),
    "dd/mm/yyyy": ("date", "<n:day/><n:text>/</n:text><n:month/><n:text>/</n:text><n:year/>"),
    "mmm-yy": ("date", '<n:month n:textual="true"/><n:text>-</n:text><n:year/>'),
}
_ODS_SPACES = {"o": "office", "s": "style", "n": "datastyle", "t": "table", "x": "text"}


def _ods(sheet):
    styles = "".join(
        f'<n:{kind}-style s:name="n{n}">{body}</n:{kind}-style>'
        + "".join(
            f'<s:style s:name="c{n}{on}" s:family="table-cell" s:data-style-name="n{n}">'
            f'<s:text-properties s:text-line-through-style="{line}"/></s:style>'
            for on, line in ((False, "none"), (True, "solid"))
        )
        for n, (kind, body) in enumerate(ODS_FORMATS.values())
    )
    styles += '<s:default-style s:family="table-cell"/>'
    spans = {(t, left): (b - t + 1, r - left + 1) for t, left, b, r in sheet.areas()}
    rows = {}
    for row, column, cell in sheet.cells():
        rows.setdefault(row, {})[column] = _ods_cell(cell, *spans.get((row, column), (1, 1)))
    hidden = {True: ' t:visibility="collapse"', False: ""}
    width = 1 + max(max(cells) for cells in rows.values())
    table = "".join(f"<t:table-column{hidden[n in sheet.hidden_columns]}/>" for n in range(width))
    for before, row in zip([-1, *rows], rows, strict=False):
        if gap := row - before - 1:
            table += f'<t:table-row t:number-rows-repeated="{gap}"><t:table-cell/></t:table-row>'
        cells = "".join(rows[row].get(n, "<t:table-cell/>") for n in range(width))
        table += f"<t:table-row{hidden[row + 1 in sheet.hidden_lines]}>{cells}</t:table-row>"
    spaces = " ".join(
        f'xmlns:{short}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for short, name in _ODS_SPACES.items()
    )
    content = (
        f"<o:document-content {spaces}><o:automatic-styles>{styles}</o:automatic-styles><o:body>"
        f'<o:spreadsheet><t:table t:name="Sheet1">{table}</t:table></o:spreadsheet></o:body>'
        "</o:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "content.xml": content})


def _ods_cell(cell, down, across):
    value, own = cell.value, f't:style-name="c{list(ODS_FORMATS).index(cell.format)}{cell.struck}"'
    own = "" if cell == Cell(value) else own
    own += f' t:number-rows-spanned="{down}" t:number-columns-spanned="{across}"'
    if cell.formula or value in ERRORS:
        own += f" t:formula={quoteattr('=' + (cell.formula or 'NA()'))}"
    if value is None:
        return f"<t:table-cell {own}/>"
    if isinstance(value, str):
        own += ' o:value-type="string"'
    elif isinstance(value, bool):
        own += f' o:value-type="boolean" o:boolean-value="{str(value).lower()}"'
    elif isinstance(value, date):
        own += f' o:value-type="date" o:date-value="{value}"'
    else:
        own += f' o:value-type="float" o:value="{value!r}"'
    return f"<t:table-cell {own}><x:p>{escape(str(value))}</x:p></t:table-cell>"
