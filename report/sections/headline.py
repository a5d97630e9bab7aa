"""The headline figures: today's, their change and their trend."""

import math
from dataclasses import dataclass

from ...core.wording import counted
from .. import wording
from ..blocks import Absent, Amount, Cell, Section, share
from ..charts import amount_axis, date_axis, line_chart, percent_axis, sparkline
from ..charts.lines import Line
from ..source import Row, Source
from ..wording import money, percent, ratio

_LABELS = {
    "ead": "Exposure at default",
    "expected_loss": "Expected loss",
    "provisions": "Provisions",
    "rwa": "Risk-weighted assets",
    "economic_capital": "Economic capital",
    "var": "Value at risk",
    "es": "Expected shortfall",
    "cet1_ratio": "CET1 ratio",
}
_OF_THE_TAIL = ("economic_capital", "var", "es")
_FEWEST_DATES = 3
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Tile:
    label: str
    figure: Cell
    change: str | None
    note: str
    trend: Line | None


def tiles(source: Source) -> list[Tile]:
    now, notes, made = source.totals, _notes(source), []
    for name, label in _LABELS.items():
        value, points = getattr(now, name), _points(source, name)
        if name == "cet1_ratio":
            figure, axis = share(value, 2), percent_axis
        else:
            figure, axis = (
                Amount(value, getattr(now, f"{name}_std_error", None)).alone(),
                amount_axis,
            )
        trend = sparkline(points, axis(y for _, y in points)) if points else None
        made.append(
            Tile(label, figure, _change(name, now, source.totals_before), notes[name], trend)
        )
    return made


def trends(source: Source) -> Section | Absent:
    days, charts = [totals.as_of for totals in source.history], []
    for name, label in _LABELS.items():
        if name not in ("var", "es") and (points := _points(source, name)):
            y = (percent_axis if name == "cet1_ratio" else amount_axis)(y for _, y in points)
            charts.append(line_chart(label, {label: points}, date_axis(days), y, style="small"))
    if not charts:
        return Absent("Trends", f"they need {_FEWEST_DATES} published dates. See lossbook backfill")
    lead = (
        f"The latest {len(days)} published dates, from {wording.long_date(days[0])}. "
        "The scales need not start at zero."
    )
    return Section("Trends", charts, lead, layout="thirds")


def basis(totals: Row) -> str:
    """How the tail is measured."""
    years = "1 year" if totals.horizon_years == 1 else f"{totals.horizon_years:g} years"
    return f"{wording.level(totals.confidence)}, {years}"


def _alike(name: str, one: Row, other: Row) -> bool:
    same = ("model", "confidence", "horizon_years") if name in _OF_THE_TAIL else ()
    return all(getattr(one, field) == getattr(other, field) for field in same)


def _points(source: Source, name: str) -> list[tuple[float, float]]:
    """None at all, unless they are enough for a trend that ends today."""
    points = [
        (totals.as_of.toordinal(), value)
        for totals in source.history
        if (value := getattr(totals, name)) is not None and _alike(name, totals, source.totals)
    ]
    known = getattr(source.totals, name) is not None
    return points if known and len(points) >= _FEWEST_DATES else []


def _change(name: str, now: Row, before: Row | None) -> str | None:
    new, old = getattr(now, name), getattr(before, name, None)
    if before is None or new is None or old is None:
        return None
    if abs(change := new - old) <= _ROUNDING * abs(old):
        return "No change"
    arrow = "▲" if change > 0 else "▼"
    if name == "cet1_ratio":
        return f"{arrow} {percent(abs(change), 2).removesuffix('%')} points"
    relative = (
        f" ({percent(abs(change / old), 2 if abs(change / old) < 0.1 else 0)})" if old else ""
    )
    caveat = "" if _alike(name, now, before) else ", on a new basis"
    errors = (getattr(totals, f"{name}_std_error", None) or 0 for totals in (now, before))
    if not caveat and abs(change) < 2 * math.hypot(*errors):
        caveat = ", within noise"
    return f"{arrow} {money(abs(change))}{relative}{caveat}"


def _notes(source: Source) -> dict[str, str]:
    now, capital = source.totals, next(iter(source.table("capital_summary")), None)
    notes = dict.fromkeys(_LABELS, "Not measured in this run")
    notes["ead"] = counted(now.exposures, "exposure")
    if now.derivative_ead:
        notes["ead"] += f"; {money(now.derivative_ead)} on derivatives"
    notes["expected_loss"] = f"1 year; {percent(ratio(now.expected_loss, now.ead), 2)} of EAD"
    if now.defaulted_expected_loss:
        notes["expected_loss"] += f"; {money(now.defaulted_expected_loss)} in default"
    if now.provisions is not None:
        standard = "CECL" if source.settings.provisions.standard == "cecl" else "IFRS 9"
        notes["provisions"] = (
            f"{standard}; cover of {percent(ratio(now.provisions, now.provided_ead), 2)}"
        )
    if capital:
        notes["rwa"] = "IRB approach" if capital.approach == "irb" else "Standardised approach"
        if capital.floor_add_on:
            notes["rwa"] += f"; the floor adds {money(capital.floor_add_on)}"
        notes["cet1_ratio"] = "Needs the own_funds feed"
    if capital and capital.surplus is not None:
        side = "above" if capital.surplus >= 0 else "below"
        notes["cet1_ratio"] = f"{money(abs(capital.surplus))} {side} minimum and buffer"
    if now.var is not None:
        notes["economic_capital"] = f"{wording.model_name(now.model)}, {basis(now)}"
        notes["var"] = f"Performing book, {basis(now)}"
        notes["es"] = f"Mean loss in the worst {wording.level(1 - now.confidence)}"
    return notes
