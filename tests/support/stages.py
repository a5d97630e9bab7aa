"""Calls a stage on small tables written in the test."""

from datetime import date

import pandas as pd

from lossbook.core.feeds import all_feeds
from lossbook.core.frames import conform
from lossbook.core.settings import Settings
from lossbook.core.tables import all_tables


def table(name, rows):
    """A feed or table from a frame, a dict of columns or a list of rows, with defaults filled."""
    definition = {**all_feeds(), **all_tables()}[name]
    frame = conform(pd.DataFrame(rows), definition.columns)
    return frame.fillna({c.name: c.default for c in definition.columns if c.default})


def call(stage, *, as_of=date(2024, 3, 28), settings=None, **tables):
    frames = {name: table(name, rows) for name, rows in tables.items()}
    return stage(as_of, Settings.model_validate(settings or {}), frames)


def warnings_of(tables):
    """The treatment of each warning, by its setting and subject."""
    rows = tables.get("fallbacks", table("fallbacks", []))
    return {(r.setting, r.subject): r.treatment for r in rows.itertuples() if r.warning}
