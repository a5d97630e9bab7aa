"""The figures of a bank, in total and by obligor."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import pandas as pd

from ...core.frames import Frames
from ...core.settings import Settings
from ...store.warehouse.entries import Run
from ..quality.evidence import total
from ..stage import Stage
from ..stages import stages_behind

Tables = Callable[[str], pd.DataFrame]
"""Gives a table by its name."""

_CLAIMS = ("exposure_risk", "derivative_exposures")
_DEALS = {"obligors", "trades", "tranches"}
_WANTED = ("capital_summary", "bought_protection", "factor_matrix")


@dataclass(frozen=True)
class Side:
    """A published run, with the rows that its quality gate accepted."""

    run: Run
    settings: Settings
    feeds: Frames
    tables: Tables


@dataclass(frozen=True)
class Stages:
    calibrations: list[Stage]
    """Those that need not know the bank's deals."""
    book: list[Stage]


@cache
def stages_behind_figures() -> Stages:
    calibrations, book, of_deals = [], [], set(_DEALS)
    for stage in stages_behind(_WANTED):
        if of_deals & set(stage.reads):
            book.append(stage)
            of_deals |= set(stage.writes)
        else:
            calibrations.append(stage)
    return Stages(calibrations, book)


@dataclass(frozen=True)
class Figures:
    """All but economic capital. `by_obligor` has a column for each measure."""

    totals: pd.Series
    by_obligor: pd.DataFrame

    @classmethod
    def of(cls, tables: Tables, settings: Settings) -> "Figures":
        amounts = ["ead", "expected_loss", "sa_rwa", "irb_rwa"]
        claims = [tables(name)[["obligor_id", *amounts]] for name in _CLAIMS]
        # Both have a row for each exposure, in one order.
        claims[0] = claims[0].assign(provisions=tables("ecl")["ecl"])
        rows = pd.concat(claims).fillna({"provisions": 0})
        rows["rwa"] = rows["irb_rwa" if settings.capital.approach == "irb" else "sa_rwa"]
        totals = {name: total(rows[name]) for name in rows.columns.drop("obligor_id")}
        totals["rwa"] = total(tables("capital_summary")["rwa"])
        return cls(pd.Series(totals), rows.groupby("obligor_id").sum())
