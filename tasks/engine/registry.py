"""Finds the stages, so that no list of them is kept by hand."""

from functools import cache

from ...core.definitions import built_in
from ...core.discovery import discover
from ..stage import Stage
from .graph import Graph


@cache
def built_in_graph() -> Graph:
    return Graph(discover("lossbook.tasks.stages", Stage).values(), built_in())
