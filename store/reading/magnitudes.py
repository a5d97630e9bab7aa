"""Finds the words with which a text says that amounts are in thousands, or in some currency."""

import re
from typing import NamedTuple

from ...core.settings.sources import Unit
from .synonyms import MAJOR_CURRENCIES

LARGE_UNITS = {unit.exponent: unit for unit in Unit if unit.exponent > 0}


class Magnitude(NamedTuple):
    words: str
    exponent: int

    @property
    def unit(self) -> Unit | None:
        """None for one that `units` has no word for, such as lakhs."""
        return LARGE_UNITS.get(self.exponent)


_CODE = "|".join(MAJOR_CURRENCIES)
_MONEY = rf"(?:{_CODE}|[A-Z]{{0,2}}\$|[€£¥₹])"
_START, _END = r"(?<![^\W_])", r"(?![^\W_])"
# A letter is a unit only at the end of a phrase, which it is not in "USD M&A".
_PHRASE_END = r"(?=\.?\s*(?:$|[)\],;]|unless|except|omitted))"
_SPELLINGS = {
    3: ("thousand", "tausend|milliers|tsd", "['\u2019]? ?000['\u2019]?s?|k", "[kT]"),
    5: ("lakh", "lacs", "lakh", "lakh "),
    6: ("million", "millionen|millones|mio|mln", "mm|mn|m", r"M|mn ?|mio\.? ?"),
    7: ("crore", "crores", "cr", "crore "),
    9: ("billion", "milliarden|milliards|mrd", "bn|b", r"bn ?|mrd\.? ?"),
}
"""The word; others that stand alone; what follows a currency; and what comes before one."""
_PATTERNS = {
    exponent: re.compile(
        rf"{_START}(?:in |{_MONEY} ?)(?:{word}s?|{alone}){_END}"
        rf"|{_START}(?<![0-9] )(?:{word}s|{alone}){_END}|\({word}\)"
        rf"|{_START}(?:in |{_MONEY} ?)(?:{after}){_PHRASE_END}"
        rf"|{_START}(?<![0-9] )(?:{before})(?:{_CODE}|[€£$]){_END}(?! ?[0-9])"
        + rf"|(?<![0-9][,. ])(?<!\w)['\u2019]?000['\u2019]?s?{_PHRASE_END}"
        * (exponent == 3),
        re.IGNORECASE,
    )
    for exponent, (word, alone, after, before) in _SPELLINGS.items()
}
_HEADER_ENDINGS = {"k": 3, "mn": 6, "bn": 9}
_ANY_CURRENCY = re.compile(rf"{_START}[kTM]?({_CODE})(?:m|mn|k|bn)?{_END}|([€£¥₹])")


def magnitude_in(text: str) -> Magnitude | None:
    """`EUR m`, `$'000`, `TEUR` and `in millions` each state one. `Over $1m` states none."""
    for exponent, pattern in _PATTERNS.items():
        if found := pattern.search(text[:1000]):
            return Magnitude(found[0].strip(), exponent)
    return None


def magnitude_of_header(header: str) -> Magnitude | None:
    """Also of `balance_eur_m` and `drawn_k`."""
    spaced = header.replace("_", " ")
    last = spaced.rpartition(" ")[2]
    exponent = _HEADER_ENDINGS.get(last.lower())
    return magnitude_in(spaced) or (Magnitude(last, exponent) if exponent else None)


def currencies_in(text: str) -> set[str]:
    """Codes and signs, but for one that stands with a figure, as in `over EUR 5m`."""
    return {
        found[1] or found[2]
        for found in _ANY_CURRENCY.finditer(text[:1000])
        if not re.match(r" ?[1-9]", text[found.end() :])
        and not re.search(r"[0-9] ?$", text[: found.start()])
    }
