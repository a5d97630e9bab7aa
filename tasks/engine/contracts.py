"""Holds a stage to its declaration: when it loads, while it runs, and in what it returns."""

from collections.abc import Mapping
from difflib import SequenceMatcher
from functools import cache
from typing import Any

import pandas as pd
import pyarrow as pa

from ...core.definitions import Definitions
from ...core.errors import DefinitionError, suggestion
from ...core.frames import to_arrow
from ...core.plugins.importing import blaming_plugins
from ...core.progress import noting
from ...core.settings.section import Section
from ...core.tables.definition import Table
from .settings import check_path
from .stage import Inputs, Skip, Stage, UndeclaredInput


def check_declaration(stage: Stage, definitions: Definitions) -> None:
    results = [name for name, table in definitions.tables.items() if not table.audit]
    for verb, names, known in (
        ("reads", stage.reads, [*definitions.feeds, *results]),
        ("writes", stage.writes, results),
    ):
        if unknown := [name for name in names if name not in known]:
            raise DefinitionError(
                f'Stage {stage.name} {verb} "{unknown[0]}", which is no '
                f"{'feed or ' * (verb == 'reads')}result table. {suggestion(unknown[0], known)}"
            )
    try:
        for path in stage.settings:
            check_path(path, _material(definitions))
    except DefinitionError as error:
        raise DefinitionError(f"Stage {stage.name}: {error}") from None


@cache
def _material(definitions: Definitions) -> Mapping[str, Any]:
    return definitions.settings().material()


def call(stage: Stage, inputs: Inputs, definitions: Definitions) -> dict[str, pa.Table]:
    """The tables that it wrote rows to, with the columns and types of their definitions."""
    written = _returned(stage, inputs)
    if undeclared := sorted(set(written) - set(stage.writes)):
        raise DefinitionError(
            f'Stage {stage.name} returns "{undeclared[0]}", which it does not declare in writes. '
            + suggestion(undeclared[0], stage.writes)
        )
    # Each frame is let go once it is converted, so that only one is held twice.
    return {
        name: _conformed(frame, definitions.tables[name], stage)
        for name in list(written)
        if not (frame := written.pop(name)).empty
    }


def _returned(stage: Stage, inputs: Inputs) -> dict[str, pd.DataFrame]:
    with noting(stage.name), blaming_plugins(f"Stage {stage.name} fails", Skip):
        written = _within_declaration(stage, inputs)
    if not isinstance(written, Mapping) or not all(
        isinstance(frame, pd.DataFrame) for frame in written.values()
    ):
        raise DefinitionError(
            f"Stage {stage.name} must return a dict with a DataFrame for each table that it writes."
        )
    return dict(written)


def _within_declaration(stage: Stage, inputs: Inputs) -> object:
    try:
        return stage.function(inputs)
    except UndeclaredInput as error:
        raise DefinitionError(f"Stage {stage.name} {error}") from error
    except AttributeError as error:
        if not isinstance(error.obj, Section) or error.name not in type(error.obj).model_fields:
            raise
        raise DefinitionError(
            f'Stage {stage.name} reads the setting "{error.name}", which it does not declare. '
            "Add it, or its section, to settings."
        ) from error


def _conformed(frame: pd.DataFrame, table: Table, stage: Stage) -> pa.Table:
    """A frame may leave out optional columns, and may bring working columns of its own.

    A plug-in's may not do both, since no test shows that it meant to.
    """
    frame = frame.assign(stage=stage.name) if table.name == "fallbacks" else frame
    unknown = [str(name) for name in frame.columns if name not in table.names]
    for column in (column for column in table.columns if column.name not in frame):
        if slips := [name for name in unknown if _is_misspelling(name, column.name)]:
            raise DefinitionError(
                f'Stage {stage.name} returns {table.name} with the column "{slips[0]}", which it '
                f"does not have. Did you mean {column.name}?"
            )
        if not column.optional or (stage.plugin and unknown):
            others = f" It has {', '.join(unknown)}, which the table has not." if unknown else ""
            raise DefinitionError(
                f'Stage {stage.name} returns {table.name} without the column "{column.name}".'
                f"{others} Return the columns that the table defines."
            )
    try:
        return to_arrow(frame, table.columns)
    except pa.ArrowException as error:
        raise DefinitionError(
            f"Stage {stage.name} returns {table.name} with a column of the wrong kind: {error}"
        ) from error


def _is_misspelling(written: str, meant: str) -> bool:
    """By one letter, or by their order. An optional column would be published empty for it."""
    written, meant = (name.lower().replace("_", "") for name in (written, meant))
    shared = sum(run.size for run in SequenceMatcher(None, written, meant).get_matching_blocks())
    return max(len(written), len(meant)) - shared <= 1 or sorted(written) == sorted(meant)
