"""Turns a text file in any usual encoding into UTF-8 with plain line ends."""

import codecs
import re

from .context import Context

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 1_000_000
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"]
_EAST_ASIAN = ["cp932", "gbk", "cp949", "cp950"]
# What text in another code page looks like when it is read as Western European: long runs of
# accented letters, or rare signs inside words.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0]{4}|(?<![A-Za-z])[À-ÿ]{2,}(?![A-Za-zÀ-ÿ])|[A-Za-z][£¥¹³¼½¾¿Ÿ][a-zß-ÿ]|£[ß-ÿ]"
)
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\x82][\x80-\xbf]")


def to_utf8(data: bytes, context: Context) -> bytes:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or context.source.encoding or unmarked_utf16(data) or "utf-8"
    try:
        if not (encoding == "utf-8" and data.isascii()):
            data = data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        if encoding != "utf-8" or context.source.encoding:
            raise _undecodable(data, error, encoding, context) from None
        data, encoding = _from_code_page(data, error, context), "cp1252"
    context.notes.append(f"encoding {encoding}")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.removesuffix(b"\x1a")


def unmarked_utf16(data: bytes) -> str | None:
    start = data[:2000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _from_code_page(data: bytes, error: UnicodeDecodeError, context: Context) -> bytes:
    """Western European text is recognised. For other code pages the user is asked."""
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        raise _undecodable(data, error, "utf-8", context) from None
    if _UTF8_LETTER.search(data) or _NOT_WESTERN.search(text[error.start - 1 :][:_SAMPLE]):
        raise _undecodable(data, error, "utf-8", context)
    return text.encode()


def _undecodable(
    data: bytes, error: UnicodeDecodeError, encoding: str, context: Context
) -> Exception:
    from charset_normalizer import from_bytes

    guess = from_bytes(data[:_SAMPLE], cp_isolation=_CODE_PAGES + _EAST_ASIAN).best()
    setting = context.setting(f'encoding = "{guess.encoding if guess else "cp1252"}"')
    return context.unreadable(
        f"byte 0x{error.object[error.start]:02X} is not {encoding}, and the file's encoding is not "
        f"clear. Save it as UTF-8, or name the encoding; for example, {setting}.",
        error.object[: error.start].count(b"\n") + 1,
    )
