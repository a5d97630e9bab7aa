"""Finds the versions of files that an earlier reader read, and the rows that each speaks for.

Each is read again from the warehouse's own copy, since its file may have left the data folder, or
its name may since have been delivered for other dates.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from ...sql import connect, identifier, identifiers
from ..instructions import is_outdated
from ..warehouse.entries import Delivery
from .holdings import Holdings


@dataclass(frozen=True)
class Version:
    """One version of a file, with those that came after it under the same name."""

    delivery: Delivery
    later: tuple[Delivery, ...] = ()

    def scope(self, own: Holdings) -> str:
        """A SQL condition for the rows that no later version speaks for. `own` is the name's."""
        feed, conditions = own.feed, ["true"]
        # A row whose date cannot be read lies within the dates of its file.
        day = f"coalesce({identifier(feed.date)}, _first)"
        replacing = [n for n in self.later if _mode(n) == "replace" and n.rows_in_file]
        for dates in {newer.dates for newer in replacing}:
            outside = dates and f"{day} IS NULL OR {day} NOT BETWEEN '{dates[0]}' AND '{dates[1]}'"
            conditions.append(outside or f"{day} IS NOT NULL")
        adding = {newer.arrival for newer in self.later if _mode(newer) == "append"}
        if ids := [held.delivery.id for held in own.held if held.delivery.arrival in adding]:
            key = f"row({identifiers([feed.date, *feed.key])})::VARCHAR"
            taken = f"SELECT {key} FROM {own.live_rows()} WHERE _delivery IN {ids}"
            conditions.append(f"{key} NOT IN ({taken})")
        # As a list, since a chain of a thousand ANDs is too deep to parse.
        return f"NOT list_contains([{', '.join(conditions)}], false)"

    def speaks_for_rows(self, own: Holdings) -> bool:
        first = own.where(lambda delivery: delivery.arrival == self.delivery.arrival)
        mine = f"_delivery IN {[held.delivery.id for held in first.held]}"
        if (dates := self.delivery.dates) and _mode(self.delivery) != "append":
            mine += f" OR {identifier(own.feed.date)} BETWEEN '{dates[0]}' AND '{dates[1]}'"
        query = f"FROM {own.live_rows()} WHERE ({mine}) AND {self.scope(own)} LIMIT 1"
        with connect() as connection:
            return bool(connection.execute(query).fetchall())


def outdated_versions(holdings: Holdings) -> Iterator[Version]:
    streams: dict[tuple[str, int], list[Delivery]] = {}
    for delivery in holdings.versions():
        streams.setdefault(delivery.stream, []).append(delivery)
    for deliveries in streams.values():
        for place, delivery in enumerate(deliveries):
            later = deliveries[place + 1 :] if is_outdated(delivery) else None
            if later is not None and not any(_replaces_all(newer, delivery) for newer in later):
                yield Version(delivery, tuple(later))


def _mode(delivery: Delivery) -> str:
    return delivery.instructions.get("settings", {}).get("mode", "replace")


def _replaces_all(newer: Delivery, older: Delivery) -> bool:
    if newer.sha256 in (None, older.sha256) or _mode(newer) == "full":
        return True
    if _mode(newer) == "append" or not newer.rows_in_file:
        return False
    if newer.dates is None or older.dates is None:
        return newer.dates == older.dates
    return newer.dates[0] <= older.dates[0] and older.dates[1] <= newer.dates[1]
