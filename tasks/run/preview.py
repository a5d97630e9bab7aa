"""Reads one file as a run would, for its user to look at."""

import os
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pyarrow as pa

from ...core.errors import DataError
from ...core.feeds.definition import Feed
from ...core.progress import working_on
from ...core.project import Project
from ...core.settings.sources import Source
from ...core.wording import counted
from ...store.inputs.files import sources_of
from ...store.instructions import instructions_for
from ...store.reading.reader import read_file, read_path


@dataclass(frozen=True)
class Preview:
    rows: pa.Table
    problems: pd.Series
    notes: list[str]
    warnings: list[str]


@working_on("preview")
def preview_file(project: Project, feed: Feed, file: Path) -> Preview:
    places = (folder / file for folder in (Path(), project.root, project.data_dir))
    if (path := next((place for place in places if place.is_file()), None)) is None:
        raise DataError(f"There is no file {file}, here or in {project.data_dir}. Check the path.")
    path = Path(os.path.abspath(path))  # noqa: PTH100 - A link keeps its own name.
    inside = path.is_relative_to(project.data_dir)
    name = path.relative_to(project.data_dir).as_posix() if inside else path.name
    readings = []
    for source in _sources(project, feed, name):
        instructions = instructions_for(project, feed, source)
        readings.append(read_file(read_path(path, name, instructions), name, instructions))
    rows = pa.concat_tables(reading.rows for reading in readings)
    bad = rows.filter(rows["_problem"].is_valid()).select(["_line", "_problem"]).to_pandas()
    lines = (" line " + bad["_line"].astype("Int64").astype("str")).fillna("")
    notes = [note for reading in readings for note in reading.notes]
    notes += [
        f"{counted(r.rows_filtered, 'row is', 'rows are')} filtered out"
        for r in readings
        if r.rows_filtered
    ]
    good = rows.filter(rows["_problem"].is_null())
    filled = [name for name in feed.names if good[name].null_count < len(good)]
    return Preview(
        good.select(filled or feed.names),
        name + lines + ": " + bad["_problem"].astype("str"),
        list(dict.fromkeys(notes)),
        [f"{name}: {warning}" for reading in readings for warning in reading.warnings],
    )


def _sources(project: Project, feed: Feed, name: str) -> list[Source]:
    """A file from elsewhere takes the source whose pattern its name fits, or the only one."""
    sources = project.settings.sources(feed)
    by_name = [
        source
        for source in sources
        if any(Path(name).match(Path(pattern).name) for pattern in source.patterns(feed.name))
    ]
    if found := sources_of(name, feed, project.settings) or by_name:
        return found
    if len(sources) > 1:
        raise DataError(
            f"No path under [[feeds.{feed.name}]] matches {name}, so it is not clear how to read "
            "it. Add it to one."
        )
    return list(sources)
