import numpy as np
import pandas as pd
import pytest
from pytest import approx

from lossbook.tasks.market.stages.proxies import proxy_curves
from lossbook.tasks.market.stages.spreads import spread_curves
from lossbook.tasks.portfolio.stages.risk import simulation_default, simulation_migration
from lossbook.tasks.ratings.stages.transitions import transitions
from support.books import book_tables, with_derivatives
from support.portfolio_tables import figure, notes, varied_book
from support.stages import call

SCALE = ["A", "B", "C", "D"]
MATRIX = np.array([[0.9, 0.08, 0.019, 0.001], [0.05, 0.85, 0.08, 0.02], [0.01, 0.09, 0.7, 0.2]])
RATINGS = {"scale": SCALE, "estimator": "supplied"}
CELLS = {
    "from_rating": np.repeat(SCALE[:3], 4),
    "to_rating": SCALE * 3,
    "probability": MATRIX.ravel(),
}
CHAIN = call(transitions, settings={"ratings": RATINGS}, transition_matrix=CELLS)
FLAT = {
    "currency": ["USD"],
    "tenor_years": 1,
    "zero_rate": 0.03,
    "forward_rate": 0.03,
    "discount_factor": 1,
}


def run(book, spreads=None, **settings):
    tables = {**CHAIN, **book, "discount_curves": FLAT}
    if spreads:
        quotes = {"date": pd.Timestamp("2024-03-28"), "tenor": 5.0, "kind": "bond", "recovery": 0.0}
        quotes |= {"rating": list(spreads), "spread_bp": list(spreads.values())}
        curves = call(spread_curves, settings={"ratings": RATINGS}, spreads=quotes)
        proxies = call(proxy_curves, settings={"ratings": RATINGS}, **curves)
        tables["proxy_curves"] = proxies["proxy_curves"]
    return call(
        simulation_migration, settings={"ratings": RATINGS, "portfolio": settings}, **tables
    )


def loan(**terms):
    standard = {
        "obligor_id": ["a"],
        "rating": "B",
        "pd": 0.02,
        "maturity_years": 2.0,
        "coupon": 0.06,
    }
    return book_tables(standard | terms)


def test_one_loan_is_valued_on_each_ratings_curve_and_has_the_risk_of_those_values():
    spreads = {"A": 100, "B": 300, "C": 900}
    tables = run(loan(lgd=1.0), spreads, confidence=[0.95])
    values = np.append(6 + 106 * np.exp(-0.03 - np.array([0.01, 0.03, 0.09])), 0)
    losses = values[1] - values
    assert tables["migration_values"]["value"].tolist() == approx(values)
    assert tables["migration_values"]["probability"].tolist() == approx(MATRIX[1])
    assert figure(tables, "expected_loss") == approx(MATRIX[1] @ losses)
    assert figure(tables, "var", 0.95) == approx(losses[2])
    assert figure(tables, "es", 0.95) == approx(0.4 * losses[3] + 0.6 * losses[2], rel=0.005)
    assert notes(tables, "pricing_curves") == {}


def test_with_no_spreads_historical_pds_price_and_that_is_published():
    tables = run(loan(lgd=1.0))
    values = 6 + 106 * np.exp(-0.03) * (1 - MATRIX[:, -1])
    assert tables["migration_values"]["value"].tolist() == approx([*values, 0])
    assert list(notes(tables, "pricing_curves")) == ["every rating"]
    chosen = run(loan(lgd=1.0), {"A": 100}, pricing_curves="historical_pds")
    assert chosen["migration_values"].equals(tables["migration_values"])
    assert list(notes(run(loan(), {"A": 100}), "pricing_curves")) == ["B", "C"]


def test_an_unrated_obligor_keeps_its_pd_and_moves_like_the_nearest_grade():
    tables = run(loan(rating=None, pd=0.08))
    rows = tables["migration_values"]
    assert set(rows["from_rating"]) == {"C"}
    assert rows["probability"].tolist() == approx([*(MATRIX[2, :3] * 0.92 / 0.8), 0.08])
    assert notes(tables, "models") == {"obligors with no rating": 100}


def test_a_half_year_horizon_takes_the_root_of_the_matrix():
    book = loan(obligor_id=SCALE[:3], rating=SCALE[:3], pd=MATRIX[:, -1], pd_source="rating")
    half = run(book, horizon_years=0.5)["migration_values"]["probability"].to_numpy().reshape(3, 4)
    half = np.vstack([half, [0, 0, 0, 1]])
    assert (half @ half)[:3] == approx(MATRIX, abs=0.002)


def test_a_default_recovers_a_share_of_ead_or_of_value_and_is_never_a_gain():
    near_par, deep = loan(lgd=0.4), loan(lgd=0.1, coupon=0.0, maturity_years=30.0)
    assert run(near_par)["migration_values"]["value"].iloc[-1] == approx(60)
    of_value = run(near_par, recovery_of="value")["migration_values"]["value"]
    assert of_value.iloc[-1] == approx(0.6 * of_value.iloc[1])
    tables = run(deep)
    values = tables["migration_values"]["value"]
    assert values.iloc[-1] == values.iloc[:-1].min() < 90
    assert notes(tables, "recovery_of") == {"exposures far below par": 100}


@pytest.mark.parametrize(
    "terms", [{"exposure_class": "retail_other"}, {"maturity_years": 0.5, "coupon": None}]
)
def test_retail_and_loans_due_by_the_horizon_can_only_default(terms):
    book = loan(**terms)
    assert figure(run(book), "expected_loss") == approx(1)
    assert figure(run(book), "var", 0.99) == approx(50)


def test_migration_adds_risk_and_its_parts_add_up():
    book = varied_book()
    tables = run(book, lgd_volatility=0.2, periods=2)
    es = figure(tables, "es", 0.999)
    assert es > 1.1 * figure(call(simulation_default, **book), "es", 0.999)
    assert tables["exposure_contributions"].query("confidence == 0.999")["es"].sum() == approx(es)
    values = tables["migration_values"]
    assert values["probability"] @ values["loss"] == approx(figure(tables, "expected_loss"))


def test_a_derivative_loses_only_on_default():
    book = loan(obligor_id=["a", "b"], ead=[100.0, 30.0])
    tables = run(with_derivatives(book, ["loan of b"]), scenarios=8000)
    parts = tables["exposure_contributions"].groupby("exposure_id")["expected_loss"].first()
    assert parts["loan of b"] == approx(0.02 * 0.5 * 30)
    assert set(tables["migration_values"]["exposure_id"]) == {"loan of a"}
    assert notes(tables, "models") == {"derivative exposures": 30}


def test_protection_pays_no_more_than_the_loss_of_value_on_default():
    book = loan(obligor_id=["a", "b"], pd=[0.02, 0], ead=[100.0, 0], coupon=0.0)
    hedge = {"trade_id": ["T"], "obligor_id": "a", "seller_id": "b", "product": "cds"}
    hedge |= {"notional": 100.0, "status": "recognised", "recognised": 50.0}
    tables = run(book | {"bought_protection": hedge}, scenarios=8000)
    values = tables["migration_values"].query("exposure_id == 'loan of a'").set_index("to_rating")
    assert values["loss"]["D"] < 50
    assert notes(tables, "recognise_protection") == approx({"hedged obligors": values["loss"]["D"]})
    assert figure(tables, "expected_loss") == approx(values["probability"][:3] @ values["loss"][:3])
