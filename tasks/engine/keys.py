"""A stage's key covers all that the stage can see, so equal keys mean equal results."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from ...store.code import installed_code
from ...store.hashing import hash_json
from ...store.warehouse.plugins import source_hashes, used
from .graph import Graph
from .settings import values_at
from .stage import Stage


def stage_key(
    stage: Stage,
    graph: Graph,
    as_of: date,
    material: Mapping[str, Any],
    digests: Mapping[str, str],
    keys_behind: Mapping[str, str],
    skipped: str | None,
) -> str:
    """`digests` has the content hash of each feed and table that it reads."""
    code = installed_code()
    return hash_json(
        [
            stage.name,
            code.source_hash,
            code.libraries,
            source_hashes(map(used, graph.definitions.plugins)) if stage.plugin else None,
            values_at(stage.settings, material),
            as_of.isoformat() if stage.dated else None,
            digests,
            keys_behind,
            skipped,
        ]
    )
