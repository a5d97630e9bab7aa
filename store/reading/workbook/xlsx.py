"""Opens an .xlsx or .xlsm workbook. ECMA-376 part 1, chapter 18."""

from functools import cache
from xml.etree.ElementTree import Element

import pandas as pd

from .number_formats import BUILT_IN
from .package import Package, find, has_flag, is_on, local
from .sheet import Area, Book, Sheet, Style, table_of
from .xlsx_cells import read_cells
from .xlsx_strings import shared_strings

WORKBOOK = "xl/workbook.xml"


def open_xlsx(package: Package) -> Book:
    workbook, related = package.xml(WORKBOOK), package.related(WORKBOOK)
    listed = [{local(k): v for k, v in e.items()} for e in find(workbook, "sheets", "sheet")]
    parts = {sheet["name"]: related[sheet["id"]] for sheet in listed}

    def common(kind: str) -> str | None:
        named = (*package.parts_of_kind(kind, WORKBOOK), f"xl/{kind}.xml")
        return next((part for part in named if part in package), None)

    styles = _styles(package.xml(part)) if (part := common("styles")) else []

    @cache
    def strings() -> pd.Series:
        part = common("sharedStrings")
        return shared_strings(package.read(part) if part else b"<sst/>")

    def read(name: str) -> Sheet:
        kind, part = parts[name]
        if kind != "worksheet":
            return Sheet(table_of([]), styles)
        found, rest = read_cells(package.read(part), strings())
        return Sheet(
            found.cells,
            styles,
            [Area.parse(merge.attrib["ref"]) for merge in find(rest, "mergeCells", "mergeCell")],
            found.arrays,
            [
                area
                for t in package.parts_of_kind("table", part)
                for area in _totals(package.xml(t))
            ],
            [range(line, line + 1) for line in found.hidden_lines],
            [
                range(int(columns.attrib["min"]) - 1, int(columns.attrib["max"]))
                for columns in find(rest, "cols", "col")
                if is_on(columns.get("hidden")) or columns.get("width") == "0"
            ],
        )

    calculation = next((element.attrib for element in find(workbook, "calcPr")), {})
    return Book(
        read,
        list(parts),
        {sheet["name"] for sheet in listed if sheet.get("state", "visible") != "visible"},
        from_1904=any(is_on(element.get("date1904")) for element in find(workbook, "workbookPr")),
        uncalculated=is_on(calculation.get("fullCalcOnLoad")),
        manual=calculation.get("calcMode") == "manual",
        linked=any(kind == "externalLink" for kind, _ in related.values()),
    )


def _styles(styles: Element) -> list[Style]:
    codes = BUILT_IN | {
        int(own.attrib["numFmtId"]): own.get("formatCode", "")
        for own in find(styles, "numFmts", "numFmt")
    }
    fonts = enumerate(find(styles, "fonts", "font"))
    struck = {number for number, font in fonts if has_flag(font, "strike")}
    return [
        Style(codes.get(int(xf.get("numFmtId", 0)), "General"), int(xf.get("fontId", 0)) in struck)
        for xf in find(styles, "cellXfs", "xf")
    ]


def _totals(table: Element) -> list[Area]:
    area, rows = Area.parse(table.attrib["ref"]), int(table.get("totalsRowCount", 0))
    return [area._replace(top=area.bottom - rows + 1)] if rows else []
