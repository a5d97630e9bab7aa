"""Calls a stage on small tables written in the test."""

from datetime import date

import pandas as pd

from lossbook.core.definitions import built_in
from lossbook.core.frames import conform, empty_frame, view_of
from lossbook.core.settings import Settings
from lossbook.tasks.engine import contracts
from lossbook.tasks.engine.registry import built_in_graph
from lossbook.tasks.engine.settings import only
from lossbook.tasks.engine.stage import Inputs


def table(name, rows):
    """A feed or table from a frame, a dict of columns or a list of rows, with defaults filled."""
    columns = built_in().columns(name)
    frame = conform(pd.DataFrame(rows), columns)
    return frame.fillna({c.name: c.default for c in columns if c.default})


def call(stage, *, as_of=date(2024, 3, 28), settings=None, **tables):
    """It sees what it declares. If that is the book, `exposures` and `obligor_risk` will do."""
    if "book" in stage.reads and "book" not in tables and "exposures" in tables:
        tables |= call(built_in_graph().stage("book"), as_of=as_of, settings=settings, **tables)
    frames = {
        name: table(name, tables[name]) if name in tables else empty_frame(built_in().columns(name))
        for name in stage.reads
    }
    seen = only(stage.settings, Settings.model_validate(settings or {}))
    written = contracts.call(
        stage, Inputs(as_of if stage.dated else None, seen, frames), built_in()
    )
    return {name: view_of(rows) for name, rows in written.items()}


def warnings_of(tables):
    """The treatment of each warning, by its setting and subject."""
    rows = tables.get("fallbacks", table("fallbacks", []))
    return {(r.setting, r.subject): r.treatment for r in rows.itertuples() if r.warning}
