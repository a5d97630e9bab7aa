"""Read-only SQL on the catalog."""

import logging
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from ...core.errors import LossbookError, WarehouseError
from ...core.progress import working_on
from ...sql import Connection, connect, fetch, literal
from ..warehouse.warehouse import Warehouse
from .swap import build_catalog, private_copy, refresh_catalog

if TYPE_CHECKING:
    import pyarrow as pa

log = logging.getLogger("lossbook")

# A PIVOT creates a temporary type. Nothing lasting can be created on a read-only database.
_HARMLESS = {"SELECT", "EXPLAIN", "CREATE", "SET", "VARIABLE_SET", "TRANSACTION", "MULTI", "PRAGMA"}


class QueryError(LossbookError):
    """A user's SQL cannot be run."""


@contextmanager
def open_catalog(warehouse: Warehouse) -> Iterator[Connection]:
    """It is up to date even where the user may not write to the warehouse."""
    ledger = warehouse.ledger().require_entries(warehouse.root)
    if ledger.faults:
        log.warning("The warehouse is damaged: %s Run lossbook verify.", ledger.faults[0])
    with ExitStack() as stack:
        try:
            path = refresh_catalog(warehouse)
        except WarehouseError:
            if not (path := private_copy(warehouse, ledger)).exists():
                scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="lossbook-"))
                build_catalog(warehouse, ledger, path := Path(scratch) / path.name)
        connection = stack.enter_context(connect())
        try:
            connection.execute(f"ATTACH {literal(str(path))} AS warehouse (READ_ONLY)")
        except duckdb.Error:
            raise WarehouseError(
                f"{path} cannot be opened. Delete its folder: the next command builds it again."
            ) from None
        connection.execute("USE warehouse")
        yield connection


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
        raise QueryError(f"{error}\nList the tables with: lossbook audit tables") from None
