"""Ties a catalog to the folder of its files, so that a copy never reads the original's.

DuckDB needs the paths before it runs a query, and tells where a database was opened only while it
does. So a copy cannot find its own files. It stops, and says how to point it at them.
"""

from pathlib import Path

from ...core.columns import Column, Kind
from ...sql import literal, statement
from .relations import create

NO_GUARD = "CREATE OR REPLACE MACRO files.guard() AS TABLE SELECT '' AS blank WHERE false"
_ORIGIN = (
    Column("folder", Kind.TEXT, "Where the warehouse was."),
    Column("builder", Kind.TEXT, "A hash of the code that built it."),
)


def scan_macros(root: Path) -> str:
    return statement("catalog/scans").format(prefix=_prefix(root))


def guard(root: Path, builder: str) -> str:
    """By the comment on `files.origin`, the guard knows its own database among those attached."""
    about = f"One row, on how this catalog was built in {root.as_posix()}."
    row = f"SELECT {literal(root.as_posix())} AS folder, {literal(builder)} AS builder"
    macro = statement("catalog/guard").format(
        origin=literal(about), folder=_folder(root), prefix=_prefix(root)
    )
    return ";".join([*create("TABLE", "files.origin", row, about, _ORIGIN), macro])


# These are no macros: a view finds a scalar macro only if its database is the one in USE.
def _folder(root: Path) -> str:
    given = r"rtrim(replace(getvariable('warehouse_folder'), '\', '/'), '/')"
    return f"coalesce({given}, {literal(root.as_posix())})"


def _prefix(root: Path) -> str:
    """The start of a file pattern, in which no character of the folder acts as a wildcard."""
    return rf"(regexp_replace({_folder(root)}, '([*?[])', '[\1]', 'g') || '/')"
