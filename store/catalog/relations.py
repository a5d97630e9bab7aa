"""SQL for the catalog's tables and views, made from the definitions of feeds and tables."""

from collections.abc import Iterator, Mapping, Sequence

from ...core.columns import Column, Kind
from ...core.tables.definition import Table
from ...sql import identifier, literal


def home(table: Table) -> str:
    return f"{'audit' if table.audit else 'history'}.{table.name}"


def shown(column: Column, source: str) -> str:
    """A stored column as the catalog shows it."""
    value = f"{source}.{identifier(column.name)}"
    if column.kind is Kind.SEGMENTS:
        value = f"{value}::JSON::MAP(VARCHAR, VARCHAR)"
    return f"{value} AS {identifier(column.name)}"


def stored_rows(types: Mapping[str, str], scans: Sequence[str]) -> str:
    """A query of those scans of files. A column that a file does not yet have is null in it."""
    blanks = ", ".join(f"blank::{kind} AS {identifier(name)}" for name, kind in types.items())
    return " UNION ALL BY NAME ".join([f"SELECT {blanks} FROM files.guard()", *scans])


def create(
    kind: str, name: str, query: str, about: str, columns: Sequence[Column]
) -> Iterator[str]:
    """A TABLE or a VIEW, with its comments."""
    yield f"CREATE {kind} {name} AS {query}"
    yield f"COMMENT ON {kind} {name} IS {literal(about)}"
    for column in columns:
        yield f"COMMENT ON COLUMN {name}.{identifier(column.name)} IS {literal(column.about)}"
