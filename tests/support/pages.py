"""Reads a page as its reader does: the text of its tiles, findings and tables."""

import re
from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

_UNITS = {"": 1, "k": 1e3, "m": 1e6, "bn": 1e9, "tn": 1e12, "%": 0.01}


class _Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.tree = TreeBuilder()

    def handle_starttag(self, tag, attrs):
        self.tree.start(tag, dict(attrs))
        if tag == "meta":
            self.tree.end(tag)

    def handle_endtag(self, tag):
        self.tree.end(tag)

    def handle_data(self, data):
        self.tree.data(data)


def text(element):
    return " ".join("".join(element.itertext()).split())


def shows(shown, value):
    """Whether the first number in the text is the value, rounded to the digits that it has."""
    found = re.search(r"(−?)(\d[\d,]*(?:\.(\d+))?)(k|m|bn|tn|%|)", shown)
    sign, digits, decimals, unit = found.groups("")
    number = float(digits.replace(",", "")) * (-1 if sign or "▼" in shown else 1)
    return abs(number - value / _UNITS[unit]) <= 0.5000001 * 10 ** -len(decimals)


class Page:
    def __init__(self, path):
        parser = _Parser()
        parser.feed(path.read_text("utf-8"))
        self.root = parser.tree.close()
        self.text = text(self.root.find("body"))
        self.sections = [text(h) for h in self.root.iterfind(".//div[@class='heading']/h2")]
        self.findings = [text(li) for li in self.root.iterfind(".//*[@class='attention']//li")]
        self.tiles = {
            text(tile.find("h2")): {p.get("class"): text(p) for p in tile.iter("p")}
            for tile in self.root.iterfind(".//div[@class='tile']")
        }

    def figure(self, caption):
        """The first whose caption starts so."""
        figures = self.root.iter("figure")
        return next(f for f in figures if text(f.find("figcaption")).startswith(caption))

    def table(self, caption):
        """The other cells of each row, by its first."""
        rows = [list(map(text, row)) for row in self.figure(caption).iterfind(".//tbody/tr")]
        return {first: rest for first, *rest in rows}

    def points(self, caption):
        """Of the first line of a chart."""
        return self.figure(caption).find(".//polyline").get("points").split()
