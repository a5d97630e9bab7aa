"""A book with its factors and its law of LGD, ready to be simulated."""

from dataclasses import dataclass, replace

import pandas as pd

from ...core.settings.portfolio import Portfolio
from ...models import portfolio
from ..engine.stage import Inputs
from .factors import Factors, factor_model, on_factors
from .holdings import Holdings


@dataclass(frozen=True)
class Simulator:
    holdings: Holdings
    factors: Factors
    model: portfolio.FactorModel
    lgd: portfolio.RandomLgd
    settings: Portfolio

    @classmethod
    def of(cls, holdings: Holdings, inputs: Inputs, places: pd.Index | None = None) -> "Simulator":
        """`places` are the factors of a simulation whose scenarios this one is to share."""
        settings = inputs.settings.portfolio
        holdings, factors = on_factors(holdings, inputs)
        if places is not None:
            factors = factors.in_places_of(places)
        model, assumed = factor_model(factors, inputs)
        lgd = portfolio.RandomLgd(settings.lgd_volatility, settings.lgd_correlation)
        return cls(
            replace(holdings, notes=(*holdings.notes, assumed)), factors, model, lgd, settings
        )

    def simulate(
        self, sampling: portfolio.Sampling, like: portfolio.Simulation | None = None
    ) -> portfolio.Simulation:
        book, levels = self.holdings.book, self.settings.confidence
        return portfolio.simulate(book, levels, sampling, self.model, self.lgd, like)
