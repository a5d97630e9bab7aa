"""The suites of ratings and default counts, on a whole run."""

from lossbook.flows import report
from support.pages import Page
from support.projects import project, run

COUNTS = """date,segment,obligors,defaults,pd
2022-12-31,cards,1000,10,0.01
2023-12-31,cards,1000,200,0.01
2023-12-31,cars,10,11,0.01
2023-12-31,homes,100,1,2
2023-06-30,boats,100,1,0.01
2023-12-31,boats,100,1,0.01
"""
YEARS = range(2016, 2024)
# Sixty names in B. One defaults, and nine are cut in each year that has the most jobs.
RATINGS = "obligor_id,date,rating\n0,2019-02-01,D\n" + "".join(
    [f"{name},2014-01-01,B\n" for name in range(60)]
    + [f"{10 * n + k},{year}-02-01,CCC\n" for n, year in enumerate(YEARS[::2], 1) for k in range(9)]
)
MACRO = "date,variable,value\n" + "".join(f"{y}-12-31,jobs,{1 - y % 2}\n" for y in YEARS)
SETTINGS = """
portfolio.models = ["vasicek"]
quality.max_rejected_share = 0.9
ratings.history_years = 9
cycle.variables.jobs.in_downturn = "low"
"""


def test_bad_counts_are_rejected_and_doubtful_calibrations_draw_warnings(tmp_path):
    result = run(project(tmp_path, SETTINGS, default_counts=COUNTS, ratings=RATINGS, macro=MACRO))
    assert result.published
    assert sorted(result.table("rejected_rows").line) == [4, 5, 6, 7]
    assert set(result.table("checks").query("not passed").check_name) == {
        "defaults_within_obligors",
        "pd_in_range",
        "one_row_a_year",
        "enough_defaults",
        "latest_pds_hold",
        "loss_model_holds",
        "signs_as_expected",
        "cycle.minimum_years",
        "ratings.lapse_years",
    }
    cause = "the cycle's index: It rests on 9 years, and cycle.minimum_years is 10"
    assert cause in " ".join(Page(report(tmp_path)).findings)
    assert cause in result.summary()


def test_a_book_that_rests_on_the_fallback_pd_draws_one_warning(tmp_path):
    result = run(project(tmp_path, obligors="obligor_id,pd\nA,0.01\nB,\nC,\n"))
    (message,) = result.table("checks").query("not passed and subject != 'vasicek'").message
    assert result.published and "66.7% of the obligors take the fallback PD of 0.05" in message
