"""Identifies the code that is running, for the manifest and the fingerprint."""

import platform
from functools import cache
from importlib import metadata
from pathlib import Path

from .hashing import hash_bytes, hash_json
from .source_text import SUFFIXES, without_comments
from .warehouse.entries import Code

_DECIDING = ("core", "expectations", "flows", "models", "sql", "store", "tasks")
_ONLY_SHOWING = ("tasks/demo/", "sql/report/", "flows/pages.py")
_LIBRARIES = (
    *("duckdb", "great-expectations", "llvmlite", "numba", "numpy"),
    *("pandas", "pyarrow", "scipy", "statsmodels"),
)


@cache
def installed_code() -> Code:
    libraries = {name: metadata.version(name) for name in _LIBRARIES}
    return Code(
        version=metadata.version("lossbook"),
        source_hash=source_hash(Path(__file__).parent.parent),
        libraries=libraries | {"python": platform.python_version(), "cpu": platform.machine()},
    )


def source_hash(root: Path) -> str:
    """Of the code that can change a result. A checkout and a wheel have the same, on any system."""
    paths = (path for package in _DECIDING for path in (root / package).rglob("*"))
    return hash_json(
        {
            name: hash_bytes(without_comments(path.read_text("utf-8"), path.suffix).encode())
            for path in paths
            if path.suffix in SUFFIXES
            and not (name := path.relative_to(root).as_posix()).startswith(_ONLY_SHOWING)
        }
    )
