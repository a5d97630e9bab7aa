"""What a plug-in needs. These names are the public interface; the subjects beside them are not.

Each is imported when it is first asked for, since every command looks in this package.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..core.columns import Column, Kind
    from ..core.errors import DataError, ModelError
    from ..core.feeds.definition import Feed
    from ..core.frames import Frames
    from ..core.plugins.plugin import settings_section
    from ..core.settings.section import Section
    from ..core.tables.definition import Table
    from .book.sources import lgd_source, pd_source
    from .engine.stage import Inputs, Skip, fallbacks, stage

_HOMES = {
    "..core.columns": ("Column", "Kind"),
    "..core.errors": ("DataError", "ModelError"),
    "..core.feeds.definition": ("Feed",),
    "..core.frames": ("Frames",),
    "..core.plugins.plugin": ("settings_section",),
    "..core.settings.section": ("Section",),
    "..core.tables.definition": ("Table",),
    ".book.sources": ("lgd_source", "pd_source"),
    ".engine.stage": ("Inputs", "Skip", "fallbacks", "stage"),
}

__all__ = [
    "Column",
    "DataError",
    "Feed",
    "Frames",
    "Inputs",
    "Kind",
    "ModelError",
    "Section",
    "Skip",
    "Table",
    "fallbacks",
    "lgd_source",
    "pd_source",
    "settings_section",
    "stage",
]


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home, __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
