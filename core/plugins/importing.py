"""Runs a plug-in from its text, so that a stored copy behaves as the original did."""

import builtins
import linecache
import sys
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.util import resolve_name
from types import ModuleType
from typing import Any
from uuid import uuid4

from ..errors import DefinitionError, LossbookError
from .source import PluginSource

_PREFIX = "plug-in "


def import_plugin(source: PluginSource) -> list[ModuleType]:
    """Its module, and those of its own that this imports. Two versions can be in one process."""
    importer = _Importer(source)
    with blaming_plugins(f"The plug-in {source.name} cannot be loaded"):
        importer.load(source.module)
    return list(importer.modules.values())


@contextmanager
def blaming_plugins(what: str, *meant: type[Exception]) -> Iterator[None]:
    """Gives its file and its line to an error that a plug-in has not `meant` to raise."""
    try:
        yield
    except meant:
        raise
    except (Exception, SystemExit) as error:
        places = [(f.filename, f.lineno) for f in traceback.extract_tb(error.__traceback__)]
        problem = f"{type(error).__name__}: {error}"
        if isinstance(error, SyntaxError):
            places.append((error.filename or "", error.lineno))
            problem = f"SyntaxError: {error.msg}"
        own = [(file, line) for file, line in places if file.startswith(_PREFIX)]
        if not own or (isinstance(error, LossbookError) and type(error) is not DefinitionError):
            raise
        file, line = own[-1]
        problem = str(error) if isinstance(error, LossbookError) else problem
        raise DefinitionError(
            f"{what}: {file.removeprefix(_PREFIX)} line {line}: {problem}"
        ) from error


class _Importer:
    def __init__(self, source: PluginSource) -> None:
        self.modules: dict[str, ModuleType] = {}
        self._source, self._alias = source, f"lossbook_plugin_{uuid4().hex}"
        self._files = {
            ".".join([source.module, *path.removesuffix(".py").split("/")[1:]]).removesuffix(
                ".__init__"
            ): (path, text)
            for path, text in source.files
        }

    def load(self, name: str) -> ModuleType:
        if name in self.modules:
            return self.modules[name]
        if name not in self._files:
            raise ModuleNotFoundError(f"No module named {name!r}")
        path, text = self._files[name]
        parent_name, _, leaf = name.rpartition(".")
        parent = self.load(parent_name) if name != self._source.module else None
        if name in self.modules:  # Its package has imported it.
            return self.modules[name]
        module = ModuleType(self._alias + name.removeprefix(self._source.module))
        module.__package__ = name if path.endswith("/__init__.py") else parent_name
        vars(module)["__builtins__"] = vars(builtins) | {"__import__": self._import}
        self.modules[name] = sys.modules[module.__name__] = module
        if parent:
            setattr(parent, leaf, module)
        shown = _PREFIX + (self._source.name if self._source.module.startswith("<") else path)
        linecache.cache[shown] = len(text), None, text.splitlines(keepends=True), shown
        exec(compile(text, shown, "exec", dont_inherit=True), vars(module))
        return module

    def _import(
        self,
        name: str,
        globals: Mapping[str, Any] | None = None,
        locals: Mapping[str, Any] | None = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        """Its own modules come from the text. Any other is a library, and is imported as usual."""
        root = self._source.module
        name = resolve_name("." * level + name, (globals or {}).get("__package__"))
        if name != root and not name.startswith(f"{root}."):
            return builtins.__import__(name, None, None, fromlist or ())
        module = self.load(name)
        for inner in fromlist or ():
            if f"{name}.{inner}" in self._files and not hasattr(module, inner):
                self.load(f"{name}.{inner}")
        if fromlist:
            return module
        if "." in root:
            raise ImportError(f"write from {name} import NAME, so that the stored copy is used")
        return self.modules[root]
