"""The manual's pages, and the commands and code that they show. See docs/development.md."""

import re
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = sorted(
    path.relative_to(ROOT).as_posix()
    for pattern in ("README.md", "docs/**/*.md", "examples/*/README.md")
    for path in ROOT.glob(pattern)
)

# Page, command and reason. Everything else that a page shows is run.
NOT_RUN = (
    ("README.md", "make demo*", "It installs packages. `demo_run` runs what it then does."),
    ("README.md", "source .venv/*", "The tests are already in that environment."),
    ("README.md", "make quick*", "It is part of this suite."),
    ("docs/benchmarks/*", "pip install *", "It installs packages."),
    ("docs/benchmarks/*", "*python benchmarks/*", "A benchmark takes minutes."),
    ("docs/benchmarks/*", "lossbook -C examples/*", "tests/examples runs these projects already."),
    ("docs/development.md", 'pin="uv pip compile *', "It needs a package index."),
    ("docs/development.md", "$pin *", "It needs a package index."),
    ("docs/operations.md", "prefect *", "They set up and start a worker, which never ends."),
    ("docs/operations.md", "dask *", "Daemons, on fixed ports."),
    ("docs/operations.md", "lossbook backfill * --scheduler *", "It needs those daemons."),
    ("docs/tutorial.md", "lossbook serve*", "It never ends. tests/flows/test_serving.py runs it."),
)

_FENCE = re.compile(r"(?ms)^ *```(\w*)\n(.*?)^ *```$")
_COMMAND = re.compile(r"(?m)^(?:\$ )?((?:\w+=\S+ )?(?:lossbook|make|pip|python|uv) .*)")
_EDIT = re.compile(r"# (Replace|Add to) (\S+?)(?: with)?:\n")


@dataclass(frozen=True)
class Step:
    """One command, or one block of SQL, Python or settings."""

    page: str
    kind: str
    text: str
    shown: str = ""
    """The output that the page gives for it."""

    @property
    def excuses(self):
        return [
            entry
            for entry in NOT_RUN
            if fnmatchcase(self.page, entry[0]) and fnmatchcase(self.text, entry[1])
        ]


def read(page):
    return (ROOT / page).read_text("utf-8")


def blocks(page):
    """The language and the text of each."""
    return _FENCE.findall(read(page))


def prose(page):
    return _FENCE.sub("", read(page))


def steps(page):
    found = blocks(page)
    for (language, text), (following, output) in zip(found, [*found, ("", "")][1:], strict=True):
        if language == "console":
            before, *commands = re.split(r"(?m)^\$ ", text)
            assert not before, f"{page}: a console block must start with a command"
            for command, _, shown in (command.partition("\n") for command in commands):
                yield Step(page, "console", command, shown)
        elif language in ("sql", "python"):
            yield Step(page, language, text, output if following == "text" else "")
        elif _EDIT.match(text):
            yield Step(page, "edit", text)
        elif not language:
            yield from (Step(page, "console", command) for command in _COMMAND.findall(text))


def steps_to_run(page):
    return [step for step in steps(page) if not step.excuses]


def edit(step):
    """The file that the step names, and the mode in which to open it."""
    verb, name = _EDIT.match(step.text).groups()
    return name, "w" if verb == "Replace" else "a"


def matches(shown, printed):
    """Spacing aside, and with `...` for anything."""
    pieces = (re.escape(" ".join(piece.split())) for piece in shown.split("..."))
    return re.fullmatch(".*?".join(pieces), " ".join(printed.split())) is not None
