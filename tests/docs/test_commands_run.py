"""Each page's commands, SQL and Python are taken from the page, and run."""

import re
import shutil

import pytest

from support.manual import NOT_RUN, PAGES, ROOT, blocks, matches, steps, steps_to_run
from support.projects import query
from support.reader import follow

pytestmark = pytest.mark.xdist_group("prefect")

TO_RUN = [page for page in PAGES if steps_to_run(page)]
ON_THE_DEMO = [page for page in TO_RUN if page.startswith("docs/methods/")]
EXAMPLES = [page for page in TO_RUN if page.startswith("examples/")]
APART = ["README.md", "docs/tutorial.md", "docs/plugins.md"]
AFTER_THE_TUTORIAL = [page for page in TO_RUN if page not in (*ON_THE_DEMO, *EXAMPLES, *APART)]


@pytest.fixture(scope="module")
def tutorial(server, tmp_path_factory):
    clone = tmp_path_factory.mktemp("clone")
    shutil.copytree(ROOT / "examples" / "tutorial", clone / "examples" / "tutorial")
    return follow("docs/tutorial.md", clone)


def test_the_readme_queries_the_demo_and_publishes_a_book_of_two_files(demo_run, tmp_path):
    (tmp_path / "demo").symlink_to(demo_run[0])
    follow("README.md", tmp_path)
    assert query(tmp_path / "my_bank", "SELECT ead FROM published.exposure_risk") == [(1e6,)]


def test_the_walk_through_runs_the_plugin(server, tmp_path):
    shutil.copytree(ROOT / "examples" / "plugin", tmp_path / "examples" / "plugin")
    follow("docs/plugins.md", tmp_path)
    sources = "SELECT DISTINCT pd_source FROM published.obligor_risk ORDER BY 1"
    assert query(tmp_path / "examples" / "plugin", sources) == [("carbon_pd",), ("obligor",)]


def test_the_tutorial_ends_with_a_scheduled_run(tutorial):
    runs = "SELECT version, triggered_by FROM audit.runs ORDER BY committed_at"
    assert query(tutorial, runs) == [(1, "manual"), (2, "manual"), (1, "manual"), (1, "schedule")]


def test_the_tutorials_first_report_says_what_the_tutorial_reads_in_it(tutorial):
    page = (tutorial / "reports" / "2025-06-27_default_v1.html").read_text("utf-8")
    said = "...Needs attention...1 row left out...fallbacks applied..."
    assert matches(said, re.sub(r"<[^>]+>", " ", page))


@pytest.mark.parametrize("page", AFTER_THE_TUTORIAL)
def test_a_guide_works_on_the_tutorials_project(page, tutorial):
    follow(page, tutorial)


@pytest.mark.parametrize("page", ON_THE_DEMO)
def test_a_methods_queries_find_rows_in_the_demo(page, demo_run):
    assert {step.kind for step in steps_to_run(page)} == {"sql"}, "the demo is only to be read"
    follow(page, demo_run[0])


@pytest.mark.parametrize("page", EXAMPLES)
def test_an_example_is_followed_by_a_test_on_its_real_files(page):
    tests = [path.read_text("utf-8") for path in ROOT.glob("tests/examples/*.py")]
    assert any("follow_example(" in text and f'"{page.split("/")[1]}"' in text for text in tests)


def test_no_block_escapes_under_another_language():
    run, data = {"console", "sql", "python"}, {"toml", "yaml", "ini", "csv", "text", ""}
    assert {language for page in PAGES for language, _ in blocks(page)} <= run | data


def test_every_excuse_is_still_needed():
    used = {excuse for page in PAGES for step in steps(page) for excuse in step.excuses}
    assert used == set(NOT_RUN)


def test_output_must_match_whole_but_for_spacing_and_dots():
    assert matches("...\nTotal  5 ...", "Book\nTotal 5\t16")
    assert not matches("Total 5", "Total 5 16")
    assert not matches("... 16 ... Total ...", "Book Total 5 16")
