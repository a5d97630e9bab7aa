"""The largest netting sets, and their exposure profiles."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ...core.wording import counted
from ..blocks import Absent, Amount, Cell, Section, Table, count, first_of, obligor
from ..charts import LineChart, amount_axis, line_chart, number_axis
from ..source import Row, Source
from ..wording import level, money

_TITLE = "Counterparty risk"
_MOST_SETS = 10
_MOST_PROFILES = 3


def counterparties(source: Source) -> Section | Absent:
    if not (sets := source.query("netting_sets", most=_MOST_SETS)):
        return Absent(_TITLE, source.why_skipped("sa_ccr"))
    whole = sets[0]
    exposure = money(whole.all_sa_ccr_ead)
    lead = f"{counted(whole.all_sets, 'netting set')}, with SA-CCR exposure of {exposure}."
    if whole.simulated_sets:
        lead += f" The CVA of the {whole.simulated_sets:,} simulated is {money(whole.all_cva)}."
    return Section(_TITLE, [*_profiles(source), _largest(sets)], lead, layout="thirds")


def _profiles(source: Source) -> Iterator[LineChart]:
    found = source.query("exposure_profiles", most=_MOST_PROFILES)
    for name, group in groupby(found, lambda row: row.netting_set_id):
        rows = list(group)
        peak = f"Peak, at {level(source.settings.counterparty.peak_confidence)}"
        series = {
            "Expected": [(row.horizon_years, row.expected_exposure) for row in rows],
            peak: [(row.horizon_years, row.peak_exposure) for row in rows],
        }
        x = number_axis(row.horizon_years for row in rows)
        y = amount_axis([0, *(value for line in series.values() for _, value in line)])
        yield line_chart(f"Exposure of {name}", series, x, y, x_title="Years ahead", style="small")


def _largest(sets: Sequence[Row]) -> Table:
    rows = [
        [
            Cell(row.netting_set_id, note="margined" if row.margined else None),
            obligor(row),
            count(row.trades),
            Amount(row.market_value),
            Amount(row.sa_ccr_ead),
            Amount(row.effective_epe, row.effective_epe_std_error),
            Amount(row.cva, row.cva_std_error),
        ]
        for row in sets
    ]
    headings = (
        "Netting set",
        "Counterparty",
        "Trades",
        "Value",
        "SA-CCR EAD",
        "Effective EPE",
        "CVA",
    )
    note = first_of(rows, sets[0].all_sets, "The rest are in counterparty_risk.")
    return Table("The largest netting sets", headings, rows, note=note, style="wide")
