"""SQL kept in files, and the one way to open DuckDB and to put text into a statement."""

import re
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any
from uuid import uuid4

import duckdb

if TYPE_CHECKING:
    import pyarrow as pa

Connection = duckdb.DuckDBPyConnection


def connect(path: Path | None = None, *, read_only: bool = False) -> Connection:
    """A connection that fetches no extension and writes files that older clients can open."""
    connection = duckdb.connect(
        ":memory:" if path is None else str(path),
        read_only=read_only,
        config={
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "python_enable_replacements": False,
            "storage_compatibility_version": "v1.0.0",
        },
    )
    if path is None or read_only:
        spill = Path(tempfile.gettempdir()) / f"lossbook-spill-{uuid4().hex}"
        connection.execute(f"SET temp_directory = {literal(str(spill))}")
    # In a notebook without ipywidgets the bar is off, and DuckDB refuses to set it either way.
    with suppress(duckdb.InvalidInputException):
        connection.execute("SET enable_progress_bar = false")
    return connection


@cache
def statement(name: str) -> str:
    """The text of `<name>.sql` in this package."""
    return files(__name__).joinpath(f"{name}.sql").read_text(encoding="utf-8")


def fetch(connection: Connection, query: str, parameters: Any = None) -> "pa.Table":
    return connection.sql(query, params=parameters).to_arrow_table()


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def identifiers(names: Iterable[str]) -> str:
    return ", ".join(map(identifier, names))


def file_list(paths: Iterable[Path]) -> str:
    """A list for `read_parquet`, in which no character of a path acts as a wildcard."""
    plain = (re.sub(r"([*?[])", r"[\1]", path.as_posix()) for path in paths)
    return f"[{', '.join(map(literal, plain))}]"


def first_line(error: duckdb.Error) -> str:
    """DuckDB's message on one line, without its picture of the statement."""
    return " ".join(str(error).split("\n\nLINE")[0].split())
