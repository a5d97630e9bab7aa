"""Measures the book with none, half or all of the deals done."""

import logging
from collections.abc import Collection
from dataclasses import dataclass

import pandas as pd

from ...core.frames import in_order_of, is_among
from ...core.settings import capital_basis
from ..engine.changes import Changes
from ..engine.evaluate import State, evaluate
from ..portfolio.bounds import of_the_whole_book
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

    before: State
    deals: Deals

    @classmethod
    def of(cls, run: State, deals: Deals, more: Collection[str]) -> "Books":
        """The run's calibrations stand, but for those to which `more` feeds give further cases."""
        # A new rating belongs to a name, and is no evidence on how ratings move.
        refitted = run.graph.reached_by(set(more) - {"ratings"})
        held = [s.name for s in run.graph.behind(_WANTED) if s.calibrates and s not in refitted]
        model, _ = capital_basis(run.settings)
        changes = Changes(
            # An overlay is a judgement on the book as it is, and may not fit another.
            frames={"overlays": run["overlays"].iloc[:0]},
            # Other models and stand-alone risk take time, and change none of these figures.
            settings={"portfolio.models": (model,), "portfolio.segments": ()},
            held=held,
        )
        return cls(evaluate(_WANTED, run, changes), deals)

    def after(self, done: float = 1.0) -> State:
        """A loan that is sold stays as a balance of nothing, since other feeds may name it."""
        feeds = {name: rows for name, rows in self.deals.feeds.items() if name != "overlays"}
        lent = evaluate((), self.before, Changes(feeds))
        loans = lent["exposures"]
        start, end = sizes(loans["exposure_id"], self.deals)
        size = start + done * (end - start)
        scaled = loans.assign(drawn=loans["drawn"] * size, undrawn=loans["undrawn"] * size)
        kept = _protection_kept(lent, 1 - done * (1 - end)) if len(self.deals.sold) else {}
        after = evaluate(_WANTED, lent, Changes({"exposures": scaled, **kept}))
        excess = of_the_whole_book(after.fallbacks_of(capital_basis(after.settings)[0]))
        for treatment in excess["treatment"] if done == 1 else ():
            log.warning("After the deals: %s", treatment)
        return after


def _protection_kept(state: State, kept: pd.Series) -> dict[str, pd.DataFrame]:
    """A buyer takes its share of the collateral and guarantees. `kept` is by row of exposures."""
    book = in_order_of(state["exposures"], state["book"], "exposure_id")
    claim = book["drawn"] + book["undrawn"]
    claims = pd.DataFrame({"whole": claim, "kept": claim * kept}).set_index(book["exposure_id"])
    changed = {}
    for feed, (item, amounts) in _PROTECTION.items():
        if len(rows := state[feed]):
            of_item = rows.join(claims, on="exposure_id").groupby(item)[["whole", "kept"]]
            sums = of_item.transform("sum")
            share = (sums["kept"] / sums["whole"]).fillna(1)
            changed[feed] = rows.assign(**{name: rows[name] * share for name in amounts})
    return changed


def sizes(ids: pd.Series, deals: Deals) -> tuple[pd.Series, pd.Series]:
    """The share of each exposure that the bank holds before the deals, and after them."""
    return 1.0 - is_among(ids, deals.lent), 1 - ids.map(deals.sold).astype(float).fillna(0)
