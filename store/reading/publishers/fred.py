"""Series of the St. Louis Fed's FRED, known by their ids."""

import re
from pathlib import PurePosixPath

import pandas as pd

from ..context import Context
from .doubts import KNOWN_UNTIL, doubt, readable
from .treasury import check_yields

_SPREADS = {
    "BAMLC0A1CAAA": (10, 900, 110),
    "BAMLC0A2CAA": (20, 800, 150),
    "BAMLC0A3CA": (30, 1000, 190),
    "BAMLC0A4CBBB": (40, 1200, 250),
    "BAMLH0A0HYM2": (120, 3300, 680),
    "BAMLH0A1HYBB": (70, 2200, 500),
    "BAMLH0A2HYB": (120, 3200, 780),
    "BAMLH0A3HYC": (200, 6600, 1400),
}
"""In basis points, with a margin: the lowest, the highest, and the highest in the calm years."""
_CALM_SINCE = pd.Timestamp("2021-01-01")
_MACRO = {
    "UNRATE": (2, 30),
    "GDPC1": (1_000, 100_000),
    "GDP": (200, 200_000),
    "CPIAUCSL": (20, 2_000),
    "FEDFUNDS": (-1, 25),
    "VIXCLS": (5, 150),
    "DRBLACBS": (0.3, 20),
}
_KINDS = {
    r"BAML\w+(EY|SYTW)|[DW]?(AAA|BAA)": "a corporate yield",
    r"BAML\w+TRIV": "a total return index",
    r"BAML\w+|(AAA|BAA)(10YM?|FF)|T\d+Y(\d+[YM]|FF)M?|TEDRATE": "a spread",
    r"[DW]?GS\d+(MO?)?": "a Treasury yield",
    r"[DW]?FII\d+": "a real yield",
}


def series_names(text: pd.DataFrame, context: Context) -> list[str]:
    """Those of the columns after the date. A lone column called value takes the file's name."""
    stem = PurePosixPath(context.name).name.partition(".")[0]
    return [stem if name.lower() == "value" else name for name in text.columns[1:]]


def check_fred_spreads(text: pd.DataFrame, rows: pd.DataFrame, context: Context) -> None:
    rows = readable(rows)
    for series, rating in _used(text, "rating", "a spread", context).items():
        if series in _SPREADS:
            lowest, highest, calm = _SPREADS[series]
            own = rows[rows["rating"] == rating]
            too_high = own["date"].between(_CALM_SINCE, KNOWN_UNTIL) & (own["spread_bp"] > calm)
            doubt(
                own[too_high | ~own["spread_bp"].between(lowest, highest)],
                lambda row, series=series: (
                    f"{series} is read as {row.spread_bp:,.6g} bp on {row.date:%Y-%m-%d}, outside "
                    "the range of that spread. The column may hold a yield or another series. If "
                    f"it is not in percent, {context.setting('units.spread_bp')}."
                ),
                context,
            )


def check_fred_yields(text: pd.DataFrame, rows: pd.DataFrame, context: Context) -> None:
    if all(map(_kind, _used(text, "tenor", "a Treasury yield", context))):
        check_yields(readable(rows), context)


def check_fred_macro(_: pd.DataFrame, rows: pd.DataFrame, context: Context) -> None:
    rows = readable(rows)
    for series, (lowest, highest) in _MACRO.items() if "value" not in context.source.units else ():
        doubt(
            rows[(rows["variable"] == series) & ~rows["value"].between(lowest, highest)],
            lambda row, span=f"{lowest:,} to {highest:,}": (
                f"{row.variable} is {row.value:,.15g} on {row.date:%Y-%m-%d}, where FRED's series "
                f"lies from {span}. If it is another series, or a growth rate, give the column "
                "another name."
            ),
            context,
        )


def _used(text: pd.DataFrame, column: str, wanted: str, context: Context) -> dict[str, str]:
    """The series that are read, with their meanings. It warns of those of another kind."""
    meanings = context.source.aliases.get(column, {})
    used = {name: meanings[name] for name in series_names(text, context) if meanings.get(name)}
    for name in used:
        if (kind := _kind(name)) not in (None, wanted):
            context.warnings.append(
                f"{name} is {kind} on FRED, but aliases.{column} under [feeds.{context.feed.name}] "
                f"has it read as {wanted}. Remove the alias, or download the right series."
            )
    return used


def _kind(series: str) -> str | None:
    return next((kind for ids, kind in _KINDS.items() if re.fullmatch(ids, series)), None)
