"""Ready-made layouts: the settings, and any reshaping, that a publisher's files need."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from ...core.errors import SettingsError
from ...core.feeds.definition import Feed
from ...core.settings.sources import Layout, Source, Wide
from .context import Context
from .grid import Grid, trimmed
from .header import normalised
from .publishers.agencies import check_matrix
from .publishers.ecb import check_ecb
from .publishers.federal_reserve import check_fed_scenarios
from .publishers.fred import check_fred_macro, check_fred_spreads, check_fred_yields, series_names
from .publishers.sec import check_17g7
from .publishers.treasury import check_treasury


@dataclass(frozen=True)
class Recipe:
    """Defaults for a feed's settings, and steps before the header, the mapping and the end."""

    settings: dict[str, Any] = field(default_factory=dict)
    on_grid: Callable[[Grid, Context], Grid] = lambda grid, _: grid
    on_text: Callable[[pd.DataFrame, Context], pd.DataFrame] = lambda text, _: text
    on_rows: Callable[[pd.DataFrame, Context], pd.DataFrame] = lambda rows, _: rows
    check: Callable[[pd.DataFrame, pd.DataFrame, Context], None] = lambda *_: None
    """Holds the file's own text, and the rows before `on_rows`, to what its publisher issues."""


def recipe_for(feed: Feed, source: Source) -> Recipe:
    if source.layout is None:
        return Recipe()
    recipes = _RECIPES[source.layout]
    if feed.name not in recipes:
        raise SettingsError(
            f'lossbook.toml: layout "{source.layout}" under [feeds.{feed.name}] is for '
            f"{' and '.join(recipes)}. Remove it, or choose another."
        )
    return recipes[feed.name]


def with_defaults(source: Source, recipe: Recipe) -> Source:
    """The user's own settings come before the layout's, key by key."""
    own = source.model_dump(exclude_defaults=True)
    merged = recipe.settings | own
    for name, default in recipe.settings.items():
        if isinstance(default, dict) and isinstance(own.get(name), dict):
            merged[name] = default | own[name]
    return Source.model_validate(merged)


def _fred_series(text: pd.DataFrame, context: Context) -> pd.DataFrame:
    """The first column is the date."""
    return text.set_axis(["date", *series_names(text, context)], axis="columns")


def _fred_choice(column: str, known: dict[str, str]) -> Callable[..., pd.DataFrame]:
    """Keep the series whose meaning is known, or given as an alias, and name them by it."""

    def choose(text: pd.DataFrame, context: Context) -> pd.DataFrame:
        text = _fred_series(text, context)
        meanings = known | context.source.aliases.get(column, {})
        chosen = [name for name in text.columns[1:] if meanings.get(name)]
        if left_out := [name for name in text.columns[1:] if name not in chosen]:
            context.notes.append(f"series not used: {', '.join(left_out)}")
        if not chosen:
            setting = context.setting(f'aliases.{column} = {{ {text.columns[-1]} = "..." }}')
            raise context.unreadable(f"no series has a known {column}. To give one, {setting}.")
        aliases = context.source.aliases | {column: meanings}
        wide = Wide(names_to=column)
        context.source = context.source.model_copy(update={"aliases": aliases, "wide": wide})
        return text[["date", *chosen]]

    return choose


_ICE_SPREADS = {
    "BAMLC0A1CAAA": "AAA",
    "BAMLC0A2CAA": "AA",
    "BAMLC0A3CA": "A",
    "BAMLC0A4CBBB": "BBB",
    "BAMLH0A1HYBB": "BB",
    "BAMLH0A2HYB": "B",
    "BAMLH0A3HYC": "CCC",
}
_CONSTANT_MATURITIES = {f"DGS{n}MO": f"{n}M" for n in (1, 3, 6)} | {
    f"DGS{n}": f"{n}Y" for n in (1, 2, 3, 5, 7, 10, 20, 30)
}


def _per_base_currency(rows: pd.DataFrame, context: Context) -> pd.DataFrame:
    """From units for one euro to base currency for one unit."""
    base = context.base_currency
    is_base = rows["currency"] == base
    if base == "EUR":
        per_euro = 1.0
    elif is_base.any():
        per_euro = rows["_line"].map(rows[is_base].groupby("_line")["rate"].first())
    else:
        raise context.unreadable(f"there is no column for the base currency, {base}.")
    rate = (per_euro / rows["rate"].mask(is_base, 1.0)).where(rows["rate"] != 0, 0.0)
    crossed = rows.assign(currency=rows["currency"].mask(is_base, "EUR"), rate=rate)
    return crossed[rate.notna() | rows["_problem"].notna()]


