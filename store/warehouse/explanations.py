"""Keeps the explanation of a change beside the two runs."""

from collections.abc import Mapping

import pandas as pd
import pyarrow.parquet as pq

from ...core.frames import to_arrow
from ...core.tables.explanations import EXPLANATION_TABLES
from ..code import installed_code
from .entries import Explanation, Run
from .ledger import Ledger
from .runs import read_parquet
from .warehouse import Warehouse, current_user


def known_explanation(ledger: Ledger, before: Run, after: Run) -> Explanation | None:
    """The one on record, if this version of Lossbook made it."""
    known = ledger.explanations.get((before.id, after.id))
    return known if known and known.code.source_hash == installed_code().source_hash else None


def record_explanation(
    warehouse: Warehouse, before: Run, after: Run, frames: Mapping[str, pd.DataFrame]
) -> Explanation:
    draft = Explanation(
        user=current_user(), from_run_id=before.id, to_run_id=after.id, code=installed_code()
    )
    with warehouse.staging() as folder:
        for table in EXPLANATION_TABLES:
            with (folder / f"{table.name}.parquet").open("wb") as stream:
                pq.write_table(to_arrow(frames[table.name], table.columns), stream)
        return warehouse.commit(
            folder, lambda ledger: known_explanation(ledger, before, after) or draft
        )


def read_explanation(warehouse: Warehouse, entry: Explanation) -> dict[str, pd.DataFrame]:
    return {
        table.name: read_parquet(warehouse.checked_file(entry, f"{table.name}.parquet"))
        for table in EXPLANATION_TABLES
    }
