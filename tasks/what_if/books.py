"""Measures the book with none, half or all of the deals done."""

import logging
from dataclasses import dataclass
from datetime import date

import pandas as pd

from ...core.feeds.economy import FX_RATES
from ...core.frames import Frames, empty_frame, is_among
from ...core.settings import Settings, capital_basis
from ..currencies import base_rates
from ..portfolio.bounds import of_the_whole_book
from ..results import Results
from ..stage import Inputs
from ..stages import stages_behind
from .deals import Deals

log = logging.getLogger("lossbook")

_WANTED = (
    *("exposure_risk", "ecl", "capital_summary", "large_exposures"),
    *("derivative_exposures", "bought_protection"),
    *("portfolio_risk", "exposure_contributions", "risk_adjusted_returns"),
)
_PROTECTION = {
    "collateral": ("collateral_id", ("value", "prior_liens")),
    "guarantees": ("guarantee_id", ("amount",)),
}


@dataclass(frozen=True)
class Books:
    """Each is measured by the same code, settings and seed, so that only the deals differ."""

    feeds: Frames
    deals: Deals
    as_of: date
    settings: Settings

    def before(self) -> Frames:
        return self._measure(self.feeds)

    def after(self, done: float = 1.0) -> Frames:
        """A loan that is sold stays as a balance of nothing, since other feeds may name it."""
        book = self.deals.feeds["exposures"]
        start, end = sizes(book["exposure_id"], self.deals)
        size = start + done * (end - start)
        scaled = book.assign(drawn=book["drawn"] * size, undrawn=book["undrawn"] * size)
        feeds = {**self.deals.feeds, "exposures": scaled}
        return self._measure(
            feeds | self._protection_kept(book, 1 - done * (1 - end)), warn=done == 1
        )

    def _protection_kept(self, book: pd.DataFrame, kept: pd.Series) -> dict[str, pd.DataFrame]:
        """A buyer takes its share of the collateral and guarantees."""
        none = {"fx_rates": empty_frame(FX_RATES.columns)}
        inputs = Inputs(self.as_of, self.settings, none | dict(self.deals.feeds))
        rate = base_rates(book["currency"].fillna(self.settings.base_currency), inputs)
        claim = rate * (book["drawn"] + book["undrawn"].fillna(0))
        claims = pd.DataFrame({"whole": claim, "kept": claim * kept}).set_index(book["exposure_id"])
        changed = {}
        for feed, (item, amounts) in _PROTECTION.items():
            if (rows := self.deals.feeds.get(feed)) is not None:
                of_item = rows.join(claims, on="exposure_id").groupby(item)[["whole", "kept"]]
                sums = of_item.transform("sum")
                share = (sums["kept"] / sums["whole"]).fillna(1)
                changed[feed] = rows.assign(**{name: rows[name] * share for name in amounts})
        return changed

    def _measure(self, feeds: Frames, *, warn: bool = False) -> Frames:
        model, _ = capital_basis(self.settings)
        # Other models and stand-alone risk take time, and change none of these figures.
        lean = self.settings.portfolio.model_copy(update={"models": (model,), "segments": ()})
        settings = self.settings.model_copy(update={"portfolio": lean})
        # An overlay is a judgement on the book as it is, and may not fit another.
        results = Results({name: rows for name, rows in feeds.items() if name != "overlays"})
        results.run_all(stages_behind(_WANTED), self.as_of, settings)
        for treatment in of_the_whole_book(results.frame("fallbacks"))["treatment"] if warn else ():
            log.warning("After the deals: %s", treatment)
        return {name: results.frame(name) for name in _WANTED}


def sizes(ids: pd.Series, deals: Deals) -> tuple[pd.Series, pd.Series]:
    """The share of each exposure that the bank holds before the deals, and after them."""
    return 1.0 - is_among(ids, deals.lent), 1 - ids.map(deals.sold).astype(float).fillna(0)
