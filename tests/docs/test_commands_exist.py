"""Commands that are named in running text, or shown and not run, are real ones."""

import re
import shlex

import pytest
from typer.main import get_command

from lossbook.cli.main import app
from lossbook.tasks.run.audit import audit_queries
from support.manual import PAGES, ROOT, blocks, prose, steps

GROUP = get_command(app)
NOT_RUN = [step.text for page in PAGES for step in steps(page) if step.excuses]
# As in a crontab or a systemd unit.
INSTALLED = [
    line
    for page in PAGES
    for _, text in blocks(page)
    for line in re.findall(r"/bin/(lossbook .*)", text)
]


def flags_of(*commands):
    options = (option for command in commands for option in command.params)
    return {"--help", *(flag for option in options for flag in option.opts)}


def unknown_words(span):
    """In `lossbook run --as-of DATE`, `run --scheduled` or `--profile NAME`."""
    words = re.sub(r"-C \S+", "", span).split() or ["-C"]
    flags = set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", re.sub(r'".*?"', "", span)))
    if words[0].startswith("--"):
        return flags - flags_of(GROUP, *GROUP.commands.values())
    if words[0] == "lossbook":
        words = words[1:]
    elif words[0] not in GROUP.commands:
        return set()
    name, argument, *_ = *words, "", ""
    if name not in GROUP.commands:
        return {name} if name[:1].islower() else flags - flags_of(GROUP)
    unknown = flags - flags_of(GROUP, GROUP.commands[name])
    if name == "audit" and argument[:1].islower():
        unknown |= {argument} - set(audit_queries())
    return unknown


def test_commands_in_running_text_have_real_names_and_flags():
    spans = [(page, span) for page in PAGES for span in re.findall(r"`([^`]+)`", prose(page))]
    assert sum(span.startswith("lossbook ") for _, span in spans) > 20
    assert [(page, span) for page, span in spans if unknown_words(span)] == []


@pytest.mark.parametrize(
    ("span", "unknown"),
    [
        ("lossbook -C DIR rnu", "rnu"),
        ("lossbook verify [--stale]", "--stale"),
        ("run --stale", "--stale"),
        ("lossbook audit everything", "everything"),
        ("--fast N", "--fast"),
    ],
)
def test_a_wrong_command_in_running_text_would_be_found(span, unknown):
    assert unknown_words(span) == {unknown}


@pytest.mark.parametrize("line", [line for line in NOT_RUN + INSTALLED if line[:9] == "lossbook "])
def test_a_command_that_is_not_run_parses(line):
    group, reached = get_command(app), []
    for command in group.commands.values():
        command.callback = lambda **options: reached.append(options)
    group.main(shlex.split(line, comments=True)[1:], standalone_mode=False)
    assert len(reached) == 1


def test_files_that_such_commands_name_exist():
    named = [name for line in NOT_RUN for name in re.findall(r"[\w/-]+\.(?:py|txt|toml)\b", line)]
    assert named and [name for name in named if not (ROOT / name).is_file()] == []
