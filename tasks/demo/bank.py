"""The truth behind the demo's files: who the bank lends to, and what happened to their ratings."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import expm
from scipy.special import ndtri

from ...core.day_count import DAYS_A_YEAR

GRADES = np.array(["AAA", "AA", "A", "BBB", "BB", "B", "CCC", "D"])
DEFAULT, WITHDRAWN = 7, -1
ASSET_CORRELATION = 0.10
DATES = pd.bdate_range("2025-06-09", "2025-06-30")

_MOVES_A_YEAR = np.array(
    [
        [0, 0.090, 0.006, 0.001, 0, 0, 0, 0],
        [0.006, 0, 0.085, 0.005, 0.001, 0, 0, 0.0001],
        [0.0004, 0.020, 0, 0.060, 0.003, 0.001, 0, 0.0004],
        [0, 0.001, 0.040, 0, 0.045, 0.005, 0.001, 0.0014],
        [0, 0, 0.001, 0.060, 0, 0.090, 0.006, 0.004],
        [0, 0, 0, 0.002, 0.065, 0, 0.070, 0.025],
        [0, 0, 0, 0, 0.004, 0.200, 0, 0.330],
        [0, 0, 0, 0, 0, 0, 0, 0],
    ]
)
MATRIX = expm(_MOVES_A_YEAR - np.diag(_MOVES_A_YEAR.sum(axis=1)))

_SECTORS = {
    "Energy": 9,
    "Health care": 9,
    "Industrials": 18,
    "Real estate": 14,
    "Retail trade": 13,
    "Technology": 11,
    "Transport": 9,
    "Utilities": 7,
    "Finance": 9,
    "Government": 1,
}
_COUNTRIES = {"US": 55, "DE": 12, "FR": 9, "GB": 14, "JP": 10}
_CURRENCIES = {"US": "USD", "DE": "EUR", "FR": "EUR", "GB": "GBP", "JP": "JPY"}


@dataclass(frozen=True)
class Bank:
    cycle: pd.Series
    """The systematic factor of each calendar year. Negative is a downturn."""
    actions: pd.DataFrame
    """obligor_id, date and grade: an index into `GRADES`, or `WITHDRAWN`."""
    obligors: pd.DataFrame
    """The obligors feed, with each one's home `currency` and its `grade` if it is rated."""
    loan_seed: int
    """From which every subject that needs the loans draws the same ones."""


@dataclass(frozen=True)
class Subject:
    name: str
    files: Callable[[Bank, np.random.Generator], Mapping[str, pd.DataFrame]]
    """By name under `data/`."""
    settings: str = ""
    """TOML tables that no other subject writes."""


def pick(random: np.random.Generator, weights: Mapping[str, float], size: int) -> np.ndarray:
    shares = np.array(list(weights.values()))
    return random.choice(list(weights), size, p=shares / shares.sum())


def invent_bank(random: np.random.Generator) -> Bank:
    years = np.arange(2005, 2026)
    downturns = -1.7 * np.exp(-((years - 2009) ** 2) / 1.5) - 1.2 * (years == 2020)
    cycle = downturns + 0.4 * random.standard_normal(len(years))
    cycle = pd.Series((cycle - cycle.mean()) / cycle.std(), years)
    actions = _rating_actions(random, cycle, names=4000)
    latest = actions.groupby("obligor_id").last()
    lately_defaulted = (latest["grade"] == DEFAULT) & (latest["date"] > "2024-10-01")
    alive = latest["grade"][latest["grade"].between(0, DEFAULT - 1) | lately_defaulted]
    # The bank lends to few of the weakest names.
    lent_to = random.random(len(alive)) < np.where(alive >= DEFAULT - 1, 0.3, 0.75)
    return Bank(
        cycle,
        actions,
        pd.concat([_rated(random, alive[lent_to]), _unrated(random)], ignore_index=True),
        int(random.integers(2**32)),
    )


