"""The tables that a run publishes."""

from collections.abc import Iterator, Mapping

import pyarrow as pa

from ...core.threads import in_threads
from .evaluate import State


class Results(Mapping[str, pa.Table]):
    """Those that have rows, each in order of its key. A large one is in memory only while held."""

    def __init__(self, state: State) -> None:
        self.state = state
        tables = state.graph.definitions.tables
        names = sorted(name for name, table in tables.items() if not table.working)
        self._contents = {name: rows for name in names if (rows := state.content(name))}

    def __getitem__(self, name: str) -> pa.Table:
        return self._contents[name].table()

    def __contains__(self, name: object) -> bool:
        return name in self._contents

    def __iter__(self) -> Iterator[str]:
        return iter(self._contents)

    def __len__(self) -> int:
        return len(self._contents)

    def digests(self) -> dict[str, str]:
        """The content hash of each."""
        digests = in_threads(lambda content: content.digest, self._contents.values())
        return dict(zip(self._contents, digests, strict=True))
