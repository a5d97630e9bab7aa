"""What a number format says about the number that it shows. ECMA-376 part 1, 18.8.30 and 31."""

import operator
import re
from dataclasses import dataclass, replace
from enum import Enum
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..magnitudes import magnitude_in
from ..synonyms import MAJOR_CURRENCIES


class Shows(Enum):
    NUMBER = "number"
    DATE = "date"
    MONTH = "month"
    """A date without its day."""
    TIME = "time"
    WORDS = "words"
    """Only the format's own text, if any."""


@dataclass(frozen=True)
class Section:
    """The part of a format that applies to one range of numbers."""

    shows: Shows = Shows.NUMBER
    percent: bool = False
    """Whether 0.45 shows as 45%."""
    scale: int = 0
    """The power of ten that the number is divided by: 3 for `#,##0,`."""
    words: str = ""
    """The text that it adds, or shows instead."""
    currency: str = ""
    """A code, or a sign such as $ that several currencies share."""
    negative: bool = False
    """Whether it adds a minus or brackets."""
    digits: tuple[str, ...] = ()
    """For a code such as 000-000: a 0 or # for each digit, and other text after a backslash."""

    @property
    def sign(self) -> str:
        """% or bp, where the format writes it after the number as it is stored."""
        sign = re.fullmatch(r"(?i)(%)(?: ?p\.?a\.?)?|(bp)s?\.?", self.words.strip("()+- "))
        return (sign[1] or sign[2]).lower() if sign else ""

    @property
    def magnitude(self) -> int:
        """The power of ten that its text names: 6 for `0.0"m"`."""
        words = re.findall(r"[^\W\d]+", self.words.lower())
        stated = magnitude_in(self.words.removeprefix(","))
        by_word = max((_MAGNITUDES.get(word, 0) for word in words), default=0)
        return stated.exponent if stated and stated.unit else by_word

    @property
    def other_words(self) -> str:
        """What it adds to an amount besides a currency, a magnitude, signs and brackets."""
        words = _CURRENCY.sub("", self.words).replace(self.currency, "")
        return "" if self.magnitude or not re.search(r"\w", words) else words.strip()

    def code(self, number: str) -> str:
        """The digits of a whole number, in their places."""
        places = [n for n, piece in enumerate(self.digits) if piece in ("0", "#")]
        shown = [piece.removeprefix("\\") if piece != "#" else "" for piece in self.digits]
        for place in reversed(places):
            taken = len(number) if place == places[0] else 1
            if number:
                shown[place], number = number[-taken:], number[:-taken]
        return "".join(shown)


BUILT_IN = {
    **dict.fromkeys((9, 10, 67, 68), "0%"),
    **dict.fromkeys((14, 15, 16, 22, *range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys((*range(71, 75), 77, 81), "yyyy-mm-dd"),
    **dict.fromkeys((18, 19, 20, 21, 32, 33, 45, 46, 47, 75, 76, 78, 79, 80), "h:mm:ss"),
    17: "mmm-yy",
}
"""Formats that a file gives by number alone, where they say more than General does."""

_TOKEN = re.compile(r'(?is)"[^"]*"?|\[[^\]]*\]|[\\_*].|general|am/pm|a/p|e[-+]|.')
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?\d+)?)\]")
_COMPARISONS = {
    **{"<": operator.lt, "<=": operator.le, "=": operator.eq},
    **{">": operator.gt, ">=": operator.ge, "<>": operator.ne},
}
_MAGNITUDES = {
    **dict.fromkeys(("k", "tsd", "teur", "keur", "thousand", "thousands"), 3),
    **dict.fromkeys(("m", "mm", "mn", "mio", "mln", "meur", "million", "millions"), 6),
    **dict.fromkeys(("b", "bn", "mrd", "billion", "billions"), 9),
}
_CURRENCIES = {
    **{"zł": "PLN", "Kč": "CZK", "Ft": "HUF", "Fr.": "CHF", "₩": "KRW", "₽": "RUB", "₺": "TRY"},
    **{"₪": "ILS", "฿": "THB", "₫": "VND", "₦": "NGN", "₱": "PHP", "₴": "UAH", "￥": "¥"},
    **{"TEUR": "EUR", "kEUR": "EUR", "MEUR": "EUR", "円": "JPY", "元": "¥", "Rs": "Rs"},
    **{code: code for code in MAJOR_CURRENCIES},
}
_CURRENCY = re.compile(rf"{'|'.join(map(re.escape, _CURRENCIES))}|[A-Z]{{0,2}}\$|[€£¥₹]|\b[kK]r\b")
_DOLLARS = {"$-C09": "AUD", "$-1009": "CAD", "$-1409": "NZD", "$-en-AU": "AUD", "$-en-CA": "CAD"}


