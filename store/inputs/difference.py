"""Stores what a delivery changes: rows added, rows retracted and rows that changed lines."""

from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ...core.feeds.definition import Feed
from ...sql import Connection, identifier, identifiers, literal, statement, workspace
from ..warehouse.entries import DateRange, Delivery
from .holdings import Holdings
from .parts import Part

ALL_DATES = (date.min, date.max)


def store_difference(
    delivery: int,
    rows: pa.Table,
    held: Holdings,
    mode: str,
    also_covers: DateRange | None,
    folder: Path,
) -> dict[str, Any]:
    """Write the parts, and return the delivery's counts. `held` is what its file name holds."""
    with workspace() as connection:
        connection.register("arrived", _with_provenance(rows, delivery, held.feed))
        covered = _covered(connection, held, mode, also_covers)
        return _store(connection, delivery, covered, held.feed, folder)


def store_reading_again(
    delivery: int,
    rows: pa.Table,
    held: Holdings,
    mode: str,
    also_covers: DateRange | None,
    before: Delivery,
    scope: str,
    folder: Path,
) -> dict[str, Any]:
    """As `store_difference`, for another reading of a file that came `before`.

    It voids the rows that the file gave then, and changes none outside `scope`, a SQL condition.
    """
    readings = [h.delivery for h in held.held if h.delivery.arrival == before.arrival]
    spans = [reading.changed_dates or (date.max, date.min) for reading in readings]
    near = held.between(min(first for first, _ in spans), max(last for _, last in spans))
    given = f"FROM {near.live_rows()} WHERE _delivery IN {[reading.id for reading in readings]}"
    with workspace() as connection:
        connection.register("whole", _with_provenance(rows, delivery, held.feed))
        connection.execute(f"CREATE TABLE arrived AS FROM whole WHERE {scope}")
        covered = f"({_covered(connection, held, mode, also_covers)}) UNION ({given})"
        return _store(connection, delivery, f"FROM ({covered}) WHERE {scope}", held.feed, folder)


def _store(
    connection: Connection, delivery: int, covered: str, feed: Feed, folder: Path
) -> dict[str, Any]:
    connection.execute(f"CREATE TABLE covered AS {covered}")
    if _count(connection, "covered"):
        content = f"row({identifiers([*feed.names, '_problem', '_first', '_last'])})"
        pairs = statement("selection/difference").format(content=content)
        connection.execute(f"CREATE TABLE pairs AS {pairs}")
        connection.execute(
            """
            CREATE VIEW added AS FROM arrived
                WHERE _row IN (SELECT arrived_row FROM pairs WHERE held_row IS NULL);
            CREATE VIEW retracted AS FROM covered
                WHERE _row IN (SELECT held_row FROM pairs WHERE arrived_row IS NULL)
            """
        )
        moved = "SELECT held_row AS _row, arrived_line AS _line FROM pairs"
        gone = f"SELECT _row, {delivery}::BIGINT AS _delivery FROM retracted"
        for part, query in (
            (Part.ADDED, "FROM added"),
            (Part.RETRACTED, gone),
            (Part.MOVED, f"{moved} WHERE held_line != arrived_line"),
        ):
            _write(connection, f"{query} ORDER BY _row", folder / part.file_name(delivery))
    else:
        connection.execute("CREATE VIEW added AS FROM arrived")
        connection.execute("CREATE VIEW retracted AS FROM covered")
        _write(connection, "FROM added", folder / Part.ADDED.file_name(delivery))
    return _counts(connection, feed, _count(connection, "arrived"))


def _with_provenance(rows: pa.Table, delivery: int, feed: Feed) -> pa.Table:
    first = last = pa.nulls(rows.num_rows, pa.date32())
    if rows[feed.date].null_count and rows["_problem"].null_count < rows.num_rows:
        first, last = _possible_dates(rows[feed.date], rows["_problem"])
    return (
        rows.append_column("_row", pa.array((delivery << 32) + np.arange(rows.num_rows)))
        .append_column("_delivery", pa.repeat(delivery, rows.num_rows))
        .append_column("_first", first)
        .append_column("_last", last)
    )


