"""What every credit instrument is priced on: names' curves, moved by a basis point or not."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Self

import numpy as np
import pandas as pd

from ...core.choices.curves import CdsDates
from ...core.choices.pd_sources import PdSource
from ...core.frames import is_among
from ...models.arrays import Floats
from ...models.curves import SurvivalCurves
from ...models.curves.cds import widened
from ...models.instruments import Basket
from ..engine.stage import Inputs, fallbacks
from ..shared.market_curves import BASIS_POINT, discount_curve
from .market_curves import MARKET_CURVE_USES, market_curves

CREDIT_MARKET_USES = (*MARKET_CURVE_USES, "discount_curves")


def trade_date(inputs: Inputs) -> date | None:
    """Today, if swaps follow the standard dates."""
    return inputs.as_of if inputs.settings.market.cds_dates is CdsDates.STANDARD_CONTRACT else None


@dataclass(frozen=True)
class CreditMarket:
    """One row for each of `names`."""

    names: pd.Index
    curves: SurvivalCurves
    wider: SurvivalCurves
    """With every par CDS spread higher by a basis point."""
    recovery: Floats
    source: np.ndarray
    notes: pd.DataFrame

    @classmethod
    def of(cls, names: pd.Series, inputs: Inputs) -> Self:
        ids = names.drop_duplicates().sort_values(ignore_index=True)
        market = market_curves(ids, inputs)
        discount, assumed = discount_curve(inputs, inputs.settings.base_currency)
        quoted = market.source == PdSource.CDS
        batches = [
            widened(market.curves.take(rows), market.recovery[rows], BASIS_POINT, discount, day)
            for rows, day in ((quoted, trade_date(inputs)), (~quoted, None))
            if rows.any()
        ]
        order = np.argsort(np.argsort(~quoted, kind="stable"))
        wider = SurvivalCurves.stack(batches).take(order)
        notes = pd.concat([market.notes, assumed, _mixed_recoveries(ids[quoted], inputs)])
        return cls(pd.Index(ids), market.curves, wider, market.recovery, market.source, notes)

    def take(self, names: pd.Series) -> Self:
        rows = self.names.get_indexer(pd.Index(names))
        return replace(
            self,
            names=pd.Index(names),
            curves=self.curves.take(rows),
            wider=self.wider.take(rows),
            recovery=self.recovery[rows],
            source=self.source[rows],
        )

    def basket(self, weights: pd.Series, inputs: Inputs) -> Basket:
        """All of its names, with these weights."""
        settings = inputs.settings.instruments
        precision = settings.loss_points, settings.steps_a_year
        return Basket(self.curves, self.recovery, weights.to_numpy(), *precision)

    def jumps(self, losses: Floats) -> pd.DataFrame:
        """The columns of `jumps_to_default` that tell of the names."""
        columns = {"obligor_id": self.names, "curve_source": self.source, "recovery": self.recovery}
        return pd.DataFrame(columns).assign(jump_to_default=losses)


def rounding_note(basket_id: str, basket: Basket) -> pd.DataFrame:
    treatment = (
        "Its names' losses have no common unit, so each is shared between two steps, keeping its "
        "mean. The effect is the step, as a share of the basket."
    )
    step = basket.rounding
    return fallbacks("instruments.loss_points", [basket_id] if step else [], treatment, step)


def _mixed_recoveries(names: pd.Series, inputs: Inputs) -> pd.DataFrame:
    pieces = inputs["hazard_curves"]
    pieces = pieces[(pieces["source"] == PdSource.CDS) & is_among(pieces["obligor_id"], names)]
    recoveries = pieces.groupby("obligor_id")["recovery"]
    mixed = recoveries.mean()[recoveries.nunique() > 1]
    treatment = (
        "Its quotes assume different recoveries. Their mean, the effect, prices, so a swap at a "
        "quoted spread is not worth exactly nothing."
    )
    return fallbacks("feeds.spreads", mixed.index, treatment, mixed)
