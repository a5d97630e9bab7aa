"""Why the figures moved: by cause if that is on record, and else as a plain roll-forward."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...core.choices.explain import MEASURES, Part
from .. import wording
from ..blocks import Absent, Amount, Cell, Section, Table, obligor
from ..charts import waterfall
from ..source import Row, Source, settings_of

_TITLE = "What changed"
_EXPLAINED = ("expected_loss", "rwa", "provisions", "economic_capital")
_ROLLED = ("ead", "expected_loss", "rwa", "provisions")
_PARTS = {"repaid": "Repaid", "existing": "Existing business", "new": "New business"}
_MOST_OBLIGORS = 6
_ROUNDING = 1e-10


@dataclass(frozen=True)
class _Step:
    label: str
    change: float
    std_error: float | None = None


def change(source: Source) -> Section | Absent:
    if (before := source.before) is None:
        return Absent(_TITLE, f"there is no earlier run in {source.run.currency} to compare with")
    since = f"Since {wording.long_date(before.as_of)}, version {before.version}"
    if causes := source.query("explanation", before=before.run_id):
        noted = [row for row in causes if row.note and row.part in (Part.SETTINGS, Part.UNSPLIT)]
        notes = "".join(dict.fromkeys(f" {Part(row.part).label}: {row.note}." for row in noted))
        lead = f"{since}, by cause. Each is measured after those above it.{notes}"
        return Section(_TITLE, [*_by_cause(source, before, causes)], lead)
    lead = f"{since}. To split existing business into its causes, run"
    command = f"lossbook explain {before.run_id} {source.run.run_id}"
    return Section(_TITLE, [*_rolled_forward(source, before)], lead, command)


def _by_cause(source: Source, before: Row, causes: Sequence[Row]) -> Iterator[Table]:
    movers = source.query("explained_obligors", before=before.run_id, most=_MOST_OBLIGORS)
    for measure in _EXPLAINED:
        rows = [row for row in causes if row.measure == measure]
        if not rows or rows[0].before is None or rows[-1].after is None:
            continue
        steps = [
            _Step(Part(row.part).label_in(row.section), row.change, row.std_error) for row in rows
        ]
        ends = rows[0].before, rows[-1].after
        yield _waterfall(source, before, measure, ends, _that_move(steps, max(ends)))
        yield _movers(measure, [row for row in movers if row.measure == measure])


def _rolled_forward(source: Source, before: Row) -> Iterator[Table]:
    found = source.query(
        "roll_forward",
        before=before.run_id,
        before_as_of=before.as_of,
        irb=source.settings.capital.approach == "irb",
        irb_before=settings_of(before).capital.approach == "irb",
    )
    parts = {row.part: row for row in found}
    for measure in _ROLLED:
        old, new = getattr(source.totals_before, measure), getattr(source.totals, measure)
        if old is not None and new is not None:
            steps = [_Step(_PARTS[p], getattr(parts.get(p), measure, 0.0)) for p in _PARTS]
            rest = _Step("Other RWA, and the floor", new - old - sum(step.change for step in steps))
            steps += _that_move([rest], old) if measure == "rwa" else []
            yield _waterfall(source, before, measure, (old, new), steps)


def _that_move(steps: Sequence[_Step], size: float) -> list[_Step]:
    return [step for step in steps if abs(step.change) > _ROUNDING * abs(size)]


def _waterfall(
    source: Source, before: Row, measure: str, ends: tuple[float, float], steps: Sequence[_Step]
) -> Table:
    largest, size = max((abs(step.change) for step in steps), default=0), max(map(abs, ends))
    # Enough for the ends to show the change.
    digits = 4 + min(int(math.log10(size / largest)), 2) if size > largest > 0 else 4
    opening, *moves, closing = waterfall([step.change for step in steps])
    first, last = (
        f"Version {run.version}"
        if before.as_of == source.run.as_of
        else wording.short_date(run.as_of)
        for run in (before, source.run)
    )
    rows = [[first, Amount(ends[0]).alone(digits), opening]] + [
        [step.label, Amount(step.change, step.std_error, signed=True), bar]
        for step, bar in zip(steps, moves, strict=True)
    ]
    net = wording.signed(ends[1] - ends[0]) if _that_move(steps, max(ends)) else "no change"
    total = [last, Amount(ends[1]).alone(digits), closing]
    return Table(f"{MEASURES[measure]}: {net}", (), rows, total, style="waterfall")


def _movers(measure: str, movers: Sequence[Row]) -> Table:
    caused = any(row.main_part for row in movers)
    rows = [
        [
            obligor(row),
            Amount(row.before),
            Amount(row.after),
            Amount(row.change, row.std_error, signed=True),
        ]
        + [Cell(Part(row.main_part).label, "word") if row.main_part else None] * caused
        for row in movers
    ]
    headings = ["Obligor", "Before", "After", "Change"] + ["Mostly"] * caused
    title = f"{MEASURES[measure]}: who moved most"
    return Table(title, headings, rows) if rows else Table(title, (), [["No obligor moved."]])
