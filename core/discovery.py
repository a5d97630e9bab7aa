"""Finds feeds, tables and stages, so that no list of them is kept by hand."""

from collections.abc import Iterable, Iterator
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType
from typing import Protocol, TypeVar

from .errors import DefinitionError

_SUBJECTS = "lossbook.tasks"


class _Named(Protocol):
    @property
    def name(self) -> str: ...


_Definition = TypeVar("_Definition", bound=_Named)


def of_each_subject(part: str) -> Iterator[ModuleType]:
    """Each subject's module of that name, or the modules of its package of that name."""
    (folder,) = import_module(_SUBJECTS).__path__
    for subject in iter_modules([folder]):
        # A subject that has no such part, as the demo has none, is not even imported.
        if any(inner.name == part for inner in iter_modules([f"{folder}/{subject.name}"])):
            yield from modules_of(f"{_SUBJECTS}.{subject.name}.{part}")


def modules_of(name: str) -> Iterator[ModuleType]:
    yield (module := import_module(name))
    for inner in iter_modules(getattr(module, "__path__", ()), f"{name}."):
        yield import_module(inner.name)


def discover(modules: Iterable[ModuleType], kind: type[_Definition]) -> dict[str, _Definition]:
    """Every module-level instance of `kind`, in order of name."""
    found: dict[str, _Definition] = {}
    for module in modules:
        for value in vars(module).values():
            if isinstance(value, kind) and found.setdefault(value.name, value) is not value:
                raise DefinitionError(f"The {kind.__name__.lower()} {value.name} is defined twice.")
    return dict(sorted(found.items()))
