"""Follows a page of the manual as a reader would, and holds it to what it shows."""

import io
import logging
import os
import re
import shlex
import shutil
import subprocess
import sys
import warnings
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import pytest

from lossbook.cli.main import main
from support.manual import ROOT, edit, matches, steps_to_run
from support.projects import run


def follow(page, folder, **placeholders):
    """Start in `folder`, and return the one that the page ends in."""
    steps = steps_to_run(page)
    assert steps, f"{page} shows nothing to run"
    with chdir(folder):
        for step in steps:
            status, printed = _take(step, placeholders)
            story = f"{page}: {step.text}\nexit status {status}, and printed:\n{printed}"
            stated = re.search(r"# exits with (\d+)$", step.text)
            assert status == (int(stated[1]) if stated else 0), story
            assert not step.shown or matches(step.shown, printed), story
            if step.kind == "sql" or re.match(r"lossbook (-C \S+ )?sql ", step.text):
                assert "(no rows)" not in printed, story
        return Path.cwd()


def follow_example(name, folder, public_data):
    """The example's copy in `folder`, and the results of its README's runs.

    They take their steps with no orchestrator, so that they need not queue for the one server.
    """
    example, results = Path("examples", name), []
    litter = shutil.ignore_patterns("warehouse", "reports")
    shutil.copytree(ROOT / example, folder / example, ignore=litter)

    def unorchestrated(project, *, reason, server, **options):
        results.append(run(Path(project).resolve(), **options))
        return results[-1]

    with patch("lossbook.flows.run", unorchestrated):
        follow(f"examples/{name}/README.md", folder, DATA=public_data)
    return folder / example, results


def _take(step, placeholders):
    if step.kind == "sql":
        return _lossbook("sql", step.text)
    if step.kind == "python":
        with redirect_stdout(io.StringIO()) as printed:
            exec(compile(step.text, step.page, "exec"), {"__name__": "__main__"})
        return 0, printed.getvalue()
    if step.kind == "edit":
        name, mode = edit(step)
        with Path(name).open(mode, encoding="utf-8") as file:
            file.write(step.text)
        return 0, ""
    program, *arguments = shlex.split(step.text, comments=True)
    if program == "lossbook":
        return _lossbook(*(placeholders.get(word, word) for word in arguments))
    if program == "cd":
        os.chdir(*arguments)
        return 0, ""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        step.text, shell=True, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    return done.returncode, done.stdout + done.stderr


def _lossbook(*arguments):
    """Unlike the fixture, it serves a whole session, and joins both streams as a terminal does."""
    screen = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    log = logging.getLogger("lossbook")
    with pytest.MonkeyPatch.context() as changes, redirect_stdout(screen), redirect_stderr(screen):
        for owner, name in ((log, "handlers"), (log, "propagate"), (warnings, "showwarning")):
            changes.setattr(owner, name, getattr(owner, name))
        changes.delenv("LOSSBOOK_DEBUG", raising=False)
        changes.setattr(sys, "argv", ["lossbook", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
    code, printed = ending.value.code, screen.buffer.getvalue().decode()
    return (1, printed + code) if isinstance(code, str) else (code or 0, printed)
