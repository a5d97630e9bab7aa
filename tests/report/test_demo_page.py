"""The demo's page has every section. Expected values are its tables', by queries of the test's."""

import pytest

from lossbook.store.catalog.query import open_catalog
from support.pages import Page, shows, text
from support.projects import warehouse

pytestmark = pytest.mark.xdist_group("prefect")

CLAIMS = "(FROM published.exposure_risk UNION ALL BY NAME FROM published.derivative_exposures)"
OF_THE_BASIS = "model = 'simulation_default' AND confidence = 0.999"


@pytest.fixture
def page(demo_page):
    return Page(demo_page)


@pytest.fixture(scope="module")
def rows(demo_run):
    with open_catalog(warehouse(demo_run[0])) as catalog:
        yield lambda query: catalog.execute(query).fetchall()


def test_the_demo_names_its_page_which_says_that_it_is_synthetic(demo_run, demo_page, page):
    assert f"The report is {demo_page}\n" in demo_run[1].stdout
    assert page.text.startswith("A synthetic bank")
    assert list(page.table("Not in this report")) == ["What changed", "Trends"]
    assert demo_page.stat().st_size < 200_000


def test_the_headline_figures_are_the_tables(page, rows):
    tail = f"SELECT value, std_error FROM published.portfolio_risk WHERE {OF_THE_BASIS} AND measure"
    queries = {
        "Exposure at default": f"SELECT sum(ead) FROM {CLAIMS}",
        "Expected loss": f"SELECT sum(expected_loss) FROM {CLAIMS}",
        "Provisions": "SELECT sum(ecl) FROM published.ecl",
        "Risk-weighted assets": "SELECT rwa FROM published.capital_summary",
        "Economic capital": f"{tail} = 'economic_capital'",
        "Value at risk": f"{tail} = 'var'",
        "Expected shortfall": f"{tail} = 'es'",
        "CET1 ratio": "SELECT cet1_ratio FROM published.capital_summary",
    }
    assert list(page.tiles) == list(queries)
    for label, query in queries.items():
        shown = page.tiles[label]["figure"].split("±")
        assert all(shows(*pair) for pair in zip(shown, rows(query)[0], strict=True)), label


def test_a_breach_comes_first_and_fallbacks_last(page, rows):
    [(group,)] = rows("SELECT group_id FROM published.large_exposures WHERE breached")
    [(fallbacks,)] = rows("SELECT count(*) FROM published.fallbacks")
    first, second, *_, last, clear = page.findings
    assert first.startswith(f"Breach 1 limit breached. {group} has")
    assert second.startswith("Rejected 3 rows")
    assert last.startswith(f"Fallback {fallbacks} fallbacks")
    [(derivatives,)] = rows("SELECT count(*) FROM published.derivative_exposures")
    assert f"A supervisory LGD serves {derivatives} exposures" in last
    assert clear == "Clear No check of the data or the results gave a warning."


def test_a_shortfall_under_stress_names_the_tier_that_is_short(page, rows):
    [(ratio,)] = rows("""
        SELECT value FROM published.stress_results
        WHERE scenario = 'downgrade' AND measure = 'tier1_ratio'""")
    said = f"short in downgrade, with Tier 1 of {ratio:.2%} against 8.5%"
    assert any(said in finding for finding in page.findings)


@pytest.mark.parametrize(
    ("caption", "column", "query"),
    [
        ("By sector", 0, f"SELECT sector, sum(ead) FROM {CLAIMS} GROUP BY ALL"),
        ("By country", 3, f"SELECT country, sum(expected_loss) FROM {CLAIMS} GROUP BY ALL"),
        (
            "By grade",
            0,
            f"SELECT rating, sum(ead) FROM {CLAIMS} WHERE rating > '' "
            "AND NOT defaulted GROUP BY ALL",
        ),
        ("By stage", 3, "SELECT 'Stage ' || stage, sum(ecl) FROM published.ecl GROUP BY ALL"),
        (
            "To expected shortfall",
            2,
            "SELECT name, value FROM published.risk_contributions JOIN published.obligor_risk "
            f"USING (obligor_id) WHERE {OF_THE_BASIS} AND measure = 'es' ORDER BY 2 DESC LIMIT 10",
        ),
        (
            "One-year transitions",
            -1,
            "SELECT from_rating, 100 * probability FROM published.transition_matrices WHERE "
            "adjusted AND horizon_years = 1 AND to_rating = 'D' AND from_rating LIKE 'B%'",
        ),
        (
            "Scenarios and shocks",
            1,
            "SELECT scenario, sum(value) FROM published.stress_results "
            "WHERE measure = 'impairment' GROUP BY ALL",
        ),
        (
            "The largest netting sets",
            3,
            "SELECT netting_set_id, sa_ccr_ead FROM published.counterparty_risk "
            "ORDER BY 2 DESC LIMIT 10",
        ),
        ("Every row", -1, "SELECT feed, rows_used FROM audit.reconciliation WHERE rows_in > 0"),
    ],
)
def test_a_table_on_the_page_is_the_warehouses(page, rows, caption, column, query):
    shown, expected = page.table(caption), rows(query)
    assert len(expected) >= 3
    for name, value in expected:
        [cells] = (cells for first, cells in shown.items() if f"{first} ".startswith(f"{name} "))
        assert shows(cells[column], value), name


def test_the_parts_of_rwa_add_up_and_the_least_headroom_is_the_surplus(page, rows):
    cells = page.figure("Risk-weighted assets").iterfind(".//td[@title]")
    *parts, total = (float(cell.get("title").replace(",", "")) for cell in cells)
    [(rwa, surplus)] = rows("SELECT rwa, surplus FROM published.capital_summary")
    assert (sum(parts), total) == pytest.approx((rwa, rwa), abs=len(parts))
    assert any(shows(cells[-1], surplus) for cells in page.table("Capital ratios").values())


def test_the_curve_of_losses_crosses_the_mark_of_var_at_its_level(page):
    chart = page.figure("The chance of a larger loss")
    places = {text(label): label for label in chart.iter("text")}
    [var] = (label for name, label in places.items() if name.startswith("VaR"))
    crossing = f"{var.get('x')},{places['1 in 1,000'].get('y')}".replace("%", "")
    assert crossing in chart.find(".//polyline[@class='line-1']").get("points").split()
