"""Checks what `lossbook.toml` says, and puts each mistake in words."""

from collections.abc import Iterator, Sequence
from typing import Any, cast, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ..definitions import definitions_of
from ..errors import SettingsError, suggestion
from . import Settings
from .complaints import as_written, complaint
from .sizes import too_large
from .sources import Wide

SETTINGS_FILE = "lossbook.toml"


def validated(document: dict[str, Any], prefix: str, model: type[Settings] = Settings) -> Settings:
    """The settings in a parsed file. An error has a line for each problem, placed by `prefix`."""
    try:
        settings = model.model_validate(document)
        if not (problems := [*_unknown_feeds_and_columns(settings), *too_large(settings)]):
            return settings
    except ValidationError as error:
        problems = list(_problems(error.errors(), document, model))
    lines = (f"{SETTINGS_FILE}: {prefix}{place} {what}" for place, what in problems)
    raise SettingsError("\n".join(lines))


def _problems(
    details: list[ErrorDetails], document: dict[str, Any], model: type[Settings]
) -> Iterator[tuple[str, str]]:
    found: dict[tuple[str | int, ...], list[ErrorDetails]] = {}
    for detail in details:
        found.setdefault(_path(detail, document), []).append(detail)
    for path, about_it in found.items():
        # A list whose only item is wrong is also too short, which would hide the cause.
        if any(other != path and other[: len(path)] == path for other in found):
            continue
        keys = [step for step in path if isinstance(step, str)]
        yield (
            ".".join(keys),
            _explain(about_it, keys, isinstance(path[-1] if path else "", int), model),
        )


def _path(detail: ErrorDetails, document: dict[str, Any]) -> tuple[str | int, ...]:
    """The keys and positions that lead to the value in the file."""
    path: list[str | int] = []
    value: Any = document
    for step in detail["loc"]:
        in_list = isinstance(value, list) and isinstance(step, int) and step < len(value)
        if in_list or (isinstance(value, dict) and step in value):
            path.append(step)
            value = value[cast(Any, step)]
    return tuple(path)


def _explain(
    details: list[ErrorDetails], keys: list[str], is_item: bool, model: type[Settings]
) -> str:
    first = details[0]
    if first["type"] == "extra_forbidden":
        if keys[-1] == "plugins":
            return "is not a setting. Move plugins above the first [section]."
        return f"is not a setting. {suggestion(keys[-1], _keys_under(keys[:-1], model))}"
    if lacking := [str(d["loc"][-1]) for d in details if d["type"] == "missing"]:
        return f"lacks {' and '.join(lacking)}."
    if "[key]" in first["loc"]:
        return f"is wrongly named: {complaint([d for d in details if '[key]' in d['loc']])}"
    if isinstance(first["input"], dict):
        return f"is wrong: {complaint(details)}"
    return f"{'has' if is_item else 'is'} {as_written(first['input'])}: {complaint(details)}"


def _keys_under(path: Sequence[str], section: type[BaseModel]) -> list[str]:
    def section_in(annotation: Any) -> type[BaseModel] | None:
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            return annotation
        return next(filter(None, map(section_in, get_args(annotation))), None)

    for key in path:
        if key in section.model_fields:
            section = section_in(section.model_fields[key].annotation) or section
    return [*section.model_fields, *(["profiles"] if not path else [])]


def _unknown_feeds_and_columns(settings: Settings) -> Iterator[tuple[str, str]]:
    feeds = definitions_of(settings).feeds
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
