"""Read-only SQL on the catalog."""

import logging
import re
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from ...core.errors import LossbookError
from ...core.progress import working_on
from ...sql import Connection, connect, fetch, literal
from ..warehouse.warehouse import Warehouse
from .contents import build_catalog
from .swap import CATALOG, catalog_error

if TYPE_CHECKING:
    import pyarrow as pa

log = logging.getLogger("lossbook")

# A PIVOT creates a temporary type. Nothing lasting can be created on a read-only database.
_HARMLESS = {"SELECT", "EXPLAIN", "CREATE", "SET", "VARIABLE_SET", "TRANSACTION", "MULTI", "PRAGMA"}
_ABOUT_THE_CATALOG = re.compile(r"duckdb_|pg_|sqlite_|pragma|information_schema|(show|describe)$")


class QueryError(LossbookError):
    """A user's SQL cannot be run."""


class _UnknownName(QueryError):
    """It names a table or a function that the catalog does not have."""


@contextmanager
def open_catalog(warehouse: Warehouse, only: Collection[str] | None = None) -> Iterator[Connection]:
    """A catalog of its own, fresh from the record. `only` names its feeds and tables.

    On the way it finishes a swap that is left over, if this user may.
    """
    ledger = warehouse.ledger().require_entries(warehouse.root)
    if ledger.faults:
        log.warning("The warehouse is damaged: %s Run lossbook verify.", ledger.faults[0])
    else:
        catalog_error(warehouse)
    with tempfile.TemporaryDirectory(prefix="lossbook-") as scratch, connect() as connection:
        path = Path(scratch) / CATALOG
        build_catalog(path, warehouse.root, ledger, public=False, only=only)
        connection.execute(f"ATTACH {literal(str(path))} AS warehouse (READ_ONLY); USE warehouse")
        yield connection


def answer(warehouse: Warehouse, query: str, parameters: Any = None) -> "pa.Table":
    """Defining every view takes a second, so it first tries with those that the query names."""
    words = set(re.findall(r"\w+", query.lower()))
    if words & {"from", "select"} and not any(map(_ABOUT_THE_CATALOG.match, words)):
        with open_catalog(warehouse, words) as catalog, suppress(_UnknownName):
            return run_query(catalog, query, parameters)
    with open_catalog(warehouse) as catalog:
        return run_query(catalog, query, parameters)


@working_on("the query")
def run_query(connection: Connection, query: str, parameters: Any = None) -> "pa.Table":
    try:
        kinds = [statement.type.name for statement in connection.extract_statements(query)]
        analysed = "EXPLAIN" in kinds and "analy" in query.lower().partition("select")[0]
        if not kinds or not set(kinds) <= _HARMLESS or (analysed and "copy" in query.lower()):
            raise QueryError(
                "Only queries run here, and they change nothing. Give a SELECT. To write results "
                "to a file, use --format csv or lossbook export."
            )
        return fetch(connection, query, parameters)
    except duckdb.Error as error:
        kind = _UnknownName if isinstance(error, duckdb.CatalogException) else QueryError
        raise kind(f"{error}\nList the tables with: lossbook audit tables") from None