_NOT_LONG_TERM = r"(?i)short|\bST\b|commercial paper|liquidity|national|\bNSR\b"


def _obligor_ratings(text: pd.DataFrame, _: Context) -> pd.DataFrame:
    """Long-term ratings of obligors. An instrument's is withdrawn when it is merely repaid.

    Each type of rating counts as an agency of its own, since each has its own withdrawals.
    """
    blank = pd.Series("", text.index, dtype="str")
    columns = {normalised(name): text[name] for name in text.columns}
    agency, instrument, kind, term = (
        columns.get(normalised(name), blank)
        for name in ("rating_agency_name", "instrument_name", "rating_type", "rating_type_term")
    )
    of_instrument = (instrument != "") | kind.str.contains("(?i)instrument|program")
    keep = ~of_instrument & ~term.str.contains(_NOT_LONG_TERM)
    return text.assign(agency=(agency + ": " + term).str.strip(": "))[keep]


_AGENCY_GRADES = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC")


def _label_blocks(grid: Grid, context: Context) -> Grid:
    """Open Risk's layout: two lines of sizes, then an unlabelled block for each horizon."""
    head = grid.head()
    if normalised(head[0][0]) != "fromstates":
        return grid
    if len(head) < 9 or head[1][:2] != ["7", "9"] or head[1][3] != "1":
        raise context.unreadable("only 7 grades, D and NR with a one-year block can go unlabelled.")
    context.notes.append(f"unlabelled: the first block is read as {', '.join(_AGENCY_GRADES)}")
    block = grid.cells.iloc[2:9, :9]
    labelled = pd.concat([pd.Series(_AGENCY_GRADES, block.index), block], axis="columns")
    names = ("from_rating", *_AGENCY_GRADES, "D", "NR")
    return replace(grid, cells=trimmed(labelled), widths=None, names=names)


def _without_deviations(text: pd.DataFrame, _: Context) -> pd.DataFrame:
    """Agencies print each cell's standard deviation in brackets on a line of its own."""
    values = text.iloc[:, 1:]
    return text[~values.apply(lambda cells: cells.str.fullmatch(r"\(.*\)|")).all(axis="columns")]


def _without_scenario_name(text: pd.DataFrame, _: Context) -> pd.DataFrame:
    return text.loc[:, [not re.match("(?i)scenario", name) for name in text.columns]]


_AMERICAN = {"decimal": ".", "day_first": False}
_TREASURIES = _AMERICAN | {
    "constants": {"currency": "USD", "kind": "par"},
    "units": {"rate": "percent"},
    "wide": True,
}
_RECIPES: dict[Layout, dict[str, Recipe]] = {
    Layout.US_TREASURY: {"yield_curves": Recipe(_TREASURIES, check=check_treasury)},
    Layout.FRED: {
        "macro": Recipe(_AMERICAN | {"wide": True}, on_text=_fred_series, check=check_fred_macro),
        "yield_curves": Recipe(
            _TREASURIES,
            on_text=_fred_choice("tenor", _CONSTANT_MATURITIES),
            check=check_fred_yields,
        ),
        "spreads": Recipe(
            _AMERICAN
            | {"constants": {"tenor": "5Y", "kind": "bond"}, "units": {"spread_bp": "percent"}},
            on_text=_fred_choice("rating", _ICE_SPREADS),
            check=check_fred_spreads,
        ),
    },
    Layout.ECB: {
        "fx_rates": Recipe(
            {"wide": True, "decimal": "."}, on_rows=_per_base_currency, check=check_ecb
        )
    },
    Layout.SEC_17G7: {
        "ratings": Recipe(
            {"columns": {"obligor_id": "obligor_name", "date": "rating_action_date"}},
            on_text=_obligor_ratings,
            check=check_17g7,
        )
    },
    Layout.FED_SCENARIOS: {
        "macro": Recipe(
            _AMERICAN | {"wide": True}, on_text=_without_scenario_name, check=check_fed_scenarios
        ),
        "scenarios": Recipe(
            _AMERICAN | {"wide": True, "columns": {"scenario": "Scenario Name", "period": "Date"}},
            check=check_fed_scenarios,
        ),
    },
    Layout.AGENCY_MATRIX: {
        "transition_matrix": Recipe(
            {"wide": True, "units": {"probability": "percent"}},
            on_grid=_label_blocks,
            on_text=_without_deviations,
            check=check_matrix,
        )
    },
}
