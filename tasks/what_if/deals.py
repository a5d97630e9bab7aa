"""Reads a file of deals, and holds it to the checks that a delivered file must pass."""

import io
import logging
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from ...core.columns import Column, Kind
from ...core.errors import DataError
from ...core.feeds.definition import Feed
from ...core.frames import Frames, is_among, rows_for, to_frame
from ...core.settings import Settings
from ...core.settings.sources import Source
from ...store.inputs.provisional import as_if_delivered
from ...store.instructions import Instructions
from ...store.reading.context import Unreadable
from ...store.reading.reader import read_file, read_path, typed
from ..book.feeds.exposures import EXPOSURES, OBLIGORS
from ..engine.evaluate import State
from ..quality.gate import referred_to_first, validate_beside
from ..ratings.feeds import RATINGS

log = logging.getLogger("lossbook")

Proposal = str | Path | pd.DataFrame

_SELL = Column(
    "sell", Kind.FRACTION, "The share that is sold: of an exposure, or of all of an obligor's."
)
_OF_A_NEW_NAME = (
    *(column for column in OBLIGORS.columns if column.name not in EXPOSURES.names),
    RATINGS.column("rating"),
)
_DEALS = replace(
    EXPOSURES,
    columns=tuple(
        replace(column, optional=True, default=None)
        for column in (*EXPOSURES.columns, *_OF_A_NEW_NAME, _SELL)
    ),
)
_CONVENTIONS = {"encoding", "decimal", "day_first", "date_format", "missing", "aliases"}


@dataclass(frozen=True)
class Deals:
    feeds: Frames
    """The feeds that gain rows, with those in them and nothing sold yet."""
    lent: pd.Series
    """The ids of the new loans."""
    sold: pd.Series
    """The share that is sold, by exposure id."""


class _Rows(NamedTuple):
    rows: pd.DataFrame
    file: str


def read_deals(proposal: Proposal, more: Mapping[str, Proposal], run: State) -> Deals:
    """`more` has further rows for other feeds, such as the collateral of a new loan."""
    as_of, settings, definitions = run.as_of, run.settings, run.graph.definitions
    feeds = given = {name: run[name] for name in definitions.feeds if run.content(name)}
    rows, file = _read(_DEALS, proposal, settings)
    rows = _by_exposure(rows, feeds["exposures"])
    if problems := dict.fromkeys(_problems(rows, feeds["exposures"])):
        raise DataError("\n".join(f"{file} line {line}: {why}" for line, why in problems))
    loans = rows[rows["sell"].isna()].fillna({"origination_date": pd.Timestamp(as_of)})
    described = loans[loans[[c.name for c in _OF_A_NEW_NAME]].notna().any(axis="columns")]
    known = is_among(described["obligor_id"], feeds["obligors"]["obligor_id"])
    for name in described["obligor_id"][known].unique():
        log.warning("%s is a known obligor, so what %s says of it is not used.", name, file)
    names = described[~known]
    additions = [
        (OBLIGORS, _Rows(names, file)),
        (RATINGS, _Rows(names[names["rating"].notna()], file)),
        (EXPOSURES, _Rows(loans, file)),
        *((f, _read(f, more[n], settings)) for n, f in definitions.feeds.items() if n in more),
    ]
    order = list(referred_to_first(settings))
    for feed, new in sorted(additions, key=lambda addition: order.index(addition[0].name)):
        feeds = _with_rows(feeds, feed, *new, as_of, settings)
    sold = rows[rows["sell"].notna()].set_index("exposure_id")["sell"]
    changed = {name: frame for name, frame in feeds.items() if frame is not given.get(name)}
    return Deals(changed, loans["exposure_id"], sold)


def _by_exposure(rows: pd.DataFrame, book: pd.DataFrame) -> pd.DataFrame:
    """The sale of an obligor becomes one of each of its exposures."""
    whole = rows["sell"].notna() & rows["exposure_id"].isna()
    if not whole.any():
        return rows
    owed = book[["obligor_id", "exposure_id"]]
    each = rows[whole].drop(columns="exposure_id").merge(owed, "left", "obligor_id")
    return pd.concat([rows[~whole], each]).sort_values("_line", kind="stable", ignore_index=True)


