"""Reads dates in their usual spellings. Day-first or month-first is decided for a whole column."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import PurePosixPath

import pandas as pd

from .grid import first_label

_TIME = (
    r"(?i)[ T_,]+[0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.,][0-9]+)?)?"
    r" ?([AP]M)? ?(Z|UTC|GMT|[-+][0-9:]{2,5})?$"
)
_MONTH = (
    r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
    r"(?:uary|ruary|tember|ember|ober|ust|ch|il|e|y|t)?"
)
_YEAR_FIRST = r"\d{4}-\d\d?-\d\d?"
_DAYS = {
    _YEAR_FIRST: "%Y-%m-%d",
    r"\d{8}": "%Y%m%d",
    r"\d\d?-[a-z]{3}-\d{4}": "%d-%b-%Y",
    r"\d\d?-[a-z]{3}-\d\d": "%d-%b-%y",
    r"[a-z]{3}-\d\d?-\d{4}": "%b-%d-%Y",
    r"\d{4}-[a-z]{3}-\d\d?": "%Y-%b-%d",
}
_MONTHS = {r"\d{4}-\d\d": "%Y-%m", r"\d\d?-\d{4}": "%m-%Y", r"[a-z]{3}-\d{4}": "%b-%Y"}
_SERIAL = r"[1-7]\d{4}(\.\d+)?"
_UNIT = "datetime64[s]"


@dataclass(frozen=True)
class Readings:
    """What the distinct texts of a column can mean. Each series is NaT where it does not apply."""

    plain: pd.Series
    day_first: pd.Series
    month_first: pd.Series

    @property
    def ambiguous(self) -> pd.Series:
        either = self.day_first.notna() & self.month_first.notna()
        return either & (self.day_first != self.month_first)

    @property
    def evidence(self) -> dict[bool, int]:
        """For day-first (true) and month-first: the label of a text that only it can explain."""
        days, months = self.day_first.notna(), self.month_first.notna()
        only = {True: days & ~months, False: months & ~days}
        return {order: first_label(mask) for order, mask in only.items() if mask.any()}

    def resolved(self, day_first: bool | None) -> pd.Series:
        if day_first is None:
            return self.plain.fillna(self.day_first.where(self.day_first == self.month_first))
        return self.plain.fillna(self.day_first if day_first else self.month_first)


def read_dates(text: pd.Series, pattern: str | None = None) -> Readings:
    """A time of day is dropped: the date is the one that is written."""
    if pattern is None and text.str.fullmatch(r"\d{4}-\d\d-\d\d").all():
        never = pd.Series(pd.NaT, text.index, dtype=_UNIT)
        return Readings(_parse(text, {_YEAR_FIRST: "%Y-%m-%d"}), never, never)
    days = text.str.replace(_TIME, "", regex=True)
    spelt = (
        days.str.lower()
        .str.replace(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", "", regex=True)
        .str.replace(r"(\d)(st|nd|rd|th)\b", r"\1", regex=True)
        .str.replace(_MONTH, r"-\1-", regex=True)
        .str.replace(r"[-\s/.,]+", "-", regex=True)
        .str.strip("-")
    )
    plain = _parse(spelt, _DAYS).fillna(_parse(spelt, _MONTHS) + pd.offsets.MonthEnd(0))
    quarters = spelt.str.replace(r"^q([1-4])-?(\d{4})$", r"\2q\1", regex=True)
    for quarter in range(1, 5):
        quarters = quarters.str.replace(rf"-?q{quarter}$", f":{3 * quarter}:", regex=True)
    plain = plain.fillna(_parse(quarters, {r"\d{4}:\d+:": "%Y:%m:"}) + pd.offsets.MonthEnd(0))
    if days.str.fullmatch(_SERIAL).all():
        serials = pd.to_timedelta(days.astype(float) // 1, unit="D")
        plain = (pd.Timestamp("1899-12-30") + serials).astype(_UNIT)
    if pattern is not None:
        own = pd.to_datetime(text, format=pattern, errors="coerce", utc=True).dt.tz_localize(None)
        own = own if "%d" in pattern or "%j" in pattern else own + _period_end(pattern)
        iso = plain.where(spelt.str.fullmatch(_YEAR_FIRST))
        never = _parse(spelt, {})
        return Readings(own.dt.normalize().astype(_UNIT).fillna(iso), never, never)
    short, long = r"\d\d?-\d\d?-\d\d", r"\d\d?-\d\d?-\d{4}"
    return Readings(
        plain.astype(_UNIT),
        _parse(spelt, {long: "%d-%m-%Y", short: "%d-%m-%y"}),
        _parse(spelt, {long: "%m-%d-%Y", short: "%m-%d-%y"}),
    )


def has_short_year(text: pd.Series, pattern: str | None = None) -> pd.Series:
    """Of texts that are dates."""
    if pattern is not None:
        return ~text.str.match(r"\d{4}[-/.]") & ("%y" in pattern)
    return ~text.str.replace(_TIME, "", regex=True).str.contains(r"\d{4}")


def _period_end(pattern: str) -> pd.offsets.BaseOffset:
    return pd.offsets.MonthEnd(0) if re.search("%[mbB]", pattern) else pd.offsets.YearEnd(0)


def _parse(spelt: pd.Series, formats: dict[str, str]) -> pd.Series:
    parsed = pd.Series(pd.NaT, spelt.index, dtype=_UNIT)
    for shape, pattern in formats.items():
        if (fits := spelt.str.fullmatch(shape)).any():
            parsed[fits] = pd.to_datetime(spelt[fits], format=pattern, errors="coerce").astype(
                _UNIT
            )
    return parsed.where(parsed.dt.year >= 1800)


def date_in_name(name: str, pattern: str | None = None) -> date | None:
    """The one date in a file's name, or else in its folder's. Unless told, the year is first."""
    shapes = {"%Y": r"\d{4}", "%y": r"\d\d", "%m": r"\d\d", "%d": r"\d\d", "%b": "[A-Za-z]{3}"}
    patterns = [pattern] if pattern else [f"%Y{gap}%m{gap}%d" for gap in ("-", "", "_", ".", "/")]
    for text in (PurePosixPath(name).name, name):
        found = set()
        for candidate in patterns:
            shape = re.sub("%[Yymdb]", lambda code: shapes[code[0]], re.escape(candidate))
            for match in re.finditer(rf"(?<!\d){shape}(?!\d)", text):
                try:
                    found.add(datetime.strptime(match[0], candidate).date())
                except ValueError:
                    continue
        if found := {day for day in found if 1900 < day.year < 2200}:
            return found.pop() if len(found) == 1 else None
    return None
