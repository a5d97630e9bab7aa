"""Checks what `lossbook.toml` says, and puts each mistake in words."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ..errors import SettingsError, suggestion
from ..feeds import all_feeds
from . import Settings
from .sources import Wide

SETTINGS_FILE = "lossbook.toml"


def validated(document: dict[str, Any], prefix: str) -> Settings:
    """The settings in a parsed file. An error has a line for each problem, placed by `prefix`."""
    try:
        settings = Settings.model_validate(document)
        if not (problems := list(_unknown_feeds_and_columns(settings))):
            return settings
    except ValidationError as error:
        # A value that fits no member of a union is reported once for each member.
        problems = list(dict(_explain(detail, document) for detail in error.errors()).items())
    lines = (f"{SETTINGS_FILE}: {prefix}{place} {what}" for place, what in problems)
    raise SettingsError("\n".join(lines))


def _explain(detail: ErrorDetails, document: dict[str, Any]) -> tuple[str, str]:
    keys: list[str] = []
    value: Any = document
    for step in detail["loc"]:
        if isinstance(value, dict) and step in value:
            keys.append(str(step))
            value = value[step]
        elif isinstance(value, list) and isinstance(step, int):
            value = value[step]
    place = ".".join(keys)
    if detail["type"] == "extra_forbidden":
        return place, f"is not a setting. {suggestion(keys[-1], _keys_under(keys[:-1]))}"
    message = re.sub("^Value error, ", "", detail["msg"]).replace("Input should", "it should")
    shown = "" if isinstance(value, dict) else f" {value!r}".replace("'", '"')
    if detail["type"] == "missing":
        return place, f"lacks {detail['loc'][-1]}."
    return place, f"{'is' + shown if shown else 'is wrong'}: {message.rstrip('.')}."


def _keys_under(path: Sequence[str]) -> list[str]:
    def section_in(annotation: Any) -> type[BaseModel] | None:
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            return annotation
        return next(filter(None, map(section_in, get_args(annotation))), None)

    section: type[BaseModel] = Settings
    for key in path:
        if key in section.model_fields:
            section = section_in(section.model_fields[key].annotation) or section
    return [*section.model_fields, *(["profiles"] if not path else [])]


def _unknown_feeds_and_columns(settings: Settings) -> Iterator[tuple[str, str]]:
    feeds = all_feeds()
    by_feed = {
        "feeds": settings.feeds,
        "quality.max_age_days": settings.quality.max_age_days,
        "quality.severity": settings.quality.severity,
        "schedule.wait_for": settings.schedule.wait_for,
    }
    for place, names in by_feed.items():
        for name in names:
            if name not in feeds:
                yield f"{place}.{name}", f"names no feed. {suggestion(name, feeds)}"
    for name, sources in settings.feeds.items():
        if (feed := feeds.get(name)) is None:
            continue
        for source in sources:
            by_column = {
                "columns": source.columns,
                "constants": source.constants,
                "units": source.units,
                "aliases": source.aliases,
                "wide.names_to": [source.wide.names_to] if isinstance(source.wide, Wide) else [],
            }
            for setting, columns in by_column.items():
                for column in columns:
                    if column is not None and column not in feed.names:
                        yield (
                            f"feeds.{name}.{setting}.{column}",
                            f"names no column of {name}. {suggestion(column, feed.names)}",
                        )
            if source.wide and feed.wide is None:
                yield f"feeds.{name}.wide", f"is set, but {name} cannot be a wide table. Remove it."
