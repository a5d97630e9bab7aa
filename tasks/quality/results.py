"""Holds the results to their own suites before anything is published."""

import re
from collections.abc import Iterator, Mapping
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa

from ...core.frames import arrow_schema, compute, view_of
from ...core.settings.quality import Severity
from ...core.tables import all_tables
from ...core.tables.definition import Table
from ...core.threads import in_threads
from ...expectations.suites import built_in, project_checks
from ...expectations.validation import validate
from ...sql import Connection, connect, fetch, identifier
from .findings import Finding, finding


def check_results(
    tables: Mapping[str, pa.Table],
    as_of: date,
    suites: Mapping[str, str],
    definitions: Mapping[str, Table] | None = None,
) -> list[Finding]:
    """Each table is in order of its key. `definitions` are by default the built-in ones."""
    definitions = definitions or all_tables()
    overview = pd.DataFrame(
        {
            "table": name,
            "incomplete_columns": ", ".join(_incomplete(table, definitions[name])) or None,
            "repeated_keys": _repeated_keys(table, definitions[name]),
        }
        for name, table in tables.items()
    )
    verdicts = validate(overview, built_in("every_table"), {})
    findings = [finding("results", verdict, overview, {}) for verdict in verdicts]
    checks = {
        name: own
        for name in tables
        if (own := [*built_in(f"results/{name}"), *project_checks(name, suites)])
    }
    with connect() as database:
        # On one thread a window's sum has one order, so the threads take a table each.
        database.execute("SET threads = 1")
        found = in_threads(lambda name: _evidence(database, name, tables, definitions), checks)
        for name, evidence in zip(checks, found, strict=True):
            rows = view_of(tables[name]).assign(**evidence)
            verdicts = validate(rows, checks[name], {"as_of": as_of})
            findings += [finding(name, verdict, rows, {"as_of": as_of}) for verdict in verdicts]
    return [*findings, *(_stage_warnings(tables["fallbacks"]) if "fallbacks" in tables else ())]


def _stage_warnings(fallbacks: pa.Table) -> Iterator[Finding]:
    """One for each stage and setting, in the words of its first case."""
    flagged = view_of(fallbacks.filter(fallbacks["warning"]))
    for _, cases in flagged.groupby(["stage", "setting"]):
        first = cases.iloc[0]
        message = f"{first['subject']}: {first['treatment']}"
        yield Finding(first["stage"], first["setting"], Severity.WARN, message, None, len(cases))


def _evidence(
    database: Connection,
    table: str,
    tables: Mapping[str, pa.Table],
    definitions: Mapping[str, Table],
) -> dict[str, pd.Series]:
    if not (definition := definitions[table]).evidence:
        return {}
    evidence = "".join(f", {sql} AS {name}" for name, sql in definition.evidence.items())
    query = f"SELECT _row{evidence} FROM {identifier(definition.name)}"
    with database.cursor() as connection:
        for name in definitions.keys() & re.findall(r"\w+", query):
            rows = tables.get(name)
            if rows is None:
                rows = arrow_schema(definitions[name].columns).empty_table()
            connection.register(name, rows.append_column("_row", pa.arange(0, rows.num_rows)))
        found = view_of(fetch(connection, query).sort_by("_row"))
    return {name: found[name] for name in definition.evidence}


def _incomplete(table: pa.Table, definition: Table) -> Iterator[str]:
    """A NaN has become a null by now, which only an optional column may hold."""
    for column in definition.columns:
        values = table[column.name]
        is_infinite = pa.types.is_floating(values.type) and np.isinf(values.to_numpy()).any()
        if is_infinite or (values.null_count and not column.optional):
            yield column.name


def _repeated_keys(table: pa.Table, definition: Table) -> int:
    """In order of key, a repeat is next to what it repeats."""
    same = np.ones(max(table.num_rows - 1, 0), bool)
    for name in definition.key:
        this, before = table[name].slice(1), table[name].slice(0, len(same))
        blank = compute.and_(this.is_null(), before.is_null())
        same &= compute.coalesce(compute.equal(this, before), blank).to_numpy()
    return int(same.sum())