def _read(feed: Feed, proposal: Proposal, settings: Settings) -> _Rows:
    """With the feed's own column names, spelt as the project's files spell their values."""
    source = Source.model_validate(settings.sources(feed)[0].model_dump(include=_CONVENTIONS))
    columns = tuple(replace(c, optional=c.optional or c.name == feed.date) for c in feed.columns)
    instructions = Instructions(
        replace(feed, columns=columns), source, settings.limits, settings.base_currency, None, {}
    )
    try:
        if isinstance(proposal, pd.DataFrame):
            file, data = f"the DataFrame of {feed.name}", _as_parquet(proposal)
        else:
            file = Path(proposal).name
            data = read_path(Path(proposal), file, instructions)
        reading = read_file(data, file, instructions)
    except Unreadable as error:
        raise DataError(_unmapped(str(error))) from None
    if not reading.rows.num_rows:
        raise DataError(f"{file} has no rows. Add one, or leave it out.")
    for warning in reading.warnings:
        log.warning("%s: %s", file, _unmapped(warning))
    return _Rows(to_frame(reading.rows), file)


def _as_parquet(frame: pd.DataFrame) -> bytes:
    """So that it is read and checked as a file is. A named index counts as a column."""
    frame = frame.reset_index(drop=not any(frame.index.names)).infer_objects()
    columns = (frame.iloc[:, position] for position in range(frame.shape[1]))
    arrays = [pa.array(c.astype("str") if c.dtype == object else c) for c in columns]
    stream = io.BytesIO()
    pq.write_table(pa.Table.from_arrays(arrays, [str(name) for name in frame.columns]), stream)
    return stream.getvalue()


def _unmapped(advice: str) -> str:
    """No mapping applies to these files, so the remedy is in the file."""
    return re.sub(r'set columns\.(\w+) = ".*?" under \[feeds\.\w+\]', r"call the column \1", advice)


def _problems(rows: pd.DataFrame, book: pd.DataFrame) -> Iterator[tuple[int, str]]:
    ids, share = rows["exposure_id"], rows["sell"]
    in_book, is_sale = is_among(ids, book["exposure_id"]), share.notna()
    lacking = rows[["exposure_id", "obligor_id", "drawn"]].isna().any(axis="columns")
    owner = rows_for(ids, book[["exposure_id", "obligor_id"]], "exposure_id")["obligor_id"]
    faults = (
        (
            is_sale & ids.isna(),
            "has no exposure to sell. Give an exposure_id or an obligor_id of the book.",
        ),
        (
            ids.notna() & ids.duplicated(),
            "is there twice, by its own id or by its obligor's. Keep one row.",
        ),
        (
            is_sale & in_book & rows["obligor_id"].notna() & (rows["obligor_id"] != owner),
            "is another obligor's. Correct one of the ids, or give only one.",
        ),
        (is_sale & ~in_book, "is not in the book, so it cannot be sold. Check the id."),
        (is_sale & ~share.between(0, 1, "right"), "has a sell outside 0 to 1. For half, give 0.5."),
        (~is_sale & in_book, "is in the book. Give the share to sell, or a new loan a new id."),
        (~is_sale & lacking, "is a new loan, and needs an exposure_id, an obligor_id and drawn."),
    )
    found, names = rows["_problem"].astype("str"), ids.fillna(rows["obligor_id"]).fillna("The row")
    for affected, why in faults:
        found = found.fillna((names + f" {why}").where(affected))
    yield from zip(rows["_line"][found.notna()], found.dropna(), strict=True)


def _with_rows(
    feeds: Frames, feed: Feed, rows: pd.DataFrame, file: str, as_of: date, settings: Settings
) -> Frames:
    """A new row takes the place of one with its key."""
    if rows.empty:
        return feeds
    defaults = {column.name: column.default for column in feed.columns if column.default}
    given = rows.get(feed.date) if feed.series is None else None
    today = pd.Timestamp(as_of)
    rows = rows.fillna(defaults).assign(
        **{feed.date: today if given is None else given.fillna(today)}
    )
    selection = as_if_delivered(feed, typed(rows, feed), file, as_of, settings)
    judged = validate_beside(selection, feeds, as_of, settings)
    faults = [
        f"{file} line {line}: {reason}"
        for rejected in judged.rejected
        for line, reason in zip(rejected["line"], rejected["reason"], strict=True)
    ]
    if faults := faults or [str(found) for found in judged.findings if found.refuses]:
        raise DataError("\n".join(faults))
    for found in judged.findings:
        if not found.passed:
            log.warning("%s", found)
    key = [*feed.key, *([feed.date] if feed.series is None else [])]
    both = pd.concat([feeds.get(feed.name), judged.feeds[feed.name]])
    return {
        **feeds,
        feed.name: both.drop_duplicates(key, keep="last").sort_values(key, ignore_index=True),
    }
