"""Pages of small books. With an LGD of 50%, expected values are worked by hand."""

import logging
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from lossbook.core.project import load_project
from lossbook.flows.pages import leave_missing_pages, leave_page, page_name, report
from support.pages import Page, shows
from support.projects import (
    MONDAY,
    QUICK,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    exposures,
    project,
    query,
    run,
    warehouse,
)

pytestmark = pytest.mark.xdist_group("pages")

# A's PD is 1%, B's 2% and C's 0.5%.
LOANS = f"""as_of,exposure_id,obligor_id,drawn,lgd
{MONDAY},L1,A,1000,0.5
{MONDAY},L2,B,2000,0.5
{TUESDAY},L2,B,2400,0.5
{TUESDAY},L3,C,800,0.5
{WEDNESDAY},L2,B,2400,0.5
{WEDNESDAY},L3,C,800,0.5
{THURSDAY},L2,B,lots,0.5
{THURSDAY},L3,C,800,0.5
"""
UNEXPLAINED = f"{QUICK}report.explain_up_to = 1\n"
FUNDS = f"as_of,cet1\n{MONDAY},100\n"


@pytest.fixture(scope="module")
def week(tmp_path_factory):
    folder = project(tmp_path_factory.mktemp("week"), UNEXPLAINED, exposures=LOANS, own_funds=FUNDS)
    for day in (MONDAY, TUESDAY, WEDNESDAY, THURSDAY):
        run(folder, day, catalog=day == THURSDAY)
    return folder


@pytest.fixture
def copy(week, tmp_path):
    """To change at will. It keeps its place, since a moved warehouse builds its catalog anew."""
    kept = shutil.copytree(week, tmp_path / "kept")
    shutil.rmtree(week / "reports", ignore_errors=True)
    yield week
    shutil.rmtree(week)
    shutil.copytree(kept, week)


def changes(page, caption):
    return {label: cells[0] for label, cells in page.table(caption).items()}


def test_without_an_explanation_the_change_is_rolled_forward(week):
    page = Page(report(week, TUESDAY))
    assert page.tiles["Expected loss"]["change"] == "▲ 1.00 (4.00%)"
    assert changes(page, "Expected loss: +1.00") == {
        "11 Mar 2024": "25.00",
        "Repaid": "−5.00",
        "Existing business": "+4.00",
        "New business": "+2.00",
        "12 Mar 2024": "26.00",
    }
    [(rwa, provision)] = query(
        week,
        "SELECT irb_rwa, ecl FROM published.exposure_risk JOIN published.ecl "
        f"USING (as_of, exposure_id) WHERE as_of = '{TUESDAY}' AND exposure_id = 'L3'",
    )
    assert shows(changes(page, "RWA:")["New business"], rwa)
    assert shows(changes(page, "Provisions:")["New business"], provision)
    monday, tuesday, *_ = warehouse(week).ledger().runs
    assert f"lossbook explain {monday.id} {tuesday.id}" in page.text
    assert warehouse(week).ledger().explanations == {}


def test_a_small_book_is_explained_once_and_by_cause(copy):
    (copy / "lossbook.toml").write_text(QUICK)
    page = Page(report(copy, TUESDAY))
    assert [*changes(page, "Expected loss: +1.00").items()][1:-1] == [
        ("Repaid", "−5.00"),
        ("Changed balances", "+4.00"),
        ("New business", "+2.00"),
    ]
    assert page.table("Expected loss: who moved most")["A"] == ["5.00", "0", "−5.00", "Repaid"]
    assert page.table("Economic capital: who moved most").keys() == {"A", "B", "C"}
    entries = warehouse(copy).ledger().sequence
    report(copy, TUESDAY)
    assert warehouse(copy).ledger().sequence == entries


def test_a_backfills_pages_stop_at_their_dates_and_explain_nothing(copy):
    (copy / "lossbook.toml").write_text(QUICK)
    store = warehouse(copy)
    ids = [found.id for found in store.ledger().runs]
    leave_missing_pages(load_project(copy), store, ids)
    paths = sorted((copy / "reports").iterdir())
    assert [path.name for path in paths] == [
        *(f"{day}_default_v1.html" for day in (MONDAY, TUESDAY, WEDNESDAY)),
        f"{THURSDAY}_default_refused_{ids[-1]}.html",
    ]
    monday, tuesday, wednesday, _ = map(Page, paths)
    assert "change" not in monday.tiles["Provisions"]
    assert "Trends" not in tuesday.sections
    assert wednesday.points("Exposure at default") == ["0.0,100.0", "50.0,0.0", "100.0,0.0"]
    assert wednesday.tiles["Exposure at default"]["change"] == "No change"
    assert store.ledger().explanations == {}
    short, breach, *_ = monday.findings
    assert short.startswith("Shortfall") and "2 limits breached, 2 regulatory. B has" in breach


