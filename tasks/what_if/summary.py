"""The text that `what-if` prints."""

from collections.abc import Iterator

import pandas as pd

from ...core.frames import total
from ...core.settings import Settings, capital_basis
from ..run.summary_text import Grid, Summary, money, percent

_MOST_ROWS = 20
_MEASURES = {
    "ead": "EAD",
    "expected_loss": "Expected loss",
    "ecl": "Provisions, without overlays",
    "sa_rwa": "Standardised RWA, without overlays",
    "irb_rwa": "IRB RWA",
    "rwa": "All RWA, after the output floor",
    "economic_capital": "Economic capital",
    "es": "Expected shortfall",
}


def summarise(
    title: str, changes: pd.DataFrame, loans: pd.DataFrame, limits: pd.DataFrame, settings: Settings
) -> Summary:
    figures = changes.set_index("measure").loc[list(_MEASURES)].map(money).rename(_MEASURES)
    headings = f"Book, in {settings.base_currency}", "Before", "After", "Change", "Std. error"
    grids = [_grid(headings, figures), _loans(loans), *([_limits(limits)] if len(limits) else [])]
    notes = [*_verdicts(loans, limits, settings), *_of_a_lumpy_book(changes)]
    return Summary(title, grids, {"Nothing is published.": notes})


def _of_a_lumpy_book(changes: pd.DataFrame) -> Iterator[str]:
    change = changes.set_index("measure")["change"]
    capital, tail = change["economic_capital"], change["es"] - change["expected_loss"]
    if tail and not 1 / 3 < capital / tail < 3:
        yield (
            "Economic capital and expected shortfall disagree. Where a few large names make the "
            "tail, VaR moves in steps and can miss a deal: go by expected shortfall."
        )


def _grid(headings: tuple[str, ...], texts: pd.DataFrame) -> Grid:
    rows = [tuple(map(str, row)) for row in texts.head(_MOST_ROWS).itertuples()]
    more = len(texts) - len(rows)
    return [headings, *rows, *([(f"and {more:,} more", *[""] * texts.shape[1])] if more else [])]


def _loans(loans: pd.DataFrame) -> Grid:
    rows = loans.set_index(loans["deal"] + " " + loans["exposure_id"])
    amounts, rates = ["ead", "economic_capital"], ["raroc", "margin", "break_even_spread"]
    texts = pd.concat(
        [
            rows["obligor_id"],
            rows[["pd"]].map(percent),
            rows[amounts].map(money),
            rows[rates].map(percent),
        ],
        axis="columns",
    )
    return _grid(
        ("Deal", "Obligor", "PD", "EAD", "Capital", "RAROC", "Margin", "Break-even"), texts
    )


def _limits(limits: pd.DataFrame) -> Grid:
    rows = limits.sort_values("headroom", kind="stable").set_index("group_id")
    texts = rows[["before", "after", "limit", "headroom"]].map(money)
    return _grid(("Group", "Before", "After", "Limit", "Headroom"), texts)


def _verdicts(loans: pd.DataFrame, limits: pd.DataFrame, settings: Settings) -> Iterator[str]:
    for deal, what in (("lend", "The new loans earn"), ("sell", "What is sold earned")):
        rows = loans[(loans["deal"] == deal) & loans["economic_capital"].notna()]
        capital = total(rows["economic_capital"])
        if rows["net_income"].isna().any():
            yield f"{what} an unknown RAROC: give each a margin, or a coupon and a yield curve."
        elif capital and (capital > 0) == (deal == "lend"):
            raroc, hurdle = total(rows["net_income"]) / capital, settings.returns.hurdle_rate
            yield f"{what} a RAROC of {raroc:.1%}, against a hurdle of {hurdle:.1%}."
    groups, borrowers = limits["group_id"], loans["obligor_id"][loans["deal"] == "lend"]
    for what, names in (
        ("Over the limit after these deals", groups[limits["breached"]]),
        ("Back within the limit", groups[limits["was_breached"] & ~limits["breached"]]),
        ("Taking the fallback PD", borrowers[loans["pd_source"] == "fallback"]),
        ("Already in default", borrowers[loans["pd"] == 1]),
    ):
        if len(names):
            yield f"{what}: {', '.join(names.unique())}."
    model, level = capital_basis(settings)
    yield f"Economic capital is that of {model} at {100 * level:g}%."
