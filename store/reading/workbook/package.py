"""The zip archive in which Excel keeps the parts of a workbook, and the XML of small parts."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring

from .sheet import Damaged


class Package:
    def __init__(self, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        # Some programs write backslashes, or names in another case than they refer to them by.
        self._names = {name.replace("\\", "/").lower(): name for name in self._archive.namelist()}

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._names

    def read(self, part: str) -> bytes:
        if part not in self:
            raise Damaged(f"it lacks {part}")
        content = self._archive.read(self._names[part.lower()])
        if part.endswith((".xml", ".rels")) and b"<!ENTITY" in content:
            raise Damaged(f"{part} declares entities")
        return content

    def xml(self, part: str) -> Element:
        return fromstring(self.read(part))

    def related(self, part: str) -> dict[str, tuple[str, str]]:
        """By identifier: the kind and the name of each part that this one refers to."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, link.get("Target", "")))[1:],
            )
            for link in (self.xml(listing) if listing in self else ())
        }

    def parts_of_kind(self, kind: str, part: str) -> list[str]:
        return [name for found, name in self.related(part).values() if found == kind]


def local(name: str) -> str:
    """Without its namespace, which differs between strict and transitional files."""
    return name.rpartition("}")[2]


def find(element: Element, *path: str) -> Iterator[Element]:
    return element.iterfind("/".join("{*}" + step for step in path))


def is_on(value: str | None) -> bool:
    return value in ("1", "true")


def has_flag(element: Element, *path: str) -> bool:
    """An element such as `<strike/>` is on unless it says otherwise."""
    return any(is_on(flag.get("val", "1")) for flag in find(element, *path))
