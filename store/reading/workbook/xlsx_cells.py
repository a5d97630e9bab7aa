"""The cells of an .xlsx sheet.

A sheet as Excel writes it is split at its cells and taken apart a column at a time, which is
faster than parsing it. Any other spelling of the same XML goes to a parser.
"""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, ParseError, fromstring, iterparse

import numpy as np
import pandas as pd
import pyarrow as pa

from ....core.frames import compute
from .package import is_on
from .sheet import CELL_TYPES, Area, Damaged, State, column_number, position
from .xlsx_strings import is_plain_xml, rich_text, rich_texts, split, unescaped

_SLICE_BYTES = 8_000_000
_SLICE_CELLS = 200_000
_MOST_TEXT = 300_000_000
"""Characters in one slice. A small file can refer to one long text a million times."""
_CELL = (
    r'^r="(?P<letters>[A-Z]+)(?P<line>[0-9]+)"(?P<attributes>[^>]*)>(?:<v>(?P<value>[^<&]*)</v>)?'
)
_CONTENT = (
    r"(?s)^[^>]*>(?P<formula><f(?: [^>]*)?(?:/>|>[^<]*</f>))?"
    r'(?:(?P<stored><v(?: xml:space="preserve")?>)(?P<value>[^<]*)</v>|(?P<empty><v ?/>))?'
    r"(?:<is>(?P<inline>.*)</is>)?</c>"
)
_CONCEALED_ROW = re.compile(rb"""(?:hidden=["'](?:1|true)|ht=["']0)["']""")
_ROWS = {
    "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}row",
    "{http://purl.oclc.org/ooxml/spreadsheetml/main}row",
    "row",
}
_RAW = {
    **dict.fromkeys(("line", "column", "style"), "int32"),
    **{"type": "category", "value": "str", "formula": "str"},
}
"""`value` is missing where none is stored, and `formula` where there is none."""


@dataclass
class Found:
    cells: pd.DataFrame = field(default_factory=pd.DataFrame)
    arrays: list[Area] = field(default_factory=list)
    hidden_lines: list[int] = field(default_factory=list)


class _Unusual(Exception):
    """The XML is not spelt as Excel spells it."""


def read_cells(xml: bytes, strings: pd.Series) -> tuple[Found, Element]:
    """The cells, and the sheet's XML without them."""
    try:
        start, end = xml.find(b"<sheetData>"), xml.rfind(b"</sheetData>")
        if not (0 < start < end and is_plain_xml(xml)):
            raise _Unusual
        found, rest = Found(), fromstring(xml[:start] + xml[end + len("</sheetData>") :])
        slices = [_typed(_split(part, found), strings) for part in _slices(xml, start, end)]
    except (_Unusual, ParseError):
        found, events = Found(), iterparse(io.BytesIO(xml))
        slices = [_typed(raw, strings) for raw in _parse(events, found)]
        rest = events.root  # pyright: ignore[reportAttributeAccessIssue]
    found.cells = pd.concat(slices, ignore_index=True)
    return found, rest


def _slices(xml: bytes, start: int, end: int) -> Iterator[bytes]:
    while start < end:
        stop = xml.find(b"<row", start + _SLICE_BYTES, end)
        yield xml[start : (start := end if stop < 0 else stop)]


def _split(xml: bytes, found: Found) -> pd.DataFrame:
    pieces = split(xml, "<c ")[1:]
    parts = compute.extract_regex(pieces, _CELL)
    if parts.null_count or len(pieces) != xml.count(b"<c") or b":c " in xml:
        raise _Unusual
    letters, attributes = (parts.field(n).dictionary_encode() for n in ("letters", "attributes"))
    columns = np.array([column_number(name[:4]) for name in letters.dictionary.to_pylist()], int)
    tags = [fromstring(f"<c{tag.rstrip('/')}/>") for tag in attributes.dictionary.to_pylist()]
    tag = attributes.indices.to_numpy()
    value = pd.Series(parts.field("value"), dtype="str")
    raw = pd.DataFrame(
        {
            "line": parts.field("line").cast(pa.int32()).to_numpy(),
            "column": columns[letters.indices.to_numpy()],
            "style": np.array([int(each.get("s", 0)) for each in tags], int)[tag],
            "type": pd.Categorical([each.get("t", "n") for each in tags]).take(tag),
            "value": value,
            "formula": pd.Series(pa.nulls(len(pieces), pa.large_string()), dtype="str"),
        }
    )
    closed = compute.ends_with(attributes.dictionary, "/").to_numpy(zero_copy_only=False)[tag]
    if len(others := np.flatnonzero((value == "") & ~closed)):
        contents = _contents(pieces.take(others), found).set_axis(others)
        raw["value"] = contents["value"].reindex(raw.index).where(value == "", value)
        raw["formula"] = contents["formula"].reindex(raw.index)
    if b"<f" in xml and raw["formula"].count() != xml.count(b"<f"):
        raise _Unusual
    if b"hidden=" in xml or b' ht="0"' in xml:
        found.hidden_lines += _hidden_lines(xml)
    return raw[~closed].astype(_RAW)


