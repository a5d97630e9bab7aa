import re
from dataclasses import replace

import pytest

from lossbook.flows.pages import report
from lossbook.flows.steps import run_date
from lossbook.tasks.run.journal import Journal
from support.projects import MONDAY, TUESDAY, WEDNESDAY, deliver, job, project

pytestmark = pytest.mark.xdist_group("prefect")

MARKUP = """<script>document.title="x"</script><img src=x>'&amp;{{ 7*7 }}"""
FILE = "exposures <img src=x> & 'co'.csv"
LONG = "W" * 300

# What reaches beyond the page, or beyond a table's box. On a phone a table may scroll in its box.
OVERFLOWING = """[
    ...[...document.querySelectorAll('html, .tile' + (innerWidth > 600 ? ', .scroll' : ''))]
        .filter(box => box.scrollWidth > box.clientWidth + 1),
    ...[...document.querySelectorAll('text')].filter(label => {
        const [own, box] = [label, label.closest('figure')].map(e => e.getBoundingClientRect());
        return own.left < box.left - 6 || own.right > box.right + 6;
    }),
].map(element => element.textContent.slice(0, 60))"""
A4_PIXELS = 703


def quoted(what):
    return '"' + f"{what}{MARKUP}".replace('"', '""') + '"'


@pytest.fixture(scope="module")
def marked_up(tmp_path_factory):
    """The pages of a published run and a refused one, with markup wherever a user can put text."""
    folder, profile = tmp_path_factory.mktemp("marked_up"), f"profile{MARKUP}"
    key = '"' + profile.replace('"', '\\"') + '"'
    settings = (
        f"portfolio.models = ['vasicek']\nquality.max_rejected_share = 0.4\n"
        f"report.title = '''title{MARKUP}'''\n[profiles.{key}]\n"
    )
    obligors = (
        "obligor_id,name,sector,country,pd\n"
        f"{quoted('id')},{quoted('name')},{quoted('sector')},{quoted('country')},0.01\n"
        f"B,{LONG},{LONG},\u202eUS,0.02\n"
    )
    project(folder, settings, exposures=None, obligors=obligors)
    loans = ["as_of,exposure_id,obligor_id,drawn"]
    for day, owed in ((MONDAY, 100), (TUESDAY, 120)):
        loans += [f"{day},L1,{quoted('id')},{owed}", f"{day},L2,B,{owed}"]
    loans += [f"{day},{quoted('loan')},{quoted('unknown')},1" for day in (TUESDAY, WEDNESDAY)]
    deliver(folder, **{FILE: "\n".join(loans)})
    pages = {}
    for day in (MONDAY, TUESDAY, WEDNESDAY):
        asked = replace(job(folder, day, profile=profile), reason=f"reason{MARKUP}")
        result = run_date(asked, Journal())
        pages[result.status] = result.run_id
    return {status: report(folder, run_id) for status, run_id in pages.items()}


@pytest.fixture(params=["demo", "published", "refused"])
def path(request, marked_up):
    return marked_up.get(request.param) or request.getfixturevalue("demo_page")


def test_a_page_asks_for_nothing_fits_every_width_and_prints_on_a4(browser, path):
    browser.open(path)
    for width, media in ((1280, "screen"), (768, "screen"), (360, "screen"), (A4_PIXELS, "print")):
        browser.resize(width, media=media)
        assert browser.evaluate(OVERFLOWING) == [], width
    requests = browser.events("Network.requestWillBeSent")
    assert [sent["request"]["url"] for sent in requests] == [path.as_uri()]
    # The policy would log here what it blocked: a request, a script, or a style with a wrong hash.
    assert browser.events("Log.entryAdded") == []
    sizes = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", browser.pdf())
    assert 1 <= len(sizes) <= 12
    assert all(abs(int(wide) - 595) + abs(int(high) - 842) <= 2 for wide, high in sizes)


def test_the_figures_and_what_needs_attention_are_on_the_first_screen(browser, demo_page):
    browser.resize(1280, 800)
    browser.open(demo_page)
    assert browser.evaluate("document.querySelector('nav').getBoundingClientRect().bottom") < 800
    broken = "[...document.links].filter(link => !document.querySelector(link.hash)).length"
    assert browser.evaluate(broken) == 0


@pytest.mark.parametrize(
    ("status", "places"),
    [
        ("published", "title profile reason id name sector country loan unknown"),
        ("refused", "title profile reason loan unknown"),
    ],
)
def test_users_text_stays_text(browser, marked_up, status, places):
    browser.open(marked_up[status])
    shown = browser.evaluate("document.body.textContent")
    assert [place for place in places.split() if f"{place}{MARKUP}" not in shown] == []
    assert FILE in shown and "\u202e" not in shown
    assert browser.evaluate("document.querySelectorAll('script, img').length") == 0
    assert browser.evaluate("document.title").startswith(f"title{MARKUP}")
    assert marked_up[status].parent.name == "reports"


def test_the_policy_would_stop_a_script_that_got_in(browser, marked_up, tmp_path):
    page = marked_up["refused"].read_text("utf-8")
    (path := tmp_path / "page.html").write_text(page.replace("<main>", f"<main>{MARKUP}"), "utf-8")
    browser.open(path)
    assert browser.evaluate("[document.scripts.length, document.title == 'x']") == [1, False]
