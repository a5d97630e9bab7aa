"""What the pages refer to is there: definitions, files, headings, settings and tests."""

import re
import runpy
import shutil
import tomllib

from lossbook.core.project import load_project
from support.manual import PAGES, ROOT, blocks, prose, read


def test_the_reference_is_what_make_docs_writes():
    made = runpy.run_path(str(ROOT / "docs" / "generate.py"))["pages"]()
    assert {page.name: page.read_text("utf-8") for page in ROOT.glob("docs/reference/*")} == made


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = (ROOT / page).parent / path if path else ROOT / page
    if not (anchor and target.exists()):
        return target.exists()
    headings = re.findall(
        r"(?m)^#+ (.*)", prose(target / "README.md" if target.is_dir() else target)
    )
    return anchor in (re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings)


def test_links_lead_to_a_file_and_a_heading():
    links = [
        (page, link) for page in PAGES for link in re.findall(r"\]\((?!https?:)([^)]+)", read(page))
    ]
    assert links and [link for link in links if not leads_somewhere(*link)] == []


def test_settings_shown_in_the_docs_are_valid(tmp_path):
    shown = [text for page in PAGES for language, text in blocks(page) if language == "toml"]
    template = (ROOT / "cli" / "lossbook.toml").read_text("utf-8")
    shown.append(re.sub(r"(?m)^# (?=\[|[\w.]+ = )", "", template))
    shutil.copytree(ROOT / "examples" / "plugin" / "models", tmp_path / "models")
    for block in (text for text in shown if not text.startswith("[project.")):
        (tmp_path / "lossbook.toml").write_text(block, encoding="utf-8")
        assert tomllib.loads(block) and load_project(tmp_path).settings


def test_profiles_that_an_example_names_are_in_its_settings():
    named = [
        ((ROOT / page).parent, profile)
        for page in PAGES
        if page.startswith("examples/")
        for profile in re.findall(r"--profile (\w+)", read(page))
    ]
    assert named and all(load_project(*pair).profile == pair[1] for pair in named)


def test_every_published_example_names_a_test_that_exists():
    page = ROOT / "docs" / "methods" / "published_examples.md"
    text = page.read_text("utf-8")
    named = re.findall(r"\[(test_\w+)\]\(([^)]+)\)", text)
    assert named and len(named) == len(re.findall(r"(?<!/)\btest_\w+", text))
    missing = [
        name
        for name, file in named
        if f"\ndef {name}(" not in (page.parent / file).read_text("utf-8")
    ]
    assert missing == []
