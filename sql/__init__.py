"""SQL kept in files, and the one way to open DuckDB and to put text into a statement."""

import os
import re
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any
from uuid import uuid4

import duckdb

if TYPE_CHECKING:
    import pyarrow as pa

Connection = duckdb.DuckDBPyConnection

# By process id: a forked process has none of its parent's threads.
_idle_engines: dict[int, Connection] = {}
_LIGHT_CPU_SECONDS = 0.25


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
    return _without_progress_bar(connection)


@contextmanager
def workspace() -> Iterator[Connection]:
    """An empty database in memory for Lossbook's own SQL, which must change no setting.

    Starting DuckDB takes longer than a small file's queries, so light work leaves its engine to
    the next. Only closing an engine gives its memory back, and some errors leave it unusable.
    """
    if (engine := _idle_engines.pop(os.getpid(), None)) is None:
        engine = connect()
        engine.execute("SET GLOBAL enable_external_file_cache = false")
    started = time.process_time()
    with ExitStack() as closing:
        closing.enter_context(engine)
        with _without_progress_bar(engine.cursor()) as connection:
            connection.execute("ATTACH ':memory:' AS workspace; USE workspace")
            yield connection
            connection.execute("USE memory; DETACH workspace")
        is_light = time.process_time() - started < _LIGHT_CPU_SECONDS
        if is_light and _idle_engines.setdefault(os.getpid(), engine) is engine:
            closing.pop_all()


def _without_progress_bar(connection: Connection) -> Connection:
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
