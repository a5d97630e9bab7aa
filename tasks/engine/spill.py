"""Keeps a large table on disk between the stages that read it."""

import mmap
import tempfile
import weakref
from contextlib import suppress

import pyarrow as pa

_LARGE_BYTES = 16 << 20


class Spilled:
    """The file has no name, so nothing is left of it however the process ends."""

    def __init__(self, table: pa.Table) -> None:
        self._table: pa.Table | None = table
        if table.nbytes < _LARGE_BYTES:
            return
        with suppress(OSError):  # With no room on disk, it stays in memory.
            self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
            weakref.finalize(self, self._file.close)
            with (
                open(self._file.fileno(), "wb", closefd=False) as stream,
                pa.ipc.new_file(stream, table.schema) as writer,
            ):
                writer.write_table(table)
            self._table = None

    @property
    def is_on_disk(self) -> bool:
        return self._table is None

    def read(self) -> pa.Table:
        """Only the columns that are looked at take memory, and only while the table is held."""
        if self._table is not None:
            return self._table
        mapped = mmap.mmap(self._file.fileno(), 0, access=mmap.ACCESS_READ)
        return pa.ipc.open_file(pa.py_buffer(mapped)).read_all()
