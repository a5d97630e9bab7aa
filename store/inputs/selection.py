"""Selects the rows of one feed for one date, with the evidence that its suite needs."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd
import pyarrow as pa

from ...core.columns import Kind
from ...core.feeds.definition import Feed
from ...core.frames import to_frame
from ...core.settings import Settings
from ...sql import Connection, fetch, identifier, identifiers, statement
from ..content import content_hash
from .holdings import Held, Holdings
from .parts import Part

DISCONTINUED_DAYS = 90
"""A market series that is this many days past its age limit has ended, and is no longer stale."""
_OTHER_UNIT = 30
"""A quote this many times its usual size, or as much smaller, is taken to be in another unit."""


@dataclass(frozen=True)
class Selection:
    feed: Feed
    rows: pd.DataFrame
    """In order of key and date, with `_delivery`, `_line`, `_problem` and evidence."""
    set_aside: pd.DataFrame
    """Rows that give way to another, with `_fate`: superseded or repeated."""
    content_hash: str
    """Of what the rows say, and not of where they stand in which file."""
    contributions: dict[int, int]
    """By delivery: how many of the rows it was the first to bring."""
    held: dict[int, Held]
    current: tuple[Held, ...]
    """The latest version of each file that speaks for the rows."""
    unmatched_files: tuple[str, ...]
    """Files with rows for the date that no `path` takes any longer."""
    previous_date: date | None
    previous: pd.DataFrame | None
    """For a snapshot with amounts: the totals of the one before, by currency."""
    departed: pd.DataFrame | None = None
    """For exposures: the ids of those before that are gone, or were owed by another obligor."""


def select(
    connection: Connection, holdings: Holdings, as_of: date, settings: Settings
) -> Selection:
    feed = holdings.feed
    wanted = holdings.taken_by(settings)
    if not wanted.held:
        nothing = pd.DataFrame()
        return Selection(feed, nothing, nothing, "", {}, {}, (), (), None, None)
    dates = [day for day in wanted.snapshot_dates() if day <= as_of]
    since = dates[-1] if dates else date.min
    if feed.series and (max_age := settings.max_age_days(feed)) is not None:
        since = as_of - timedelta(min(max_age + DISCONTINUED_DAYS, (as_of - date.min).days))
    contributions = _choose(connection, wanted, since, as_of)
    if not contributions and since > date.min:
        # The whole feed has fallen silent. Its last rows are needed to say so.
        contributions = _choose(connection, wanted, since := date.min, as_of)

    held = {held.delivery.id: held for held in wanted.held}
    current = _current_versions(connection, wanted)
    _follow_moves(connection, Holdings(feed, current))
    _settle_contests(connection, feed, [held[number] for number in contributions], held)
    rows = _detached(fetch(connection, _with_evidence(connection, feed, since, as_of)))
    set_aside = (
        "FROM chosen INNER JOIN contested USING (_row) WHERE _fate IS NOT NULL ORDER BY _row"
    )
    previous_date = dates[-2] if feed.amounts and len(dates) > 1 else None
    unmatched = holdings.where(lambda delivery: delivery.id not in held)
    return Selection(
        feed,
        to_frame(rows),
        to_frame(fetch(connection, set_aside)),
        _hash(rows, feed),
        contributions,
        held,
        current,
        _still_holding(unmatched.between(since, as_of)),
        previous_date,
        _previous_snapshot(connection, wanted, previous_date) if previous_date else None,
        _departed(connection, previous_date)
        if previous_date and feed.name == "exposures"
        else None,
    )


def _detached(rows: pa.Table) -> pa.Table:
    """A copy. DuckDB's whole result would stay in memory for as long as any one column did."""
    if not rows.num_rows:
        return rows
    return pa.table([pa.concat_arrays(column.chunks) for column in rows.columns], rows.schema.names)


def _choose(connection: Connection, holdings: Holdings, since: date, as_of: date) -> dict[int, int]:
    feed = holdings.feed
    live = holdings.between(since, as_of).live_rows()
    connection.execute(f"CREATE OR REPLACE VIEW live AS FROM {live}")
    series = feed.series or ()
    query = statement("selection/chosen").format(
        date=identifier(feed.date),
        series=f"row({identifiers(series)})" if series else "true",
        names_series=" OR ".join(f"{identifier(name)} IS NOT NULL" for name in series) or "true",
    )
    connection.execute(
        f"CREATE OR REPLACE TABLE chosen AS {query}",
        {"since": since, "as_of": as_of, "history": feed.series is None},
    )
    counts = "SELECT _delivery, count(*) FROM chosen GROUP BY _delivery ORDER BY _delivery"
    return dict(connection.execute(counts).fetchall())


def _current_versions(connection: Connection, holdings: Holdings) -> tuple[Held, ...]:
    day = identifier(holdings.feed.date)
    spans = connection.execute(
        f"SELECT _delivery, min({day}), max({day}) FROM chosen GROUP BY ALL ORDER BY ALL"
    ).fetchall()
    held = {held.delivery.id: held for held in holdings.held}
    latest_span = {held[number].delivery.stream: span for number, *span in spans}
    current = {held[number].delivery.stream: held[number] for number, *_ in spans}
    for delivery in holdings.versions():
        stream, covers = delivery.stream, delivery.dates
        if stream in current and delivery.arrival >= current[stream].delivery.arrival:
            first, last = latest_span[stream]
            if covers is None or first is None or (covers[0] <= last and covers[1] >= first):
                current[stream] = held[delivery.id]
    return tuple(current[stream] for stream in sorted(current))


