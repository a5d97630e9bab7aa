"""Writes docs/reference from the definitions of the settings, feeds, suites, stages and tables."""

import json
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from lossbook.core.columns import Column
from lossbook.core.feeds import all_feeds
from lossbook.core.feeds.definition import Feed
from lossbook.core.settings import Settings
from lossbook.core.settings.quality import Severity
from lossbook.core.settings.section import Section
from lossbook.core.tables import all_tables
from lossbook.core.tables.explanations import EXPLANATION_TABLES
from lossbook.core.tables.ledger import LEDGER_TABLES, OF_EVERY_INPUT
from lossbook.expectations.suites import built_in
from lossbook.tasks.book.tables.exposures import BOOK
from lossbook.tasks.engine.registry import built_in_graph
from lossbook.tasks.engine.stage import Stage

FOLDER = Path(__file__).with_name("reference")
_MARK = "<!-- Written by `make docs`. Edit the definitions, not this page. -->"


def grid(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [" | ".join(" ".join(c.replace("|", r"\|").split()) for c in row) for row in rows]
    return "\n".join(
        [f"| {' | '.join(headings)} |", "|---" * len(headings) + "|", *(f"| {x} |" for x in lines)]
    )


def names(words: Iterable[str]) -> str:
    return ", ".join(f"`{word}`" for word in words)


def settings_page() -> Iterator[str]:
    yield "# Settings"
    yield (
        "`lossbook.toml` needs only what differs from these defaults, and an unknown key is an "
        "error. `[profiles.NAME]` overrides any setting for `--profile NAME`; a profile has "
        "versions of its own, which are in `history` and never in `published`."
    )
    yield from _section("", Settings)


def _section(path: str, model: type[Section]) -> Iterator[str]:
    rows, inner = [], []
    for name, field in model.model_fields.items():
        parts = list(_parts(field.annotation))
        if section := next((p for p in parts if _is_a(p, Section)), None):
            place = f"{path}.{name}".lstrip(".")
            inner.append((f"{place}.NAME" if dict in parts else place, section))
        if field.description:
            rows.append((f"`{name}`", _default(field), f"{field.description} {_choices(parts)}"))
    if path:
        yield from (f"## `[{path}]`", model.__doc__ or "")
    yield grid(("Setting", "Default", "Meaning"), rows)
    for place, section in inner:
        yield from _section(place, section)


def _parts(annotation: Any) -> Iterator[Any]:
    origin = get_origin(annotation)
    yield annotation if origin in (None, Literal) else origin
    for argument in get_args(annotation):
        yield from _parts(argument)


def _is_a(part: Any, base: type) -> bool:
    return isinstance(part, type) and issubclass(part, base)


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = to_jsonable_python(field.get_default(call_default_factory=True))
    return "" if value in (None, [], {}) else f"`{json.dumps(value)}`"


def _choices(parts: Sequence[Any]) -> str:
    values = [value for part in parts if get_origin(part) is Literal for value in get_args(part)]
    values += [member.value for part in parts if _is_a(part, Enum) for member in part]
    return f"Choices: {names(values)}." if values else ""


def feeds_page() -> Iterator[str]:
    yield "# Feeds"
    yield (
        "Required columns are bold. A fraction is 0.045 for 4.5%, and a tenor is `6M`, `5Y`, "
        "`3 Mo` or a number of years. See also [reading files](../reading.md) and "
        "[the quality gate](../quality.md). These checks apply to every feed:"
    )
    yield _checks("every_feed")
    yield "`inputs.<feed>` has every version of every row, with these further columns:"
    yield _columns(OF_EVERY_INPUT)
    for feed in sorted(all_feeds().values(), key=lambda feed: (not feed.required, feed.name)):
        yield from (f"## `{feed.name}`", f"{feed.about} {' '.join(_traits(feed))}")
        yield grid(
            ("Column", "Kind", "Meaning"),
            (
                (
                    c.name if c.optional else f"**{c.name}**",
                    c.kind.value,
                    c.about + (f" Missing is {c.default}." if c.default else ""),
                )
                for c in feed.columns
            ),
        )
        yield _checks(f"feeds/{feed.name}")


def _traits(feed: Feed) -> Iterator[str]:
    yield f"Within a date, the key is {names(feed.key)}."
    if feed.series is None:
        yield "A run takes all rows up to its date."
    else:
        each = f" of each {names(feed.series)}" if feed.series else ""
        ages = {None: "", 0: ", which must be its own"}
        age = ages.get(feed.max_age_days, f", at most {feed.max_age_days} days old")
        yield f"A run takes the latest date{each}{age}."
    if feed.wide:
        yield f"A wide file has a column for each `{feed.wide[0]}`."


def _checks(suite: str) -> str:
    lists = {s: [check.name for check in built_in(suite) if check.severity is s] for s in Severity}
    return "\n".join(f"- Checks that {s}: {names(found)}" for s, found in lists.items() if found)


def _columns(columns: Iterable[Column]) -> str:
    return grid(("Column", "Type", "Meaning"), ((c.name, _type(c), c.about) for c in columns))


def _type(column: Column) -> str:
    return "MAP" if column.name == "segments" else column.kind.sql_type


def stages_page() -> Iterator[str]:
    yield "# Stages"
    yield (
        "In the order of work. A stage is skipped if it lacks what it needs or the settings turn "
        "it off; `lossbook audit stages` says which. `book` and `offered_lgds` only pass between "
        "stages, and are not published."
    )
    yield grid(
        ("Stage", "Does", "Needs", "Also uses", "Writes", "Settings"),
        (
            (f"`{s.name}`", s.about, *map(names, (s.needs, s.uses, s.writes, _sections(s))))
            for s in built_in_graph().stages
        ),
    )


def _sections(stage: Stage) -> list[str]:
    return list(dict.fromkeys(path.partition(".")[0] for path in stage.settings))


def tables_page() -> Iterator[str]:
    yield "# Tables"
    yield (
        "A result table is in the schemas `published`, `approved` and `history`: see "
        "[the audit trail](../audit.md). Each table of a run also has `as_of` and `run_id`. "
        "Amounts are in the base currency, and losses are positive."
    )
    tables = [(f"audit.{t.name}" if t.audit else t.name, t) for t in all_tables().values()]
    tables += [(f"audit.{table.name}", table) for table in (*LEDGER_TABLES, *EXPLANATION_TABLES)]
    for name, table in sorted(tables, key=lambda pair: ("." in pair[0], pair[0])):
        yield from (f"## `{name}`", f"{table.about} {_key(table.key)}", _columns(table.columns))
        yield _checks(f"results/{table.name}")
    yield from ("## `book`", f"{BOOK.about} Stages read it, and it is not published.")
    yield _columns(BOOK.columns)


def _key(columns: Sequence[str]) -> str:
    return f"The key is {names(columns)}." if columns else ""


def pages() -> dict[str, str]:
    made = (settings_page, feeds_page, stages_page, tables_page)
    return {
        f"{page.__name__.removesuffix('_page')}.md": "\n\n".join(
            block.strip() for block in (_MARK, *page()) if block
        )
        + "\n"
        for page in made
    }


if __name__ == "__main__":
    for file, text in pages().items():
        (FOLDER / file).write_text(text, encoding="utf-8", newline="\n")
