"""The columns of a file that the feed does not define, kept as one JSON object a row."""

import re

import pandas as pd
import pyarrow as pa

from ...core.frames import compute
from ...sql import Connection, connect, fetch
from .grid import end_to_end


def segment_name(header: str) -> str:
    """`Cost Centre` is kept as `cost_centre`."""
    return re.sub(r"\W+", "_", header.lower()).strip("_") or header


def as_objects(segments: pd.DataFrame) -> pd.Series:
    """Keys are in a fixed order, so that the order of a file's columns changes no hash."""
    places = {name: place for place, name in enumerate(segments.columns)}
    names = sorted(places)
    if not names:
        return pd.Series(None, segments.index, dtype="str")
    # Escaping all columns as one keeps the cost of a column small, for a file with thousands.
    cells = end_to_end(segments)
    with connect() as connection:
        keys, values = (_as_json(texts, connection) for texts in (pd.Series(names), cells))
    rows, pieces = len(segments), []
    for name, key in zip(names, keys.to_pylist(), strict=True):
        start = places[name] * rows
        pieces += [
            pa.scalar(f"{',' if pieces else '{'}{key}:", values.type),
            values[start : start + rows],
        ]
    ends = (pa.scalar(text, values.type) for text in ("}", ""))
    objects = compute.binary_join_element_wise(*pieces, *ends)
    return pd.Series(objects, dtype="str").set_axis(segments.index)


def _as_json(texts: pd.Series, connection: Connection) -> pa.Array:
    connection.register("texts", pa.table({"text": pa.array(texts, pa.large_string())}))
    query = "SELECT coalesce(to_json(nullif(text, ''))::VARCHAR, 'null') FROM texts"
    return fetch(connection, query).column(0).cast(pa.large_string()).combine_chunks()
