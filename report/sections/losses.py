"""The loss distribution, with VaR and ES."""

from collections import defaultdict

from .. import wording
from ..blocks import Absent, Amount, Cell, Section, Table, number
from ..charts import LineChart, line_chart, log_axis, loss_axis
from ..source import Source
from ..wording import model_name, money
from .headline import basis

_TITLE = "Loss distribution"
_OF_THE_TAIL = ("var", "es", "economic_capital")


def losses(source: Source) -> Section | Absent:
    totals = source.totals
    if totals.var is None:
        return Absent(_TITLE, source.why_skipped(totals.model))
    lead = (
        f"Of the performing book. The headline figures, and the marks on the chart, are those of "
        f"{model_name(totals.model)} ({basis(totals)}). Economic capital is VaR less the mean."
    )
    return Section(_TITLE, [*filter(None, [_exceedance(source)]), _by_model(source)], lead)


def _exceedance(source: Source) -> LineChart | None:
    totals, series = source.totals, defaultdict(list)
    for row in sorted(source.table("loss_distribution"), key=lambda r: r.model != totals.model):
        series[model_name(row.model)].append((row.loss, 1 - row.cumulative_probability))
    points = [point for line in series.values() for point in line]
    if not any(loss for loss, _ in points):
        return None
    [mean] = (
        row.value
        for row in source.table("portfolio_risk")
        if (row.model, row.measure) == (totals.model, "expected_loss")
    )
    marks = {"Mean": mean, "VaR": totals.var, "ES": totals.es}
    marks = [(loss, f"{name} {money(loss)}") for name, loss in marks.items() if loss is not None]
    return line_chart(
        "The chance of a larger loss",
        series,
        loss_axis(loss for loss, _ in (*points, *marks)),
        log_axis((chance for _, chance in points), wording.odds),
        x_title=f"Loss, in {source.run.currency}",
        marks=marks,
        style="odds",
    )


def _by_model(source: Source) -> Table:
    totals = source.totals
    risk = {(r.model, r.confidence, r.measure): r for r in source.table("portfolio_risk")}
    cases = sorted(
        {(model, level) for model, level, _ in risk if level},
        key=lambda case: (case[0] != totals.model, case[0], -case[1]),
    )
    rows, named = [], set()
    for model, level in cases:
        figures = (risk.get((model, level, measure)) for measure in _OF_THE_TAIL)
        rows.append(
            [
                Cell("" if model in named else model_name(model)),
                number(wording.level(level)),
                *(Amount(row.value, row.std_error) if row else Amount(None) for row in figures),
            ]
        )
        named.add(model)
    note = (
        "Vasicek has one factor and an infinitely granular book. It gives no credit for spreading "
        "over sectors, and misses the risk of large names."
    )
    headings = ("Model", "Level", "VaR", "ES", "Economic capital")
    return Table("By model", headings, rows, note=note if "vasicek" in named else None)
