"""Finds the stages, so that no list of them is kept by hand."""

from functools import cache

from ...core.definitions import built_in
from ...core.discovery import discover, of_each_subject
from .graph import Graph
from .stage import Stage


@cache
def built_in_graph() -> Graph:
    return Graph(discover(of_each_subject("stages"), Stage).values(), built_in())
