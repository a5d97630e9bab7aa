"""Takes a file out of gzip or zip, within the limits on size."""

import gzip
import io
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import IO

from .context import Context

_MB = 1_000_000
_ALWAYS_ALLOWED = 50 * _MB
_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DOCUMENTS = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "index/document.iwa": "an Apple Numbers or Pages document",
}


def check_size(size: int, context: Context) -> None:
    if size > context.limits.max_file_mb * _MB:
        raise context.unreadable(
            f"the file holds more than {context.limits.max_file_mb:,} MB. "
            "Split it, or raise max_file_mb under [limits]."
        )


def unpack(data: bytes, context: Context) -> tuple[bytes, str]:
    """The content and its own name. A workbook is a zip archive too, and stays as it is."""
    check_size(len(data), context)
    try:
        if data.startswith(_GZIP):
            context.notes.append("compressed with gzip")
            with gzip.open(io.BytesIO(data)) as stream:
                content = _inflate(stream, len(data), context)
            name = context.name.lower().removesuffix(".gz")
        elif data.startswith(_ZIP):
            content, name = _unzip(data, context)
        else:
            return data, context.name
        if content is not data and content.startswith(_ZIP):
            _unzip(content, context)
    except (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError) as error:
        raise context.unreadable(
            f"the archive is cut off, damaged or encrypted ({error}). Deliver it again."
        ) from None
    return content, name


def _unzip(data: bytes, context: Context) -> tuple[bytes, str]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name.replace("\\", "/").lower() for name in archive.namelist()}
        if other := next((kind for part, kind in _DOCUMENTS.items() if part in parts), None):
            raise context.unreadable(f"it is {other}. Save its table as .xlsx or CSV.")
        if _WORKBOOK_PARTS & parts:
            _check_expansion(sum(i.file_size for i in archive.infolist()), len(data), context)
            return data, context.name
        member = _choose_member(archive, context)
        _check_expansion(archive.getinfo(member).file_size, len(data), context)
        context.notes.append(f"member {member} of a zip archive")
        return archive.read(member), member


def _choose_member(archive: zipfile.ZipFile, context: Context) -> str:
    names = [
        info.filename
        for info in archive.infolist()
        if not info.is_dir() and not PurePosixPath(info.filename).name.startswith(".")
    ]
    wanted = context.source.member
    matching = [name for name in names if wanted is None or PurePosixPath(name).match(wanted)]
    if len(matching) != 1:
        raise context.unreadable(
            f"the archive holds {', '.join(names[:10]) or 'nothing'}. To choose one, "
            + context.setting('member = "NAME"')
            + "."
        )
    return matching[0]


def _inflate(stream: IO[bytes] | gzip.GzipFile, packed: int, context: Context) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(8 * _MB):
        content.write(chunk)
        _check_expansion(content.tell(), packed, context)
    return content.getvalue()


def _check_expansion(size: int, packed: int, context: Context) -> None:
    check_size(size, context)
    if size > max(_ALWAYS_ALLOWED, packed * context.limits.max_expansion):
        raise context.unreadable(
            f"the file grows more than {context.limits.max_expansion} times when decompressed. "
            "If it really should, raise max_expansion under [limits]."
        )
