"""Reads Parquet and JSON Lines into a grid. Values become text, to be typed like any other."""

import io

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from ...core.frames import compute
from ...sql import Connection, connect, fetch, first_line, identifier, literal
from .containers import check_size
from .context import Context, excerpt
from .encoding import to_utf8
from .grid import BLANKS, Grid, check_width, first_label, in_columns, trimmed


def read_parquet(data: bytes, context: Context) -> Grid:
    context.notes.append("Parquet; a row's number stands for its line")
    try:
        file = pq.ParquetFile(io.BytesIO(data))
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        check_size(sum(group.total_byte_size for group in groups), context)
        check_size(file.metadata.num_rows * file.metadata.num_columns, context)
        check_width(len(file.schema_arrow), context)
        table = file.read()
        cells, exact = _texts_of(table)
    except (pa.ArrowException, OSError, duckdb.Error) as error:
        raise context.unreadable(
            f"the Parquet file is cut off or damaged ({error}). Deliver it again."
        ) from None
    return Grid(
        trimmed(cells, pd.RangeIndex(1, table.num_rows + 1)),
        names=tuple(table.column_names),
        exact=frozenset(exact),
    )


def as_text(connection: Connection, table: str) -> tuple[pa.Table, list[int]]:
    """A table with every value as text, and the positions of the columns that held fractions."""
    described = connection.execute(f"DESCRIBE {table}").fetchall()
    exact = [n for n, row in enumerate(described) if row[1].startswith(("DOUBLE", "FLOAT", "DECI"))]
    # An identifier that a program stored as the float 12.0 was 12.
    values = (
        rf"regexp_replace({text}, '\.0+$', '')" if n in exact else f"nfc_normalize({text})"
        for n, text in enumerate(f"{identifier(row[0])}::VARCHAR" for row in described)
    )
    result = fetch(connection, f"SELECT {', '.join(values)} FROM {table}")
    return result.rename_columns([row[0] for row in described]), exact


def _texts_of(table: pa.Table) -> tuple[pa.Table, list[int]]:
    """As `as_text`. The columns of one type are converted as one, since there may be thousands."""
    by_type: dict[pa.DataType, list[int]] = {}
    for position, kind in enumerate(table.schema.types):
        by_type.setdefault(kind, []).append(position)
    columns, rows, exact = table.columns, table.num_rows, []
    with connect() as connection:
        for kind, positions in by_type.items():
            values = pa.chunked_array([c for n in positions for c in columns[n].chunks], kind)
            values = values.combine_chunks() if len(positions) > rows > 0 else values
            connection.register("typed", pa.table({"value": _in_local_time(values)}))
            text, fractional = as_text(connection, "typed")
            exact += positions if fractional else []
            for place, position in enumerate(positions):
                columns[position] = text.column(0).slice(place * rows, rows)
    return pa.table(columns, table.column_names), exact


def _in_local_time(values: pa.ChunkedArray) -> pa.ChunkedArray:
    """A timestamp belongs to the date of its own zone, not to that of the machine."""
    if pa.types.is_timestamp(values.type) and values.type.tz:
        return pa.array(values.to_pandas().dt.tz_localize(None))
    return values


def read_json_lines(data: bytes, context: Context) -> Grid:
    context.notes.append("JSON Lines")
    lines = pd.Series(to_utf8(data, context).decode().split("\n"), dtype="str").str.strip()
    lines.index += 1
    lines = lines[lines != ""]
    if lines.empty:
        raise context.unreadable("the file is empty. Deliver it again, or remove it.")
    if (too_long := lines.str.len() > context.limits.max_line_kb * 1000).any():
        message = "the line is too long. Check the file, or raise max_line_kb under [limits]."
        raise context.unreadable(message, first_label(too_long))
    with connect() as connection:
        connection.register("lines", pa.table({"line": lines.index, "record": pa.array(lines)}))
        try:
            return _json_grid(connection, context)
        except duckdb.Error as error:
            raise context.unreadable(f"it is not JSON Lines: {first_line(error)}") from None


def _json_grid(connection: Connection, context: Context) -> Grid:
    broken = connection.execute(
        "SELECT line, record FROM lines "
        "WHERE NOT (json_valid(record) AND record[1] = '{') ORDER BY line LIMIT 1"
    ).fetchall()
    if broken:
        raise context.unreadable(
            f"{excerpt(broken[0][1])} is not a whole JSON object. The file is cut off, or does "
            "not hold one object a line.",
            broken[0][0],
        )
    found = "SELECT DISTINCT unnest(json_keys(record)) FROM lines ORDER BY ALL"
    keys = [key for (key,) in connection.execute(found).fetchall()]
    if not keys:
        raise context.unreadable("its objects are all empty. Deliver it again, or remove it.")
    check_width(len(keys), context)
    pointers = ", ".join(literal("/" + key.replace("~", "~0").replace("/", "~1")) for key in keys)
    # Whole numbers too long for 64 bits are quoted first, or the parser would round them.
    record = r"""regexp_replace(record, '(":\s*)([0-9]{19,})(\s*[,}])', '\1"\2"\3', 'g')"""
    rows = fetch(
        connection,
        f"""
        SELECT line,
            [nfc_normalize(cell) FOR cell IN json_extract_string({record}, [{pointers}])] AS cells,
            [kind = 'DOUBLE' FOR kind IN json_type(record, [{pointers}])] AS fractional
        FROM lines ORDER BY line
        """,
    )
    cells = compute.list_flatten(rows["cells"].cast(pa.large_list(pa.large_string())))
    by_column = np.arange(len(cells)).reshape(-1, len(keys)).T.ravel()
    texts = pd.Series(cells.take(by_column), dtype="str").fillna("").str.strip(BLANKS)
    fractional = compute.list_flatten(rows["fractional"]).fill_null(False).to_numpy()
    return Grid(
        in_columns(texts, pd.Index(rows["line"].to_numpy()), range(len(keys))),
        names=tuple(keys),
        exact=frozenset(np.flatnonzero(fractional.reshape(-1, len(keys)).any(axis=0)).tolist()),
    )