def test_the_latest_run_was_refused_and_its_page_says_why(week, lossbook, tmp_path):
    done = lossbook("-C", week, "report", "--output", tmp_path / "why.html")
    assert (done.returncode, done.stdout) == (0, f"{tmp_path / 'why.html'}\n")
    page = Page(tmp_path / "why.html")
    assert page.tiles == {} and "50.00% of the rows are rejected" in page.text
    assert "The figures that stand are those of 13 March 2024, version 1." in page.text
    line, loan, _, why = page.table("Rejected rows")["exposures.csv"]
    assert (line, loan, why.startswith('drawn is "lots"')) == ("8", "L2", True)


def test_a_failed_run_has_a_page(copy, monkeypatch):
    monkeypatch.setattr("lossbook.flows.steps.Attempt.select", lambda _: 1 / 0)
    run(copy, MONDAY)
    page = Page(report(copy, MONDAY))
    assert "This run failed" in page.text and "ZeroDivisionError" in page.text


def test_a_page_that_cannot_be_written_or_explained_is_a_warning(copy, lossbook, monkeypatch):
    (copy / "lossbook.toml").write_text(QUICK)
    (copy / "reports").write_text("a file")
    monkeypatch.setattr("lossbook.flows.explanation.explain_runs", lambda *_: 1 / 0)
    warned, store = [], warehouse(copy)
    monkeypatch.setattr(
        logging.getLogger("lossbook"), "warning", lambda t, *a: warned.append(t % a)
    )
    leave_page(load_project(copy), store, store.ledger().find_run(TUESDAY, "default"))
    unexplained, unwritten = warned
    assert "ZeroDivisionError" in unexplained and "cannot be written" in unwritten
    done = lossbook("-C", copy, "report")
    assert (done.returncode, "report.folder or --output" in done.stderr) == (1, True)


def test_the_warehouse_alone_is_enough_and_nothing_heavy_is_imported(copy):
    shutil.rmtree(copy / "data")
    (copy / "lossbook.toml").unlink()
    script = """
import sys
from lossbook.cli.main import app
app(["-C", *sys.argv[1:]], standalone_mode=False)
print(*{"prefect", "great_expectations", "numba"} & set(sys.modules), end="")
"""
    command = [sys.executable, "-c", script, copy, "report", TUESDAY]
    [printed] = subprocess.check_output(command, text=True).splitlines()
    assert Page(Path(printed)).tiles["Exposure at default"]["figure"] == "3,200"


def test_one_loan_has_a_page_even_if_it_is_repaid_or_in_default(tmp_path):
    days = {MONDAY: ("A", 1000), TUESDAY: ("A", 0), WEDNESDAY: ("D", 1000)}
    loans = "".join(f"{day},L1,{who},{owed}\n" for day, (who, owed) in days.items())
    files = {
        "exposures": f"as_of,exposure_id,obligor_id,drawn\n{loans}",
        "obligors": "obligor_id,pd\nA,0.02\nD,1\n",
    }
    project(tmp_path, "portfolio.models = ['vasicek']\nreport.explain_up_to = 0", **files)
    assert all(run(tmp_path, day).published for day in days)
    for day, (_, owed) in days.items():
        page = Page(report(tmp_path, day))
        assert shows(page.tiles["Exposure at default"]["figure"], owed)
        assert page.table("Not in this report")["Stress"] == ["There is no scenarios feed."]
        assert "Unchecked No limit was checked" in " ".join(page.findings)
        assert not {"None", "nan", "nan%"} & set(page.text.split())


def test_every_run_of_a_format_1_warehouse_has_a_page(tmp_path):
    shutil.unpack_archive(
        Path(__file__).parents[1] / "fixtures/format_1.zip", tmp_path / "warehouse"
    )
    (tmp_path / "lossbook.toml").write_text(UNEXPLAINED)
    totals = dict(query(tmp_path, "SELECT run_id, sum(ead) FROM history.exposure_risk GROUP BY 1"))
    pages = {r.id: Page(report(tmp_path, r.id)) for r in warehouse(tmp_path).ledger().runs}
    assert totals and len(pages) == 3
    for run_id, ead in totals.items():
        assert shows(pages[run_id].tiles["Exposure at default"]["figure"], ead)
        assert pages[run_id].tiles["Provisions"]["note"] == "Not measured in this run"


def test_profiles_get_safe_and_distinct_file_names(week):
    monday = warehouse(week).ledger().runs[0]
    profiles = ["low", "Low", "../low", "low?", "日本", "中国", "x" * 300, "x" * 301]
    names = [page_name(monday.model_copy(update={"profile": name})) for name in profiles]
    assert names[0] == f"{MONDAY}_low_v1.html"
    assert len({name.lower() for name in names}) == len(names)
    assert all(name.isascii() and len(name) < 80 and not set("/\\?") & set(name) for name in names)


def test_with_no_run_named_it_is_the_latest_date_and_not_the_last_to_be_run(tmp_path):
    project(tmp_path, exposures_2=exposures(TUESDAY))
    for day in (TUESDAY, MONDAY):
        run(tmp_path, day)
    assert report(tmp_path).name == f"{TUESDAY}_default_v1.html"
