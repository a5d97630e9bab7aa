"""The text of an .xlsx workbook's cells."""

import re
from xml.etree.ElementTree import Element, ParseError, fromstring

import numpy as np
import pandas as pd
import pyarrow as pa

from ....core.frames import compute
from .package import find, has_flag
from .sheet import joined_runs

_PLAIN = r'^<t(?: xml:space="preserve")?>(?P<text>[^<]*)</t>$'
_ENTITIES = {"&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'", "&amp;": "&"}
_ESCAPE = re.compile("_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_OTHER_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["'](?!(?i:utf-8))""")


def is_plain_xml(xml: bytes) -> bool:
    """Whether every `<` opens a tag, in UTF-8, so that the text can be split at its tags."""
    odd = b"<!" in xml or xml.find(b"<?", 6) >= 0
    return not odd and b"\x00" not in xml[:4] and not _OTHER_ENCODING.search(xml[:200])


def split(xml: bytes, separator: str) -> pa.Array:
    whole = pa.array([xml], pa.large_binary()).cast(pa.large_string())
    return compute.split_pattern(whole, separator).flatten()


def shared_strings(xml: bytes) -> pd.Series:
    if is_plain_xml(xml) and xml.rstrip().endswith(b"</si></sst>") and b"<si " not in xml:
        items = compute.utf8_slice_codeunits(split(xml.rstrip()[:-6], "<si>")[1:], 0, -5)
        try:
            if len(items) == xml.count(b"<si"):
                return rich_texts(items)
        except ParseError:
            pass  # There is something between the items, or a prefix that is declared above them.
    return pd.Series([rich_text(item) for item in find(fromstring(xml), "si")], dtype="str")


def rich_texts(contents: pa.Array) -> pd.Series:
    """From the XML within each item. Only those in several fonts, or with escapes, are parsed."""
    plain = compute.struct_field(compute.extract_regex(contents, _PLAIN), "text")
    texts = pd.Series(plain, dtype="str")
    odd = np.flatnonzero(texts.isna() | texts.str.contains("&#|_x|\r"))
    if texts.str.contains("&", regex=False).any():
        for entity, character in _ENTITIES.items():
            texts = texts.str.replace(entity, character)
    if len(odd):
        items = fromstring(f"<a><i>{'</i><i>'.join(contents.take(odd).to_pylist())}</i></a>")
        texts.iloc[odd] = pd.Series([rich_text(item) for item in items], odd, dtype="str")
    return texts


def rich_text(item: Element) -> str:
    """Without the phonetic reading that stands above Japanese text."""
    runs = [
        (
            run.findtext("{*}t") or "",
            any(font.get("val") == "superscript" for font in find(run, "rPr", "vertAlign")),
            has_flag(run, "rPr", "strike"),
        )
        for run in (item, *find(item, "r"))
    ]
    return unescaped(joined_runs(runs))


def unescaped(text: str) -> str:
    """`_x000D_` stands for a character that XML cannot hold."""
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)