def _contents(pieces: pa.Array, found: Found) -> pd.DataFrame:
    """Of cells that hold more than a plain value."""
    matched = compute.extract_regex(pieces, _CONTENT)
    if matched.null_count:
        raise _Unusual
    parts = pa.table({"": matched}).flatten().to_pandas().rename(columns=lambda name: name[1:])
    value = parts["value"].where((parts["stored"] != "") | (parts["empty"] != ""))
    inline = parts["inline"].where(parts["inline"] != "")
    # The result of a formula is text like any other.
    inline = inline.fillna("<t>" + value[value.str.contains("&|_x")] + "</t>").dropna()
    if len(inline):
        texts = rich_texts(pa.chunked_array(pa.array(inline)).combine_chunks())
        value = texts.set_axis(inline.index).reindex(value.index).fillna(value)
    formula = parts["formula"].where(parts["formula"] != "")
    for array in formula[formula.str.contains(r"^[^>]* t=.(?:array|dataTable)")]:
        _note_array(fromstring(array), found)
    text = formula.str.replace(r"^<[^>]*>|</f>$", "", regex=True)
    return pd.DataFrame({"value": value, "formula": text})


def _hidden_lines(xml: bytes) -> Iterator[int]:
    for concealed in _CONCEALED_ROW.finditer(xml):
        tag = xml[xml.rfind(b"<", 0, concealed.start()) : concealed.start()]
        if tag.startswith(b"<row") and tag.endswith(b" "):
            if not (line := re.match(rb'<row r="([0-9]+)"', tag)):
                raise _Unusual
            yield int(line[1])


def _note_array(formula: Element, found: Found) -> None:
    if formula.get("t") in ("array", "dataTable") and ":" in formula.get("ref", ""):
        found.arrays.append(Area.parse(formula.attrib["ref"]))


def _parse(events: Iterator[tuple[str, Element]], found: Found) -> Iterator[pd.DataFrame]:
    """A row or cell that does not say where it is follows the one before."""
    cells, line = [], 0
    for _, row in events:
        if row.tag not in _ROWS:
            continue
        line, column, prefix = int(row.get("r", line + 1)), -1, row.tag[:-3]
        for cell in row.findall(f"{prefix}c"):
            line, column = position(at) if (at := cell.get("r")) else (line, column + 1)
            value, formula = cell.findtext(f"{prefix}v"), cell.find(f"{prefix}f")
            if (inline := cell.find(f"{prefix}is")) is not None:
                value = rich_text(inline)
            elif value and "_x" in value:
                value = unescaped(value)
            if formula is not None:
                _note_array(formula, found)
            text = None if formula is None else formula.text or ""
            cells.append((line, column, int(cell.get("s", 0)), cell.get("t", "n"), value, text))
        if is_on(row.get("hidden")) or row.get("ht") == "0":
            found.hidden_lines.append(line)
        row.clear()
        if len(cells) > _SLICE_CELLS:
            yield pd.DataFrame(cells, columns=list(_RAW)).astype(_RAW)
            cells = []
    yield pd.DataFrame(cells, columns=list(_RAW)).astype(_RAW)


def _typed(raw: pd.DataFrame, strings: pd.Series) -> pd.DataFrame:
    kind, value = raw["type"], raw["value"]
    is_empty = (value.isna() | (value == "")).to_numpy()
    is_number, is_shared = ((kind == code).to_numpy() & ~is_empty for code in "ns")
    number = np.full(len(raw), np.nan)
    number[is_number] = _cast(value[is_number])
    text = value.where(~(is_number | is_shared | is_empty), "")
    if is_shared.any():
        places = np.full(len(raw), -1)
        places[is_shared] = shared = _cast(value[is_shared]).astype(int)
        if shared.min() < 0 or shared.max() >= len(strings):
            raise Damaged("a cell refers to a text that it lacks")
        if strings.str.len().to_numpy()[shared].sum() > _MOST_TEXT:
            raise Damaged("its cells repeat a very long text")
        text = pd.Series(strings.array.take(places, allow_fill=True), raw.index).fillna(text)
    if (is_boolean := (kind == "b").to_numpy() & ~is_empty).any():
        text = text.mask(is_boolean, np.where(value.isin(["0", "false"]), "False", "True"))
    if (is_infinite := is_number & ~np.isfinite(number)).any():
        number[is_infinite], text = np.nan, text.mask(is_infinite, value)

    is_text = kind.isin(["str", "inlineStr"]) & value.notna()
    no_result = raw["formula"].notna().to_numpy() & is_empty & ~is_text.to_numpy()
    state = np.select([no_result, (kind == "e") & ~is_empty], [State.NO_RESULT, State.ERROR])
    cells = raw.assign(number=number, text=text, state=state)[list(CELL_TYPES)].astype(CELL_TYPES)
    return cells[~is_empty | no_result]


def _cast(values: pd.Series) -> np.ndarray:
    return pa.chunked_array(pa.array(values.str.strip())).cast(pa.float64()).to_numpy()
