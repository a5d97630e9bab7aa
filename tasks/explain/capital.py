"""Economic capital along the walk, on one set of scenarios for as long as they fit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.choices.portfolio import PortfolioModel
from ...core.settings import Settings, capital_basis
from ...models import portfolio
from ..engine.evaluate import State
from ..engine.stage import Skip
from ..portfolio.basis import allocated_capital, tail_figure
from ..portfolio.holdings import performing
from ..portfolio.migration import with_migration
from ..portfolio.protection import with_protection
from ..portfolio.sampling import sampling_for
from ..portfolio.simulator import Simulator
from .measures import Tables

CAPITAL = "economic_capital"

_SIMULATED = (PortfolioModel.SIMULATION_DEFAULT, PortfolioModel.SIMULATION_MIGRATION)


@dataclass(frozen=True)
class Capital:
    value: float
    std_error: float = np.nan
    change_std_error: float = np.nan
    """Of the difference from the capital that it was measured like."""
    simulation: portfolio.Simulation | None = None
    factors: pd.Index | None = None
    law: tuple[object, ...] = ()
    """What another book must share, to be simulated on these scenarios."""

    @classmethod
    def of(cls, state: State, like: "Capital | None") -> "Capital":
        """The state runs only the model whose capital is allocated."""
        model, level = capital_basis(state.settings)
        if model not in _SIMULATED:
            value, _ = tail_figure(state["portfolio_risk"], CAPITAL, state.settings)
            return cls(value, change_std_error=_error_of_difference(np.nan, like))
        inputs = state.inputs(state.graph.stage(model))
        try:
            holdings = performing(inputs)
            if model is PortfolioModel.SIMULATION_MIGRATION:
                holdings, _ = with_migration(holdings, inputs)
        except Skip:
            return cls(0.0)
        settings, places = state.settings.portfolio, like.factors if like else None
        simulator = Simulator.of(with_protection(holdings, inputs), inputs, places)
        names = simulator.factors.names
        law = model, level, settings.confidence, settings.copula, len(names)
        lender = like.simulation if like and like.law == law else None
        with sampling_for(settings) as sampling:
            simulation = simulator.simulate(sampling, lender)
        figure = simulation.risk.figure(portfolio.Measure.ECONOMIC_CAPITAL, level)
        if lender:
            moved = simulation.sample.var_error_from(lender.sample, level)
        else:
            moved = _error_of_difference(figure.std_error or 0.0, like)
        return cls(figure.value, figure.std_error or 0.0, moved, simulation, names, law)


def _error_of_difference(error: float, other: Capital | None) -> float:
    errors = [error, other.std_error if other else np.nan]
    return np.nan if np.isnan(errors).all() else float(np.hypot(*np.nan_to_num(errors)))


def published_capital(tables: Tables, settings: Settings) -> Capital:
    return Capital(*tail_figure(tables("portfolio_risk"), CAPITAL, settings))


def capital_by_obligor(tables: Tables, settings: Settings) -> pd.DataFrame:
    """The `value` and `std_error` of what RAROC charges each."""
    rows, (model, level) = tables("risk_contributions"), capital_basis(settings)
    rows = rows[(rows["model"] == model) & (rows["confidence"].fillna(level) == level)]

    def of(measure: str) -> pd.DataFrame:
        own = rows[rows["measure"] == measure].set_index("obligor_id")
        return pd.DataFrame({measure: own["value"], f"{measure}_std_error": own["std_error"]})

    parts = pd.concat(map(of, (CAPITAL, "es", "expected_loss")), axis="columns")
    parts = allocated_capital(parts, tables("portfolio_risk"), settings)
    return pd.DataFrame({"value": parts[CAPITAL], "std_error": parts[f"{CAPITAL}_std_error"]})
