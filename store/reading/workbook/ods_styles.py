"""Says what an OpenDocument cell style does, in Excel's codes. OpenDocument 1.3 part 3, 16.29."""

import math
from collections.abc import Iterable
from xml.etree.ElementTree import Element

from .package import find, local
from .sheet import Style

_CODES = {
    **{"day": "d", "day-of-week": "d", "month": "m", "year": "y", "quarter": "m"},
    **{"hours": "h", "minutes": "h", "seconds": "s", "text-content": "@"},
    **{"scientific-number": "0.0E+0", "fraction": "?/?", "boolean": "General"},
}


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.items()}


class Styles:
    """By name. `definitions` are the children of a file's lists of styles."""

    def __init__(self, definitions: Iterable[Element]) -> None:
        self._styles: dict[str, Element] = {}
        self._formats: dict[str, Element] = {}
        for element in definitions:
            kept = self._styles if local(element.tag) == "style" else self._formats
            if name := attributes(element).get("name"):
                kept[name] = element
        self._numbers: dict[str, int] = {}
        self.used: list[Style] = []

    def number(self, name: str) -> int:
        """The style's place in `used`."""
        if name not in self._numbers:
            self._numbers[name] = len(self.used)
            code = self._code(self._properties(name).get("data-style-name", ""))
            self.used.append(Style(code, self.font(name)[1]))
        return self._numbers[name]

    def font(self, name: str) -> tuple[bool, bool]:
        """Whether it is raised, and whether struck through."""
        own = self._properties(name)
        raised = not own.get("text-position", "0").startswith(("0", "-", "sub"))
        return raised, own.get("text-line-through-style", "none") != "none"

    def is_hidden_sheet(self, name: str) -> bool:
        return self._properties(name).get("display") == "false"

    def _properties(self, name: str) -> dict[str, str]:
        found, seen = {}, set()
        while name in self._styles and name not in seen:
            seen.add(name)
            style = self._styles[name]
            for element in (style, *style):
                found = attributes(element) | found
            name = attributes(style).get("parent-style-name", "")
        return found

    def _code(self, name: str) -> str:
        if name not in self._formats:
            return "General"
        sections = [
            f"[{rule['condition'].removeprefix('value()').replace('!=', '<>')}]{_section(other)}"
            for rule in map(attributes, find(self._formats[name], "map"))
            if (other := self._formats.get(rule.get("apply-style-name", ""))) is not None
        ]
        return ";".join([*sections, _section(self._formats[name])])


def _section(style: Element) -> str:
    pieces = []
    for element in style:
        kind, text = local(element.tag), (element.text or "").replace('"', "")
        if kind == "number":
            pieces.append(_digits(element))
        elif kind == "currency-symbol":
            pieces.append(f"[${text}]")
        elif kind == "text" and local(style.tag) == "percentage-style":
            pieces.append("%".join(f'"{part}"' for part in text.split("%")))
        else:
            pieces.append(f'"{text}"' if kind == "text" else _CODES.get(kind, ""))
    return "".join(pieces) or '""'


def _digits(number: Element) -> str:
    own = attributes(number)
    if "decimal-places" not in own:
        return "General"
    places = list("0" * min(int(own.get("min-integer-digits", 1)), 30) or "#")
    for text in find(number, "embedded-text"):
        at = int(attributes(text).get("position", 0))
        if at < len(places):
            places[-1 - at] += '"' + (text.text or "").replace('"', "") + '"'
    commas = "," * round(math.log(float(own.get("display-factor", 1)), 1000))
    grouped, decimals = own.get("grouping") == "true", own["decimal-places"] != "0"
    return "#,##" * grouped + "".join(places) + ".0" * decimals + commas
