"""What the deals change: in the book's totals, in each loan, and in the limits."""

from functools import cache

import numpy as np
import pandas as pd

from ...core.frames import is_among, total
from ..book.claims import with_derivatives
from ..engine.evaluate import State
from ..portfolio.basis import of_the_basis, tail_figure
from .books import Books, sizes
from .deals import Deals

_SUMS = ("ead", "expected_loss", "sa_rwa", "irb_rwa")
_OF_A_LOAN = (*_SUMS, "ecl")
_RETURNS = ("economic_capital", "net_income", "economic_value_added")
_RATES = ("margin", "raroc", "raroc_std_error", "break_even_spread")
_CLEAR_OF_NOISE = 10


def changes(books: Books, after: State) -> pd.DataFrame:
    before = books.before

    def totals(tables: State) -> pd.Series:
        claims = with_derivatives(
            tables["exposure_risk"][list(_SUMS)], tables["derivative_exposures"]
        )
        sums = {name: total(claims[name]) for name in _SUMS} | {"ecl": total(tables["ecl"]["ecl"])}
        return pd.Series(sums | {"rwa": tables["capital_summary"]["rwa"].iloc[0]})

    rows = pd.DataFrame({"before": totals(before), "after": totals(after)})
    rows = rows.assign(change=rows["after"] - rows["before"], std_error=np.nan)
    halfway = cache(lambda: books.after(0.5))
    for measure in ("economic_capital", "es"):
        (old, old_error), (new, new_error) = (
            tail_figure(tables["portfolio_risk"], measure, books.before.settings)
            for tables in (before, after)
        )
        change, error = new - old, np.hypot(old_error, new_error)
        if abs(change) < _CLEAR_OF_NOISE * error and _only_loans_move(before, after):
            change, error = _at_the_margin(halfway(), measure, books)
        rows.loc[measure] = [old, old + change, change, error]
    return rows.rename_axis("measure").reset_index()


def _only_loans_move(before: State, after: State) -> bool:
    """Contributions are no slope for a new trade, nor for a loan whose hedge does not grow."""
    return all(before[n].equals(after[n]) for n in ("derivative_exposures", "bought_protection"))


def _at_the_margin(halfway: State, measure: str, books: Books) -> tuple[float, float]:
    """Two simulations differ by more than a small deal does. Euler's contributions are the slope
    of the figure in each loan's size, so take that slope with half of the deals done."""
    parts = of_the_basis(halfway["exposure_contributions"], books.before.settings)
    start, end = sizes(parts["exposure_id"], books.deals)
    step = (end - start) / ((start + end) / 2)
    # An obligor's exposures err together. Taking all to do so can only overstate the error.
    errors = (step * parts[f"{measure}_std_error"]).groupby(parts["obligor_id"]).sum()
    return total(step * parts[measure]), total(errors.abs())


def loans(deals: Deals, before: State, after: State) -> pd.DataFrame:
    """A new loan as it stands in the book after the deals, and a sold one as it stood before."""
    lent = _rows(after, deals.lent).assign(deal="lend")
    sold = _rows(before, deals.sold.index.to_series()).assign(deal="sell")
    amounts = [*_OF_A_LOAN, *_RETURNS]
    sold[amounts] = sold[amounts].mul(-deals.sold, axis="index")
    rows = pd.concat([lent, sold]).rename_axis("exposure_id").reset_index()
    return rows[["deal", *rows.columns.drop("deal")]]


def _rows(tables: State, ids: pd.Series) -> pd.DataFrame:
    risk, ecl, returns = (
        rows[is_among(rows["exposure_id"], ids)].set_index("exposure_id")
        for rows in (tables[name] for name in ("exposure_risk", "ecl", "risk_adjusted_returns"))
    )
    risk = risk.join(ecl[["ecl"]])[["obligor_id", "pd", "pd_source", *_OF_A_LOAN]]
    return risk.join(returns[[*_RETURNS, *_RATES]])


def limits(before: State, after: State) -> pd.DataFrame:
    """The groups whose exposure moves, or which cross a limit because capital does."""
    old, new = (tables["large_exposures"].set_index("group_id") for tables in (before, after))
    old = old.reindex(new.index)
    rows = new[["limit", "headroom", "breached"]].assign(
        before=old["exposure"].fillna(0),
        after=new["exposure"],
        was_breached=old["breached"].eq(True),
    )
    moves = ~np.isclose(rows["before"], rows["after"], rtol=1e-12, atol=0)
    rows = rows[moves | (rows["breached"] != rows["was_breached"])].reset_index()
    return rows[["group_id", "before", "after", "limit", "headroom", "was_breached", "breached"]]
