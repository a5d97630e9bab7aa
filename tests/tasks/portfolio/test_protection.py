"""Expected values are worked by hand from the rules in docs/methods/protection.md."""

from datetime import date

import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from lossbook.core.frames import to_arrow
from lossbook.core.settings import Settings
from lossbook.core.tables import all_tables
from lossbook.tasks.portfolio.stages.protection import bought_protection
from lossbook.tasks.portfolio.stages.risk import creditrisk_plus, simulation_default, vasicek
from lossbook.tasks.quality.results import check_results
from lossbook.tasks.stress.stages.reverse_stress import reverse_stress
from support.books import as_published, book_tables, with_derivatives
from support.portfolio_tables import figure, notes
from support.stages import call, table

TODAY = pd.Timestamp("2024-03-28")
SELLERS = ["bank", "dealer", "parent", "failed"]
OBLIGORS = pd.DataFrame(
    [
        ("firm", 0.02, "family", 100, 0.5, 5),
        ("junior", 0.03, None, 100, 0.75, 5),
        ("short", 0.03, None, 100, 0.5, 0.25),
        ("pool", 0.03, None, 100, 0.5, 5),
        ("bust", 1, None, 100, 0.5, 5),
        ("bank", 0.01, None, 0, 0.5, 5),
        ("dealer", 0.002, None, 10, 0.5, 5),
        ("parent", 0.002, "family", 10, 0.5, 5),
        ("failed", 1, None, 10, 0.5, 5),
    ],
    columns=["obligor_id", "pd", "group_id", "ead", "lgd", "maturity_years"],
).assign(defaulted=pd.col("pd") == 1, sector=pd.col("obligor_id"))
BOOK = with_derivatives(book_tables(OBLIGORS), [f"loan of {seller}" for seller in SELLERS])
SETTINGS = {
    "portfolio": {"pools": ["pool"], "scenarios": 8000, "factor_correlation": 1},
    "stress": {"reverse": {"losses": [30, 130]}},
}
CDS = {
    "as_of": TODAY,
    "netting_set_id": "bank",
    "product": "cds",
    "direction": "buy",
    "notional": 60.0,
    "reference_id": "firm",
    "maturity_date": TODAY + pd.Timedelta(days=900),
}
IN_HALF_A_YEAR = TODAY + pd.Timedelta(days=180)
BASKET = {"reference_id": None, "basket_id": "index"}


def protection(*trades):
    sellers = [*SELLERS, "stranger"]
    return call(
        bought_protection,
        settings=SETTINGS,
        trades=[CDS | {"trade_id": f"T{n}"} | trade for n, trade in enumerate(trades)],
        netting_sets={"netting_set_id": sellers, "obligor_id": sellers},
        baskets={"basket_id": "index", "obligor_id": ["firm", "other"], "weight": [3, 1]},
        fx_rates={"date": [TODAY], "currency": "EUR", "rate": 1.25},
        **BOOK,
    )


@pytest.mark.parametrize(
    ("trade", "status", "recognised"),
    [
        ({}, "recognised", 30),
        ({"currency": "EUR"}, "recognised", 37.5),
        ({"reference_id": "junior"}, "recognised", 36),
        ({"reference_id": "short", "maturity_date": IN_HALF_A_YEAR}, "recognised", 30),
        ({"notional": 500.0}, "capped", 50),
        ({"maturity_date": IN_HALF_A_YEAR}, "ends_early", 0),
        ({"start_date": IN_HALF_A_YEAR}, "not_begun", 0),
        ({"reference_id": "other"}, "no_exposure", 0),
        ({"reference_id": "bust"}, "name_in_default", 0),
        ({"reference_id": "pool"}, "pooled", 0),
        ({"netting_set_id": "failed"}, "seller_in_default", 0),
        ({"netting_set_id": "stranger"}, "seller_not_in_book", 0),
        ({"netting_set_id": "parent"}, "same_group", 0),
        ({"netting_set_id": "dealer", "reference_id": "dealer"}, "same_group", 0),
        (BASKET | {"product": "tranche"}, "not_single_name", 0),
        (BASKET | {"product": "kth_to_default"}, "not_single_name", 0),
    ],
)
def test_what_is_recognised_and_why_not(trade, status, recognised):
    tables = protection(trade, {"direction": "sell"})
    rows = tables["bought_protection"]
    assert rows[["status", "recognised"]].to_numpy().tolist() == [[status, recognised]]
    assert status == "recognised" or list(notes(tables, "recognise_protection")) == [status]


def test_sellers_share_the_cap_pro_rata_and_an_index_counts_by_weight():
    index = BASKET | {"product": "index_cds", "notional": 200.0, "netting_set_id": "dealer"}
    tables = protection({"notional": 50.0}, index, {"netting_set_id": "failed"})
    assert tables["bought_protection"]["recognised"].tolist() == approx([12.5, 0, 37.5, 0])
    expected = {"capped": 50, "no_exposure": 50, "seller_in_default": 60}
    assert notes(tables, "recognise_protection") == approx(expected)


def test_a_setting_turns_it_off():
    off = Settings.model_validate({"portfolio": {"recognise_protection": False}})
    assert "recognise_protection" in bought_protection.unless(off)


def hedged_run(stage):
    rows = protection({})["bought_protection"]
    return {"bought_protection": rows} | call(
        stage, settings=SETTINGS, bought_protection=rows, **BOOK
    )


def refusals(tables):
    frames = {name: table(name, rows) for name, rows in (as_published(BOOK) | tables).items()}
    written = {name: to_arrow(rows, all_tables()[name].columns) for name, rows in frames.items()}
    return {found.check_name for found in check_results(written, date.min, {}) if found.refuses}


@pytest.mark.parametrize("stage", [vasicek, simulation_default, creditrisk_plus])
def test_each_model_counts_the_hedge_and_reconciles(stage):
    # SciPy's bivariate normal; CreditRisk+ takes the lower PD.
    joint = stats.multivariate_normal(cov=[[1, 0.2], [0.2, 1]]).cdf(stats.norm.ppf([0.02, 0.01]))
    paid = 30 * (0.02 - (0.01 if stage is creditrisk_plus else joint))
    tables = hedged_run(stage)
    assert figure(tables, "expected_loss") == approx(1 + 2.25 + 1.5 + 1.5 + 0.02 - paid)
    if stage is not vasicek:
        firm = tables["segment_risk"].query("member == 'firm' and measure == 'expected_loss'")
        assert firm[["standalone", "contribution"]].to_numpy() == approx(1 - paid)
    assert "expected_loss_adds_up" not in refusals(tables)


def test_protection_that_pays_too_much_or_is_left_out_of_the_loss_is_refused():
    tables = hedged_run(vasicek)
    assert "no_gain_from_default" not in refusals(tables)
    tables["bought_protection"] = tables["bought_protection"].assign(recognised=70.0)
    assert {"no_gain_from_default", "expected_loss_adds_up"} <= refusals(tables)


def test_reverse_stress_counts_what_the_seller_is_likely_to_pay():
    tables = hedged_run(reverse_stress)
    rows = tables["reverse_stress_exposures"].query("loss == 30").set_index("obligor_id")
    assert rows["stressed_loss"].sum() == approx(30)
    assert rows["stressed_lgd"]["firm"] == approx(0.2 + 0.3 * rows["stressed_pd"]["bank"])
    # Without the hedge, junior and firm's family would lose 130.
    assert tables["reverse_stress"]["fewest_defaults"].tolist() == [1, 3]
