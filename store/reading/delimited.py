"""Reads CSV and its kin into a grid.

DuckDB parses the fields but tells neither the line of a record nor how many fields it had. Those
come from the positions of the quotes, separators and line ends.
"""

import csv
import io
import re
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from ...sql import fetch, first_line, workspace
from .context import Context
from .encoding import to_utf8
from .grid import HEAD_ROWS, Grid, check_width, trimmed
from .header import known_names

_SEPARATORS = ",;\t|"
_QUOTE, _NEWLINE = ord('"'), ord("\n")
_END = "\x1eend\x1e"

Positions = NDArray[np.int64]


@dataclass(frozen=True)
class _Records:
    lines: Positions
    widths: Positions
    spans_lines: bool


def read_delimited(data: bytes, context: Context) -> Grid:
    data = to_utf8(data, context)
    if not data.strip():
        raise context.unreadable("the file is empty. Deliver it again, or remove it.")
    open_ended = not data.endswith(b"\n")
    data += b"\n" * open_ended
    _check_line_lengths(data, context)
    declared = re.match(rb'"?sep=([,;\t|])"?[,;\t|]*\n', data)
    if declared:
        data = data[declared.end() - 1 :]
    separator = context.source.separator or (
        declared[1].decode() if declared else _detect_separator(data, context)
    )
    context.separator = separator
    context.notes.append(f"separator {separator!r}")
    if not _is_regularly_quoted(data, separator):
        data = _requote(data, separator, context)
    records = _locate_records(data, separator, context)
    cells = _parse(data, separator, records, context)
    return Grid(trimmed(cells, pd.Index(records.lines)), records.widths, open_ended)


def _find(data: bytes, byte: int) -> Positions:
    return np.flatnonzero(np.frombuffer(data, np.uint8) == byte)


def _check_line_lengths(data: bytes, context: Context) -> None:
    too_long = np.diff(_find(data, _NEWLINE), prepend=0) > context.limits.max_line_kb * 1000
    if too_long.any():
        raise context.unreadable(
            f"the line is longer than {context.limits.max_line_kb:,} kB. "
            "Check the file, or raise max_line_kb under [limits].",
            int(too_long.argmax()) + 1,
        )


def _detect_separator(data: bytes, context: Context) -> str:
    """The one that reveals most of the feed's column names, and else the most even table."""
    lines = data[:1_000_000].decode(errors="ignore").split("\n")[:HEAD_ROWS]
    is_known = known_names(context)

    def merit(separator: str) -> tuple[int, int, int]:
        rows = [next(csv.reader([line[:100_000]], delimiter=separator), []) for line in lines]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        width, count = widths.most_common(1)[0] if widths else (0, 0)
        return max(sum(map(is_known, row)) for row in rows), count, width

    return max(_SEPARATORS, key=merit)


def _is_regularly_quoted(data: bytes, separator: str) -> bool:
    """Whether every quote opens a field, closes one, or is doubled inside one."""
    quotes = _find(data, _QUOTE)
    text = np.frombuffer(data, np.uint8)
    neighbours = np.concatenate([text[quotes[0::2] - 1], text[quotes[1::2] + 1]])
    allowed = np.zeros(256, dtype=bool)
    allowed[[_QUOTE, _NEWLINE, ord(separator)]] = True
    return len(quotes) % 2 == 0 and bool(allowed[neighbours].all())


def _requote(data: bytes, separator: str, context: Context) -> bytes:
    """Rewrite a file with stray or padded quotes as a spreadsheet would read it, line for line."""
    csv.field_size_limit(max(csv.field_size_limit(), min(len(data) + len(_END), 2**31 - 1)))
    text = io.StringIO(data.decode() + _END)
    reader = csv.reader(text, delimiter=separator, skipinitialspace=separator != " ")
    output = io.StringIO()
    csv.writer(output, delimiter=separator, lineterminator="\n").writerows(reader)
    rewritten = output.getvalue().encode()
    if rewritten.endswith(f"\n{_END}\n".encode()):
        return rewritten[: -len(_END) - 1]
    ends = _find(rewritten, _NEWLINE)
    closed = np.flatnonzero(np.searchsorted(_find(rewritten, _QUOTE), ends) % 2 == 0)
    raise context.unreadable(
        "a quote opens here and never closes. The file is cut off, or the quote is a stray one.",
        int(closed[-2]) + 2 if len(closed) > 1 else 1,
    )


def _locate_records(data: bytes, separator: str, context: Context) -> _Records:
    quotes, newlines = _find(data, _QUOTE), _find(data, _NEWLINE)
    separators = _find(data, ord(separator))
    last_lines = np.flatnonzero(np.searchsorted(quotes, newlines) % 2 == 0)
    ends = newlines[last_lines]
    dividing = (
        separators[np.searchsorted(quotes, separators) % 2 == 0] if len(quotes) else separators
    )
    widths = np.diff(np.searchsorted(dividing, ends), prepend=0) + 1
    spans = np.diff(last_lines, prepend=-1)
    lines = last_lines - spans + 2
    check_width(int(widths.max()), context, int(lines[widths.argmax()]))

    # Two stray quotes on different lines make one valid field of all the rows between them.
    usual = int(np.bincount(widths).argmax()) - 1
    swallowed = (spans > 1) & (
        np.diff(np.searchsorted(separators, ends), prepend=0) >= spans * usual
    )
    if usual and swallowed.any():
        raise context.unreadable(
            f"a quoted field runs over {spans[swallowed][0]} lines that look like rows of their "
            "own. Remove the stray quote, or double it.",
            int(lines[swallowed][0]),
        )
    filled = np.diff(ends, prepend=-1) > 1
    return _Records(lines[filled], widths[filled], bool((spans > 1).any()))


def _parse(data: bytes, separator: str, records: _Records, context: Context) -> pa.Table:
    # With one column, DuckDB would read an empty line as a row.
    columns = {f"c{n}": "VARCHAR" for n in range(max(int(records.widths.max()), 2))}
    values = "columns(*)" if data.isascii() else "nfc_normalize(columns(*))"
    with tempfile.TemporaryDirectory(prefix="lossbook-") as folder, workspace() as connection:
        path = Path(folder) / "text.csv"
        path.write_bytes(data)
        try:
            table = fetch(
                connection,
                f"""
                SELECT {values} FROM read_csv(
                    $path, columns = $columns, delim = $separator, quote = '"', escape = '"',
                    header = false, auto_detect = false, null_padding = true, new_line = '\\n',
                    hive_partitioning = false, parallel = $parallel, max_line_size = $longest)
                """,
                {
                    "path": str(path),
                    "columns": columns,
                    "separator": separator,
                    "parallel": not records.spans_lines,
                    "longest": max(2_000_000, 2000 * context.limits.max_line_kb),
                },
            )
        except duckdb.Error as error:
            raise context.unreadable(
                f"it is not a table of text: {first_line(error)[:200]}"
            ) from None
    if table.num_rows != len(records.lines):
        raise context.unreadable("its rows cannot be told apart. Save it again as plain CSV.")
    return table
