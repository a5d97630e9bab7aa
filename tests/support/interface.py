"""Every name that users may rely on. As a script, it adds today's to the record of releases."""

import inspect
import pkgutil
from importlib import import_module
from pathlib import Path
from typing import get_args

from typer.main import get_command

import lossbook.models
from lossbook.cli.main import app
from lossbook.core.feeds import all_feeds
from lossbook.core.settings import Settings
from lossbook.core.settings.section import Section
from lossbook.core.tables import all_tables
from lossbook.core.tables.explanations import EXPLANATION_TABLES
from lossbook.core.tables.ledger import LEDGER_TABLES

RECORD = Path(__file__).parents[1] / "fixtures" / "released_interface.txt"


def released():
    lines = (line.partition(":") for line in RECORD.read_text("utf-8").splitlines())
    return {owner: names.split() for owner, _, names in lines}


def today():
    """By owner, its names. Those of a call are in the order of its arguments."""
    found = {f"feed {name}": feed.names for name, feed in all_feeds().items()}
    for table in (*all_tables().values(), *LEDGER_TABLES, *EXPLANATION_TABLES):
        found[f"table {table.name}"] = table.names
    for name, command in get_command(app).commands.items():
        flags = (flag for each in command.params for flag in each.opts if flag.startswith("-"))
        found[f"command {name}"] = sorted(flags)
    found |= dict(_sections("settings", Settings)) | dict(_exports())
    return {owner: list(names) for owner, names in found.items()}


def _sections(path, annotation):
    for part in get_args(annotation):
        yield from _sections(path, part)
    if inspect.isclass(annotation) and issubclass(annotation, Section):
        yield path, sorted(annotation.model_fields)
        for name, field in annotation.model_fields.items():
            yield from _sections(f"{path}.{name}", field.annotation)


def _exports():
    models = pkgutil.iter_modules(lossbook.models.__path__, "lossbook.models.")
    for package in (
        "lossbook.flows",
        "lossbook.tasks",
        *(module.name for module in models if module.ispkg),
    ):
        module = import_module(package)
        yield f"exports {package}", sorted(module.__all__)
        for name in module.__all__:
            if inspect.isfunction(value := getattr(module, name)):
                yield f"call {package}.{name}", inspect.signature(value).parameters
            elif inspect.isclass(value):
                members = {*vars(value), *inspect.get_annotations(value)}
                yield f"class {package}.{name}", sorted(m for m in members if m[0] != "_")


if __name__ == "__main__":
    before = released() if RECORD.exists() else {}
    lines = (
        " ".join([f"{owner}:", *dict.fromkeys([*before.get(owner, ()), *names])]) + "\n"
        for owner, names in sorted((before | today()).items())
    )
    RECORD.write_text("".join(lines), encoding="utf-8")
