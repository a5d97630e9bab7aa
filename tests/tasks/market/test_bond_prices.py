from datetime import date

import numpy as np
import pandas as pd
from pytest import approx

from lossbook.tasks.market.stages.bond_prices import bond_curves
from lossbook.tasks.market.stages.discounting import discounting
from support.stages import call

TODAY = np.datetime64("2024-03-28")
RATES = {"date": TODAY, "currency": ["USD", "EUR"], "tenor": 1, "rate": [0.05, 0.01]}


def bond(name, years, price, **terms):
    matures = TODAY + round(365 * years)
    plain = {"date": TODAY, "coupon": 0.045, "frequency": 1, "recovery": 0.4}
    return (
        plain
        | terms
        | {"obligor_id": name[0], "bond_id": name, "maturity_date": matures, "price": price}
    )


def run(bonds, rates=RATES, **more):
    curves = call(discounting, yield_curves=rates)["discount_curves"]
    return call(bond_curves, bond_prices=bonds, discount_curves=curves, **more)


def test_each_bond_is_matched_repriced_or_named():
    tables = run(
        [
            bond("A1", 10, 86.65),
            bond("A2", 11, 85),
            bond("A3", 1, 97, currency="EUR", coupon=0, recovery=0),
            bond("B1", 5, 150),
            bond("C1", 5, 90, currency="JPY"),
        ]
    )
    # Roncalli, example 22
    assert tables["hazard_curves"]["hazard"].item() == approx(0.02, abs=2e-5)
    fits = tables["bond_fits"].set_index("bond_id")
    assert fits["status"].tolist() == ["matched", "unused", "unused", "refused", "refused"]
    assert fits["problem"].dropna().tolist() == ["negative_hazard", "no_discount_curve"]
    assert fits.loc["A3", "repriced"] == approx(100 * np.exp(-0.03), abs=0.002)
    assert set(tables["fallbacks"]["subject"]) == {"B", "JPY"}


def test_with_no_yield_curve_no_rate_is_guessed():
    tables = call(bond_curves, bond_prices=[bond("A1", 10, 86.65)])
    assert set(tables) == {"bond_fits", "fallbacks"}


def test_most_issuers_of_a_bond_fund_get_a_curve_that_prices_their_other_bonds(public_data):
    day = "2025-12-17"
    par = pd.read_csv(public_data / "market/daily-treasury-rates-2025.csv", index_col=0).loc[day]
    tenors = [float(name.split()[0]) / (12 if "Mo" in name else 1) for name in par.index]
    rates = {"date": day, "currency": "USD", "tenor": tenors, "rate": par / 100, "kind": "par"}
    held = pd.read_csv(public_data / "portfolios/LQD_holdings.csv")
    held = held[held["Asset Class"] == "Fixed Income"]
    bonds = {
        "date": day,
        "bond_id": held["ISIN"],
        "obligor_id": held["Name"],
        "maturity_date": pd.to_datetime(held["Maturity"]),
        "coupon": held["Coupon (%)"].astype(float) / 100,
        "price": held["Price"].astype(float),
    }
    tables = run(bonds, rates, as_of=date.fromisoformat(day))
    miss = tables["bond_fits"].eval("abs(repriced - price)").groupby(tables["bond_fits"]["status"])
    assert tables["hazard_curves"]["subject"].nunique() > 0.95 * held["Name"].nunique()
    assert miss.max()["matched"] < 1e-8
    assert miss.median()["unused"] < 0.5