def _possible_dates(column: pa.ChunkedArray, problems: pa.ChunkedArray) -> list[pa.Array]:
    """In a file sorted by date, a row lies between its neighbours. Otherwise, anywhere in it."""
    dates = column.to_pandas(date_as_object=False)
    known = dates.dropna()
    if known.is_monotonic_increasing or known.is_monotonic_decreasing:
        bounds = pd.DataFrame({"above": dates.ffill(), "below": dates.bfill()})
    else:
        bounds = pd.DataFrame({"first": known.min(), "last": known.max()}, dates.index)
    unknown = dates.isna() & problems.is_valid().to_numpy()
    ends = bounds.min(axis="columns"), bounds.max(axis="columns")
    return [pa.array(end.where(unknown)).cast(pa.date32()) for end in ends]


def _covered(connection: Connection, held: Holdings, mode: str, also: DateRange | None) -> str:
    """The rows that the delivery speaks for: those that it does not repeat are retracted."""
    feed, day = held.feed, identifier(held.feed.date)
    ((first, last, undated),) = connection.execute(
        f"SELECT min({day}), max({day}), bool_or({day} IS NULL AND _first IS NULL) FROM arrived"
    ).fetchall()
    if mode == "full":
        return f"FROM {held.live_rows()}"
    ranges = [span for span in ((first, last), also) if span and span[0]]
    conditions = [f"_first <= '{end}' AND _last >= '{start}'" for start, end in ranges]
    if mode == "append":
        key = f"row({identifiers([feed.date, *feed.key])})"
        conditions = [f"{key} IN (SELECT {key} FROM arrived)"]
    elif feed.is_snapshot:
        conditions.append(f"{day} IN (SELECT {day} FROM arrived)")
    elif first:
        conditions.append(f"{day} BETWEEN '{first}' AND '{last}'")
    if also:
        conditions.append(f"{day} BETWEEN '{also[0]}' AND '{also[1]}'")
    if (undated and mode == "replace") or (also == ALL_DATES):
        conditions.append(f"{day} IS NULL AND _first IS NULL")
    if ranges and not undated:
        held = held.between(min(r[0] for r in ranges), max(r[1] for r in ranges))
    return f"FROM {held.live_rows()} WHERE {' OR '.join(conditions) or 'false'}"


def _count(connection: Connection, table: str) -> int:
    return connection.execute(f"SELECT count(*) FROM {table}").fetchall()[0][0]


def _write(connection: Connection, query: str, path: Path) -> None:
    copy = f"COPY ({query}) TO {literal(str(path))} (FORMAT parquet, COMPRESSION zstd)"
    if not connection.execute(copy).fetchall()[0][0]:
        path.unlink()


def _counts(connection: Connection, feed: Feed, arrived: int) -> dict[str, Any]:
    day = identifier(feed.date)
    changes = connection.execute(
        f"""
        SELECT {day}, _first, _last, count(*) FILTER (added), count(*) FILTER (NOT added)
        FROM (
            SELECT {day}, _first, _last, true AS added FROM added
            UNION ALL SELECT {day}, _first, _last, false FROM retracted)
        GROUP BY ALL ORDER BY ALL
        """
    ).fetchall()
    added = sum(change[3] for change in changes)
    firsts = [day or first or date.min for day, first, *_ in changes]
    lasts = [day or last or date.max for day, _, last, *_ in changes]
    net = {day: new - gone for day, _, _, new, gone in changes if day and new != gone}
    return {
        "rows_added": added,
        "rows_unchanged": arrived - added,
        "rows_retracted": sum(change[4] for change in changes),
        "changed_dates": (min(firsts), max(lasts)) if changes else None,
        "rows_by_date": net if feed.is_snapshot else {},
    }
