"""The tables that a run writes, a module per subject."""

from collections.abc import Mapping
from functools import cache

from ..discovery import discover
from .definition import Table


@cache
def defined_tables() -> Mapping[str, Table]:
    return discover(__name__, Table)


@cache
def all_tables() -> Mapping[str, Table]:
    """Those that a run stores."""
    return {name: table for name, table in defined_tables().items() if not table.working}
