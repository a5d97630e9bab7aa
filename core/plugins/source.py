"""The source of a plug-in, which is all that Lossbook runs of it and all that it stores."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path, PurePath

from ..errors import DefinitionError
from ..text_files import read_text

ENTRY_POINTS = "lossbook.plugins"


@dataclass(frozen=True)
class PluginSource:
    name: str
    """A file's path from the project, or the name of an entry point."""
    module: str
    """The name by which its own files import it."""
    files: tuple[tuple[str, str], ...]
    """The path and the text of each. A package's paths start with its own folder."""


def plugin_sources(root: Path, listed: Sequence[str]) -> list[PluginSource]:
    """The installed ones, and then the files that the project lists."""
    return [*_installed(), *(_of_file(root, name) for name in dict.fromkeys(listed))]


def _of_file(root: Path, name: str) -> PluginSource:
    path = root / name
    if path.suffix != ".py" or not path.is_file():
        raise DefinitionError(
            f'lossbook.toml: plugins has "{name}", but {path} is not a Python file. Give a path '
            "from the project's folder that ends in .py."
        )
    # No name could import it, so it cannot stand in the way of a library that it is named after.
    return PluginSource(
        PurePath(name).as_posix(), f"<{path.stem}>", ((path.name, read_text(path)),)
    )


def _installed() -> Iterator[PluginSource]:
    for name, module in _entry_points():
        if (path := _locate(module)) is None or path.suffix != ".py":
            raise DefinitionError(
                f"The plug-in {name} is installed, but the Python source of its module {module} "
                "is not there. Install its package again, or remove it."
            )
        is_package = path.name == "__init__.py"
        paths = sorted(path.parent.rglob("*.py")) if is_package else [path]
        base = path.parent.parent if is_package else path.parent
        files = tuple((each.relative_to(base).as_posix(), read_text(each)) for each in paths)
        yield PluginSource(name, module, files)


@cache
def _entry_points() -> list[tuple[str, str]]:
    return sorted((point.name, point.module) for point in metadata.entry_points(group=ENTRY_POINTS))


def _locate(module: str) -> Path | None:
    """Without running any of it."""
    top, *inner = module.split(".")
    spec = find_spec(top)
    for name in inner:
        folders = spec and spec.submodule_search_locations
        spec = PathFinder.find_spec(name, list(folders)) if folders else None
    return Path(spec.origin) if spec and spec.origin else None
