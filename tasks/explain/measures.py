"""The figures of a bank, in total and by obligor."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from ...core.frames import rows_for, total
from ...core.settings import Settings
from ...store.warehouse.entries import Run
from ..book.claims import with_derivatives
from ..engine.evaluate import State

Tables = Callable[[str], pd.DataFrame]
"""Gives a table by its name."""


@dataclass(frozen=True)
class Side:
    """A published run."""

    run: Run
    state: State
    """Its date, its settings and the rows that its quality gate accepted."""
    tables: Tables
    """As it published them, with whatever version of Lossbook."""

    @property
    def settings(self) -> Settings:
        return self.state.settings


@dataclass(frozen=True)
class Figures:
    """All but economic capital. `by_obligor` has a column for each measure."""

    totals: pd.Series
    by_obligor: pd.DataFrame

    @classmethod
    def of(cls, tables: Tables, settings: Settings) -> "Figures":
        amounts = ["ead", "expected_loss", "sa_rwa", "irb_rwa"]
        loans = tables("exposure_risk")
        # A run on record may have no provisions.
        ecl = rows_for(loans["exposure_id"], tables("ecl")[["exposure_id", "ecl"]], "exposure_id")
        loans = loans[["obligor_id", *amounts]].assign(provisions=ecl["ecl"])
        rows = with_derivatives(loans, tables("derivative_exposures")).fillna({"provisions": 0})
        rows["rwa"] = rows["irb_rwa" if settings.capital.approach == "irb" else "sa_rwa"]
        totals = {name: total(rows[name]) for name in rows.columns.drop("obligor_id")}
        totals["rwa"] = total(tables("capital_summary")["rwa"])
        return cls(pd.Series(totals), rows.groupby("obligor_id").sum())
