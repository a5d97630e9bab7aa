"""The real run. Counts and totals were taken from the statements themselves, by other means."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from lossbook.flows import explain, reproduce
from support.reader import follow_example

DATES = ("2020-11-30", "2022-05-31")
NEVER_RATED = {
    "Antigua and Barbuda",
    "Iran, Islamic Republic of",
    "Kosovo",
    "St. Lucia",
    "Timor-Leste",
}

pytestmark = pytest.mark.xdist_group("world_bank")


@pytest.fixture(scope="module")
def followed(tmp_path_factory, public_data):
    return follow_example("world_bank", tmp_path_factory.mktemp("clone"), public_data)


@pytest.fixture(scope="module")
def results(followed):
    return {str(result.as_of): result for result in followed[1]}


@pytest.mark.parametrize(
    ("day", "loans", "owed"),
    [(DATES[0], 1813, 212_979_082_608.98), (DATES[1], 1866, 229_827_295_677.55)],
)
def test_every_live_loan_reaches_the_result_to_the_cent(results, public_data, day, loans, owed):
    risk = results[day].table("exposure_risk")
    assert ((risk.drawn > 0).sum(), risk.drawn.sum()) == (loans, approx(owed, abs=0.005))
    file = public_data / f"portfolios/ibrd_statement_of_loans_{day}.csv"
    statement = pd.read_csv(file, thousands=",").rename(columns=str.strip)
    # The statement's own identity. What the feed leaves out as dust comes to under 100 dollars.
    at_todays_rates = statement["Due to IBRD"] + statement["Exchange Adjustment"]
    assert risk.drawn.sum() == approx(at_todays_rates.sum(), abs=100)
    live = statement[(at_todays_rates > 500) | (statement["Undisbursed Amount"] > 500)]
    assert sorted(risk.exposure_id) == sorted(live["Loan Number"])


@pytest.mark.parametrize(
    ("day", "unrated", "in_default"),
    [(DATES[0], set(), set()), (DATES[1], {"Russian Federation"}, {"Sri Lanka"})],
)
def test_unrated_and_defaulted_countries_get_their_treatment(results, day, unrated, in_default):
    risk, pds = results[day].table("exposure_risk"), results[day].table("grade_pds")
    fallen_back, defaulted = risk[risk.pd_source == "fallback"], risk[risk.defaulted]
    assert set(fallen_back.country) == NEVER_RATED | unrated
    assert fallen_back.pd.to_numpy() == approx(pds.query("rating == 'CCC'").pd.item())
    assert set(defaulted.country) == {"Lebanon", "Suriname", "Grenada", "Zimbabwe"} | in_default
    portfolio = results[day].table("portfolio_risk").query("measure == 'expected_loss'")
    performing = risk.expected_loss.sum() - defaulted.expected_loss.sum()
    assert portfolio.value.to_numpy() == approx(performing, rel=1e-9)


@pytest.mark.parametrize(
    ("day", "longest", "late"),
    [
        (DATES[0], 7047, {"Gabon": 15}),
        (DATES[1], 7594, {"North Macedonia": 16, "Russian Federation": 16}),
    ],
)
def test_years_of_arrears_are_a_default_and_a_fortnight_is_not(results, day, longest, late):
    countries = results[day].table("exposure_risk").set_index("exposure_id").country
    loans = results[day].table("ecl").join(countries, on="exposure_id")
    overdue = loans[loans.days_past_due > 0].groupby("country")
    assert overdue.days_past_due.max().to_dict() == late | {"Zimbabwe": longest}
    assert set(loans.stage[loans.country == "Zimbabwe"]) == {3}
    assert loans.stage[loans.country.isin(late)].max() < 3


def test_grades_that_saw_no_default_are_not_riskless(results):
    pds = results[DATES[1]].table("grade_pds").sort_values("rank")
    assert list(pds.defaults[:4]) == [0] * 4
    assert pds.pd.is_monotonic_increasing and pds.pd.min() > 0.001


def test_grades_are_about_as_stable_as_in_sps_table(results):
    cells = results[DATES[1]].table("transition_matrices")
    stays = cells.query("horizon_years == 1 and not adjusted and from_rating == to_rating")
    stays = stays.pivot(index="from_rating", columns="estimator", values="probability").drop("CCC")
    assert stays.duration.to_numpy() == approx(stays.supplied.to_numpy(), abs=0.015)


def test_so_few_names_lose_more_in_the_tail_than_an_infinitely_granular_book(results):
    var = results[DATES[0]].table("portfolio_risk").query("measure == 'var' and confidence > 0.99")
    var = var.set_index("model")
    assert var.value["simulation_default"] > var.value["vasicek"]
    assert var.std_error["simulation_default"] < 0.01 * var.value["simulation_default"]


def test_the_feds_scenarios_are_seen_only_once_issued(results):
    early = results[DATES[0]].table("stages").set_index("stage")
    assert early.status["stress_paths"] == "skipped"
    losses = results[DATES[1]].table("stress_results").query("measure == 'credit_loss'")
    losses = losses.pivot(index="period", columns="scenario", values="value")
    assert list(losses.index) == list(range(1, 12))
    assert (losses["Supervisory Severely Adverse"] > losses["Supervisory Baseline"]).all()


def test_a_quarters_factor_is_the_regression_on_the_feds_own_figures(results, public_data):
    file = public_data / "published/2022-table_3a_supervisory_severely_adverse_domestic.csv"
    scenario, fit = pd.read_csv(file, index_col="Date"), results[DATES[1]].table("cycle_parameters")
    slopes = fit.query("parameter == 'coefficient'").set_index("variable").value
    # June to August has 30 days of the second quarter, and 62 of the third.
    level = np.average(scenario.loc[["2022 Q2", "2022 Q3"], slopes.index], 0, [30, 62])
    rows = results[DATES[1]].table("stress_results").query("measure == 'factor' and period == 1")
    expected = fit.query("parameter == 'intercept'").value.item() + level @ slopes
    assert rows.value.min() == approx(expected)
    # The README says that the link is weak.
    assert fit.query("parameter == 'r_squared'").value.item() < 0.3


def test_the_first_date_is_reproduced_from_the_warehouse(followed):
    assert reproduce(followed[0], DATES[0]).identical


def test_migration_is_the_old_books_loss_at_the_new_ratings(followed, results):
    # By hand from the two runs' own tables: the loans that stayed, at the first date's grade PDs.
    old, new = (results[day].table("exposure_risk").set_index("exposure_id") for day in DATES)
    kept = new[new.index.isin(old.index)]
    pds = results[DATES[0]].table("grade_pds").set_index("rating").pd
    moved = kept.rating.map(pds).fillna(pds["CCC"]).mask(kept.defaulted, 1) - old.pd[kept.index]
    parts = explain(followed[0], *DATES).parts.query("measure == 'expected_loss'")
    found, loss = parts.set_index("part").change, moved * kept.lgd * kept.ead
    fell = kept.defaulted & ~old.defaulted[kept.index]
    assert found["default"] == approx(loss[fell].sum(), rel=1e-9) and fell.any()
    assert found["migration"] == approx(loss[~fell].sum(), rel=1e-9)
