"""The feeds, which each subject defines. Each has a suite in `expectations/suites/feeds`."""

from collections.abc import Mapping
from functools import cache

from ..discovery import discover, of_each_subject
from .definition import Feed


@cache
def all_feeds() -> Mapping[str, Feed]:
    return discover(of_each_subject("feeds"), Feed)
