"""What changes the hash of the code, and so every fingerprint."""

import ast
import shutil

import pytest

from lossbook.store.code import source_hash
from lossbook.store.source_text import without_comments
from support.manual import ROOT

FILES = (
    *("flows/steps.py", "flows/pages.py", "models/one_factor.py", "tasks/demo/bank.py"),
    *("report/page.py", "sql/report/run.sql", "sql/selection/chosen.sql"),
    *("expectations/suites/every_feed.yml", "core/rules/basel_iii_2023.toml"),
)


@pytest.fixture
def changes_hash(tmp_path):
    for name in FILES:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)

    def edit(name, more):
        before = source_hash(tmp_path)
        with (tmp_path / name).open("a", encoding="utf-8") as stream:
            stream.write(more)
        return source_hash(tmp_path) != before

    return edit


@pytest.mark.parametrize(
    ("name", "more"),
    [
        ("models/one_factor.py", '\n\n# It\'s "so" (see below.\n"""And so."""\n'),
        ("sql/selection/chosen.sql", "-- It's so.\n"),
        ("expectations/suites/every_feed.yml", "  # It's so.\n"),
        ("core/rules/basel_iii_2023.toml", "# It's so.\n"),
        ("tasks/demo/bank.py", "SIZE = 2\n"),
        ("report/page.py", "SIZE = 2\n"),
        ("flows/pages.py", "SIZE = 2\n"),
        ("sql/report/run.sql", "LIMIT 1\n"),
    ],
)
def test_a_comment_the_demo_and_the_report_change_nothing(changes_hash, name, more):
    assert not changes_hash(name, more)


@pytest.mark.parametrize("name", ["flows/steps.py", "models/one_factor.py"])
def test_code_that_can_change_a_result_does(changes_hash, name):
    assert changes_hash(name, "SIZE = 2\n")


@pytest.mark.parametrize(
    "template",
    [
        'x = "# {}"',
        'run(\n    """{}"""\n)',
        'x = \\\n"""{}"""',
        '"""{}""".join(x)',
        "x = '''\n\n# {}\n'''",
    ],
)
def test_text_that_only_looks_like_a_comment_counts(template):
    one, other = (without_comments(template.format(word), ".py") for word in "ab")
    assert one != other


class _Bare(ast.NodeTransformer):
    def visit_Expr(self, node):
        is_text = isinstance(node.value, ast.Constant) and isinstance(node.value.value, str)
        return None if is_text else node


def test_pythons_own_parser_finds_all_the_code_still_there():
    paths = sorted((ROOT / "store").rglob("*.py"))
    assert len(paths) > 50
    for path in paths:
        source = path.read_text("utf-8")
        wanted = _Bare().visit(ast.parse(source))
        try:
            kept = ast.parse(without_comments(source, ".py"))
        except IndentationError:
            # A docstring was the whole of a body.
            assert any(getattr(node, "body", None) == [] for node in ast.walk(wanted)), path
        else:
            assert ast.dump(kept) == ast.dump(wanted), path
