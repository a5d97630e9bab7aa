"""Finds the row of column names, and compares names as people would."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np

from ...core.settings.sources import Unit
from .context import Context
from .grid import Grid, rows_at
from .headerless import check_header

DUPLICATE = " #"
"""Stands between a name that a file repeats and the position of the repeat."""

_UNIT_WORDS = {
    Unit.PERCENT: r"%|percent|per cent|pct",
    Unit.BP: r"bps?|basis points",
    Unit.THOUSANDS: r"thousands?|'?000s?|k",
    Unit.MILLIONS: r"millions?|mn|mm|mio|m",
    Unit.BILLIONS: r"billions?|bn",
}
_SUFFIX = re.compile(r"(.+?)\s*(?:[(\[](?:in )?(?:[A-Z]{3} |[$€£] ?)?(.+)[)\]]|(?:in )?(%))")
_CURRENCY = r"(?!BPS|PCT|MIO)[A-Z]{3}|[$€£]"
_WITH_CURRENCY = re.compile(
    rf"(?P<name>.+?)(?:\s*[(\[](?:in )?(?P<bracketed>{_CURRENCY}) ?(?P<rest>.*)[)\]]"
    rf"| in (?P<bare>{_CURRENCY}))"
)


@lru_cache(maxsize=20_000)
def normalised(name: str) -> str:
    """`Exposure ID`, `exposure_id` and `ExposureId` are one name. `1.5Y` and `15Y` are two."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"(?<!\d)[.,]|[.,](?!\d)|[^\w%.,+]|_", "", folded)


def split_unit(name: str) -> tuple[str, Unit | None]:
    """`LGD (%)` is `LGD`, in percent."""
    if parts := _SUFFIX.fullmatch(name):
        for unit, words in _UNIT_WORDS.items():
            if re.fullmatch(words, parts[2] or parts[3], re.IGNORECASE):
                return parts[1], unit
    return name, None


def split_currency(name: str) -> tuple[str, str | None]:
    """`Drawn (EUR m)`, `Drawn (€)` and `Drawn in EUR` are `Drawn`, with the code or sign."""
    if (parts := _WITH_CURRENCY.fullmatch(name)) and (not parts["rest"] or split_unit(name)[1]):
        return parts["name"], parts["bracketed"] or parts["bare"]
    return name, None


def known_names(context: Context) -> Callable[[str], bool]:
    """A test for the names that the feed, its mapping or its SQL expects."""
    if context.sql is None:
        names = [*context.feed.names, *context.source.columns.values()]
    else:
        code = re.sub(r"--.*|'[^'\n]*'", "", context.sql)
        names = [quoted or bare for quoted, bare in re.findall(r'"([^"]+)"|([^\W\d]\w*)', code)]
    known = {normalised(name) for name in names} - {""}

    @cache
    def is_known(cell: str) -> bool:
        spellings = (cell, split_unit(cell)[0], split_currency(cell)[0]) if len(cell) < 200 else ()
        return any(normalised(spelling) in known for spelling in set(spellings))

    return is_known


def find_header(grid: Grid, context: Context) -> tuple[list[str], int]:
    """The column names, and the position of the first row after them."""
    source = context.source
    if source.header is not None:
        start = grid.cells.index.searchsorted(source.header_line or 0, side="right")
        return list(source.header), int(start)
    if grid.names is not None:
        return [name.strip() for name in grid.names], 0
    if source.header_line is None:
        rows, is_known = grid.head(), known_names(context)
        position = _likeliest_row(rows, is_known)
        check_header(rows, position, grid.cells.index, any(map(is_known, rows[position])), context)
    elif source.header_line in grid.cells.index:
        position = int(grid.cells.index.searchsorted(source.header_line))
    else:
        raise context.unreadable(
            "the line is empty, though header_line names it.", source.header_line
        )
    context.notes.append(f"header on line {grid.cells.index[position]}")
    width = None if grid.widths is None else grid.widths[position]
    (names,) = rows_at(grid.cells, np.array([position]))
    return [" ".join(name.split()) for name in names[:width]], position + 1


def _likeliest_row(rows: list[list[str]], is_known: Callable[[str], bool]) -> int:
    """The first row with most known names. Titles are told from it by their few cells."""
    filled = [sum(map(bool, row)) for row in rows]
    typical = sorted(filled)[len(filled) * 3 // 4]

    def merit(position: int) -> tuple[int, bool]:
        known = len({cell for cell in rows[position] if is_known(cell)})
        wide_enough = filled[position] > 0.6 * typical
        return known if known > 1 or wide_enough else 0, wide_enough

    best = max(range(len(rows)), key=merit)
    return best if merit(best) > (0, False) else filled.index(max(filled))