def _follow_moves(connection: Connection, current: Holdings) -> None:
    """A message must name the line that a row is on now."""
    if any(held.paths(Part.MOVED) for held in current.held):
        connection.execute(
            f"UPDATE chosen SET _line = moved._line FROM {current.part(Part.MOVED)} AS moved "
            "WHERE chosen._row = moved._row"
        )


def _settle_contests(
    connection: Connection, feed: Feed, contributors: list[Held], by_id: dict[int, Held]
) -> None:
    # Reading a file again does not put it after its corrections.
    batches = [by_id[held.delivery.arrival].batch.sequence for held in contributors]
    deliveries = {
        "_delivery": pa.array([held.delivery.id for held in contributors], pa.int64()),
        "file": pa.array([held.delivery.file for held in contributors], pa.string()),
        "source": pa.array([held.delivery.source for held in contributors], pa.int64()),
        "batch": pa.array(batches, pa.int64()),
    }
    connection.register("deliveries", pa.table(deliveries))
    required = [name for name in (feed.date, *feed.key) if not feed.column(name).optional]
    query = statement("selection/contested").format(
        key=_qualified([feed.date, *feed.key]),
        content=_qualified(feed.names),
        has_key=" AND ".join(f"{_qualified([name])} IS NOT NULL" for name in required) or "true",
    )
    connection.execute(
        f"CREATE OR REPLACE TABLE contested AS {query}", {"merges_repeats": not feed.amounts}
    )


def _qualified(names: list[str] | tuple[str, ...]) -> str:
    return ", ".join(f"chosen.{identifier(name)}" for name in names)


def _with_evidence(connection: Connection, feed: Feed, since: date, as_of: date) -> str:
    evidence = {"_key": _key_in_words(feed), **feed.evidence}
    joins = "LEFT JOIN contested USING (_row)"
    if feed.quote:
        quote = identifier(feed.quote)
        earlier = statement("selection/earlier_quotes").format(
            key=identifiers(feed.key), date=identifier(feed.date), quote=quote
        )
        connection.execute(
            f"CREATE OR REPLACE TABLE earlier_quotes AS {earlier}", {"since": since, "as_of": as_of}
        )
        joins += " LEFT JOIN earlier_quotes USING (_row)"
        evidence |= {name: name for name in ("_previous", "_previous_date", "_usual")} | {
            "_change": f"abs({quote} - _previous)",
            "_relative_change": f"abs({quote} / nullif(_previous, 0) - 1)",
            "_same_unit": f"coalesce(abs({quote} / nullif(_usual, 0)) "
            f"BETWEEN 1 / {_OTHER_UNIT} AND {_OTHER_UNIT}, true)",
        }
    columns = ", ".join(f"{expression} AS {name}" for name, expression in evidence.items())
    # Rows tie on key and date only where they conflict, so only there do the other columns count.
    ties = f"CASE WHEN _copy IS NOT NULL THEN row({identifiers(feed.names)})::VARCHAR END"
    unkeyed = f"CASE WHEN _problem IS NOT NULL THEN row({identifiers(feed.names)})::VARCHAR END"
    return f"""
        SELECT {identifiers(feed.names)}, _delivery, _line, _problem, _versions, _copy,
            _other_place, {columns}
        FROM (SELECT *, DATE '{as_of}' AS _as_of FROM chosen) {joins}
        WHERE _fate IS NULL
        ORDER BY {identifiers([*feed.key, feed.date])}, coalesce({ties}, {unkeyed}),
            _problem IS NULL, _copy
        """


def _key_in_words(feed: Feed) -> str:
    def spelt(name: str) -> str:
        if feed.column(name).kind is Kind.TENOR:
            return f"printf('%gY', {identifier(name)})"
        return f"{identifier(name)}::VARCHAR"

    day = [f"'on ' || {identifier(feed.date)}"] if feed.series is None else []
    return f"concat_ws(' ', {', '.join([*map(spelt, feed.key), *day])})"


def _hash(rows: pa.Table, feed: Feed) -> str:
    said = rows.select([*feed.names, *(["_same_unit"] if feed.quote else [])])
    return content_hash(said.append_column("_readable", rows["_problem"].is_null()))


def _still_holding(holdings: Holdings) -> tuple[str, ...]:
    rows: Counter[str] = Counter()
    for held in holdings.held:
        rows[held.delivery.file] += held.delivery.rows_added - held.delivery.rows_retracted
    return tuple(sorted(+rows))


def _previous_snapshot(connection: Connection, holdings: Holdings, day: date) -> pd.DataFrame:
    feed = holdings.feed
    connection.execute(
        f"CREATE OR REPLACE VIEW live AS FROM {holdings.between(day, day).live_rows()}"
    )
    query = statement("selection/previous_snapshot").format(
        date=identifier(feed.date),
        key=identifiers(feed.key),
        amount=" + ".join(f"coalesce({identifier(name)}, 0)" for name in feed.amounts),
    )
    return to_frame(fetch(connection, query, {"previous": day}))


def _departed(connection: Connection, day: date) -> pd.DataFrame:
    """From the `live` that `_previous_snapshot` has left."""
    return to_frame(fetch(connection, statement("selection/departed"), {"previous": day}))
