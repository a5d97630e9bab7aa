"""RAROC, economic value added and the break-even spread of each exposure."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...core.frames import Frames, rows_for
from ...core.settings import Settings
from ...models import returns
from ..book.claims import all_claims
from ..engine.stage import Inputs, fallbacks, stage
from ..portfolio.basis import allocated_capital, of_the_basis
from ..shared.market_curves import discount_curves

_TERMS = ["currency", "drawn", "undrawn", "ead", "maturity_years", "coupon", "amortisation"]


def _unless_yearly(settings: Settings) -> str | None:
    return None if settings.portfolio.horizon_years == 1 else "portfolio.horizon_years is not 1"


@stage(
    needs=("exposure_contributions", "portfolio_risk", "book"),
    uses=("discount_curves", "derivative_exposures"),
    writes=("risk_adjusted_returns", "fallbacks"),
    settings=("returns", "portfolio.models", "portfolio.confidence"),
    unless=_unless_yearly,
)
def risk_adjusted_returns(inputs: Inputs) -> Frames:
    """Set each exposure's income against its expected loss and its share of economic capital."""
    settings = inputs.settings.returns
    # A derivative takes its share of capital, but no feed says what it earns.
    terms = all_claims(inputs, "exposure_id", *_TERMS)
    terms = terms.fillna({"drawn": 0, "undrawn": 0, "amortisation": "bullet"})
    prices = inputs["book"][["exposure_id", "margin", "fee_rate"]]
    book = of_the_basis(inputs["exposure_contributions"], inputs.settings).reset_index(drop=True)
    book = allocated_capital(book, inputs["portfolio_risk"], inputs.settings)
    for rows in (terms, prices):
        book = book.join(rows_for(book["exposure_id"], rows, "exposure_id"))
    book = _with_margin(book, inputs).assign(
        fees=book["fee_rate"].fillna(0) * (book["drawn"] + book["undrawn"]),
        costs=settings.cost_rate * book["ead"],
    )

    def at(capital: pd.Series) -> pd.DataFrame:
        income = settings.capital_rate * capital
        other = book["fees"] + income - book["costs"]
        terms = book["drawn"], book["margin"], other, book["expected_loss"], capital
        drawn, margin, other, loss, held = (column.to_numpy(float) for column in terms)
        found = returns.risk_adjusted_returns(
            drawn, margin, other, loss, held, settings.hurdle_rate, settings.tax_rate
        )
        figures = pd.DataFrame(vars(found), book.index).assign(capital_income=income)
        return figures.rename(columns={"value_added": "economic_value_added"})

    capital = book["economic_capital"]
    figures, moved = at(capital), at(capital + book["economic_capital_std_error"])
    errors = (moved - figures)[["raroc", "economic_value_added", "break_even_spread"]].abs()
    rows = pd.concat([book, figures, errors.add_suffix("_std_error")], axis="columns")
    return {"risk_adjusted_returns": rows, "fallbacks": pd.concat(_notes(book, inputs.settings))}


def _with_margin(book: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    settings = inputs.settings.returns
    life = returns.average_life(
        book["maturity_years"].to_numpy(),
        book["amortisation"].to_numpy(str),
        book["coupon"].fillna(0).to_numpy(),
    )
    riskless, on_curve = (
        np.full(len(book), settings.riskless_rate, float),
        np.zeros(len(book), bool),
    )
    for currency, curve in discount_curves(inputs).items():
        rows = (book["currency"] == currency).to_numpy()
        riskless[rows], on_curve[rows] = np.expm1(curve.zero_rate(life[rows])), True
    funding = riskless + settings.funding_spread
    margin = book["margin"].fillna(book["coupon"] - funding)
    source = np.select([book["margin"].notna(), margin.notna()], ["exposure", "coupon"], "unknown")
    return book.assign(
        average_life_years=life,
        funding_rate=funding,
        on_curve=on_curve,
        margin=margin,
        margin_source=source,
    )


def _notes(book: pd.DataFrame, settings: Settings) -> Iterator[pd.DataFrame]:
    needs_rate = (book["margin_source"] != "exposure") & book["coupon"].notna() & ~book["on_curve"]
    ead = book["ead"][needs_rate].groupby(book["currency"]).sum()
    rate = settings.returns.riskless_rate
    what = "have no RAROC" if rate is None else f"are funded at {rate:g}"
    treatment = f"It has no yield curve, so its loans {what}. The effect is their EAD."
    yield fallbacks("returns.riskless_rate", ead.index, treatment, ead)
