"""Settings by path, such as "portfolio.seed": those that a stage may see, and changes to them."""

from collections.abc import Iterable, Mapping
from functools import reduce
from typing import Any, TypeVar

from pydantic import ValidationError

from ...core.errors import DefinitionError, suggestion
from ...core.settings import Settings
from ...core.settings.section import Section

_Section = TypeVar("_Section", bound=Section)

IN_EVERY_KEY = ("base_currency",)
# These say how fast a stage works and when it refuses, and never what it finds.
_IN_NO_KEY = ("limits", "portfolio.threads", "portfolio.scheduler")


def check_path(path: str, material: Mapping[str, Any]) -> None:
    """`material` is `Settings.material()`."""
    section, _, name = path.partition(".")
    names = material.get(section)
    if section not in material:
        raise DefinitionError(f'there is no setting "{path}". {suggestion(section, material)}')
    if name and not (isinstance(names, dict) and name in names):
        advice = suggestion(name, names) if isinstance(names, dict) else ""
        raise DefinitionError(f'there is no setting "{path}". {advice}')


def values_at(paths: Iterable[str], material: Mapping[str, Any]) -> dict[str, Any]:
    def value(path: str) -> Any:
        return reduce(lambda table, name: table[name], path.split("."), material)

    return {path: value(path) for path in (*IN_EVERY_KEY, *paths)}


def only(paths: Iterable[str], settings: Settings) -> Settings:
    """A copy that lacks all the others, so that to read one raises AttributeError."""
    names: dict[str, set[str]] = {}
    for path in (*IN_EVERY_KEY, *_IN_NO_KEY, *paths):
        section, _, name = path.partition(".")
        names.setdefault(section, set()).add(name)
    parts = {
        section: _keeping(kept, getattr(settings, section))
        for section, kept in names.items()
        if "" not in kept
    }
    return _keeping(set(names), settings.model_copy(update=parts))


def _keeping(names: set[str], section: _Section) -> _Section:
    copy = section.model_copy()
    for name in vars(section).keys() - names:
        del vars(copy)[name]
    return copy


def with_values(settings: Settings, values: Mapping[str, Any]) -> Settings:
    """They are validated as if `lossbook.toml` had given them."""
    if not values:
        return settings
    material, sections = settings.material(), dict(settings)
    try:
        for path, value in values.items():
            check_path(path, material)
            section, _, name = path.partition(".")
            old = sections[section]
            sections[section] = old.model_validate(dict(old) | {name: value}) if name else value
        return settings.model_validate(sections)
    except (DefinitionError, ValidationError) as error:
        raise DefinitionError(f"The settings cannot be changed so: {error}") from None


def all_but(section: str, *names: str) -> tuple[str, ...]:
    """The paths of a section's other settings."""
    material = Settings().material()
    for name in names:
        check_path(f"{section}.{name}", material)
    return tuple(f"{section}.{name}" for name in material[section] if name not in names)