def _rating_actions(random: np.random.Generator, cycle: pd.Series, names: int) -> pd.DataFrame:
    """Each year a name's asset return, partly systematic, falls into the band of its next grade."""
    ids = "C" + pd.Series(np.arange(1, names + 1)).astype("str").str.zfill(4)
    first_year = np.maximum(random.integers(1990, 2025, names), 2005) - 1
    grade = random.choice(7, names, p=[0.02, 0.07, 0.21, 0.29, 0.22, 0.17, 0.02])
    thresholds = ndtri(np.clip(1 - np.cumsum(MATRIX, axis=1)[:, :-1], 0, 1))

    def dated(who: np.ndarray, year: np.ndarray | int) -> pd.DataFrame:
        start = (
            (np.broadcast_to(year, names) - 1970).astype("datetime64[Y]").astype("datetime64[D]")
        )
        day = start + random.integers(0, DAYS_A_YEAR, names)
        return pd.DataFrame({"obligor_id": ids, "date": day, "grade": grade})[who]

    actions = [dated(np.ones(names, bool), first_year)]
    for year, factor in zip(cycle.index, cycle, strict=True):
        rated = (first_year < year) & (grade >= 0) & (grade < DEFAULT)
        own = np.sqrt(1 - ASSET_CORRELATION) * random.standard_normal(names)
        assets = np.sqrt(ASSET_CORRELATION) * factor + own
        moved = (assets[:, None] < thresholds[grade]).sum(axis=1)
        moved = np.where(random.random(names) < 0.025, WITHDRAWN, moved)
        changed = rated & (moved != grade)
        grade = np.where(changed, moved, grade)
        actions.append(dated(changed, year))
    history = pd.concat(actions).sort_values(["date", "obligor_id"], ignore_index=True)
    return history[history["date"] <= DATES[-1]]


def _rated(random: np.random.Generator, grades: pd.Series) -> pd.DataFrame:
    rows = _placed(random, grades.index.to_series(), pick(random, _SECTORS, len(grades)))
    classes = rows["sector"].map({"Finance": "bank", "Government": "sovereign"})
    groups = "G" + pd.Series(random.integers(1, 120, len(rows))).astype("str").str.zfill(3)
    return rows.assign(
        exposure_class=classes.fillna("corporate"),
        group_id=groups.where(random.random(len(rows)) < 0.12),
        annual_sales=np.round(random.lognormal(20.5, 1.1, len(rows)), -5),
        grade=grades.to_numpy(),
    )


def _unrated(random: np.random.Generator) -> pd.DataFrame:
    """Small firms and households, with the bank's own PDs."""
    kinds = {"corporate": 30, "retail_mortgage": 40, "retail_revolving": 15, "retail_other": 15}
    classes = np.sort(pick(random, kinds, 1800))
    is_firm = classes == "corporate"
    trades = {
        name: share for name, share in _SECTORS.items() if name not in ("Finance", "Government")
    }
    numbers = pd.Series(np.arange(1, len(classes) + 1)).astype("str").str.zfill(4)
    sectors = np.where(is_firm, pick(random, trades, len(classes)), "Households")
    typical_pd = np.where(classes == "retail_mortgage", 0.004, 0.014)
    return _placed(random, ("S" + numbers).where(is_firm, "H" + numbers), sectors).assign(
        exposure_class=classes,
        annual_sales=np.where(
            is_firm, np.round(random.lognormal(16.4, 0.7, len(classes)), -4), np.nan
        ),
        pd=np.minimum(typical_pd * random.lognormal(0, 0.8, len(classes)), 0.3).round(5),
    )


def _placed(random: np.random.Generator, ids: pd.Series, sectors: np.ndarray) -> pd.DataFrame:
    rows = pd.DataFrame({"obligor_id": ids.to_numpy(), "sector": sectors})
    countries = pd.Series(pick(random, _COUNTRIES, len(rows)))
    return rows.assign(
        name="Synthetic " + rows["sector"] + " " + rows["obligor_id"],
        country=countries,
        currency=countries.map(_CURRENCIES),
    )