def sections_for(code: str, numbers: NDArray[np.float64]) -> tuple[list[Section], NDArray[np.intp]]:
    """The sections of a format, and which of them shows each number."""
    parts = _parse(code)
    usual = [(">=" if len(parts) == 2 else ">", 0.0), ("<", 0.0)][: len(parts) - 1]
    if len(parts) == 2 and parts[1][1]:
        usual.append(parts[1][1])
    conditions = [own or default for (_, own), default in zip(parts, usual, strict=False)]
    chosen = np.full(len(numbers), len(parts) - 1)
    for n, (comparison, bound) in reversed(list(enumerate(conditions))):
        chosen[_COMPARISONS[comparison](numbers, bound)] = n
    return [section for section, _ in parts], chosen


def hides_text(code: str) -> bool:
    """`;;;` shows nothing, whatever the cell holds."""
    return _split(code)[3:] == [[]]


def shows_a_month(code: str) -> bool:
    return _parse(code)[0][0].shows is Shows.MONTH


def _split(code: str) -> list[list[str]]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


@lru_cache(maxsize=1000)
def _parse(code: str) -> list[tuple[Section, tuple[str, float] | None]]:
    """Each section for numbers, with its condition."""
    parts = [tokens for tokens in _split(code or "General")[:3] if "@" not in tokens]
    parsed = []
    for tokens in parts or [["General"]]:
        condition = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
        section = _section(tokens)
        if condition and all(token.startswith("[") for token in tokens):
            section = replace(section, shows=Shows.NUMBER)
        parsed.append((section, (condition[1], float(condition[2])) if condition else None))
    return parsed


def _section(tokens: list[str]) -> Section:
    bare = "".join(token.lower() for token in tokens if len(token) == 1)
    elapsed = any(re.fullmatch(r"(?i)\[(h+|m+|s+)\]", token) for token in tokens)
    is_general = any(token.lower() == "general" for token in tokens)
    is_timed = elapsed or "h" in bare or "s" in bare
    # Excel takes a bare letter after a scaled figure, as in 0.0,,m, for a unit.
    if not re.search(r"[#?]|0,", bare) and not is_general:
        if "d" in bare or ("y" in bare and is_timed):
            return Section(Shows.DATE)
        if is_timed:
            return Section(Shows.TIME)
        if "y" in bare or ("m" in bare and "0" not in bare):
            return Section(Shows.MONTH)
    words = "".join(map(_literal, tokens))
    if not is_general and not re.search("[0#?]", bare):
        return Section(Shows.WORDS, words=words.strip())
    commas = "".join(re.findall(r"(?<=[0#?]),+(?![,0#?])", bare))
    section = Section(
        percent="%" in bare,
        scale=3 * len(commas),
        words=words.strip(),
        currency=_currency(tokens, words),
        negative=bool(re.fullmatch(r"[^\w(]*[-\u2212][^\w]*|\W*\(\W*\)\W*", words))
        and not re.search(r"[0#?]\\?-[0#?]|\).*[0#?]", "".join(tokens).replace('"', "")),
    )
    is_code = not re.search(r"[.,%/?]", bare) and not (is_general or section.currency)
    if is_code and (bare.count("0") > 1 or re.search(r"\w", words)):
        pieces = (token if token in ("0", "#") else "\\" + _literal(token) for token in tokens)
        return replace(section, digits=tuple(pieces))
    return section


def _literal(token: str) -> str:
    """What a token shows whatever the number."""
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if token.startswith('"'):
        return token.strip('"')
    if token.startswith("\\"):
        return token[1:]
    return token if len(token) == 1 and token not in "0#?.,%" else ""


def _currency(tokens: list[str], words: str) -> str:
    for token in tokens:
        if token.startswith("[$") and token[2:-1] in _DOLLARS:
            return _DOLLARS[token[2:-1]]
        if token.startswith("[$") and re.fullmatch("[A-Z]{3}", _literal(token)):
            return _literal(token)
    if found := _CURRENCY.search(words):
        return _CURRENCIES.get(found[0], found[0])
    return next((_literal(token) for token in tokens if token.startswith("[$")), "").strip()
