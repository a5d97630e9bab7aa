"""The tables in which a run accounts for itself. The subjects in `tasks/` define the results."""

from collections.abc import Mapping
from functools import cache

from ..discovery import discover, modules_of, of_each_subject
from .definition import Table


@cache
def defined_tables() -> Mapping[str, Table]:
    return discover([*modules_of(__name__), *of_each_subject("tables")], Table)


@cache
def all_tables() -> Mapping[str, Table]:
    """Those that a run stores."""
    return {name: table for name, table in defined_tables().items() if not table.working}
