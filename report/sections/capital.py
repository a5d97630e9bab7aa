"""Risk-weighted assets, the capital ratios, and expected loss against provisions."""

import json
from collections.abc import Iterator

from ...core.wording import counted
from ..blocks import Absent, Amount, Cell, Content, Section, Table, share
from ..charts import bars
from ..source import Row, Source
from ..wording import level, long_date, money, ratio

_TIERS = {
    "cet1": ("CET1", "cet1"),
    "tier1": ("Tier 1", "tier1"),
    "total": ("Total capital", "total_capital"),
}


def capital(source: Source) -> Section | Absent:
    for summary in source.table("capital_summary"):
        approach = "IRB" if summary.approach == "irb" else "standardised"
        changed = f", with {counted(summary.overrides, 'override')}" * bool(summary.overrides)
        lead = f"The {approach} approach, under the rules {summary.rules}{changed}."
        tables = [*_ratios(source, summary), _rwa(summary), _approaches(summary), *_cover(summary)]
        return Section("Capital", tables, lead, layout="flow")
    return Absent("Capital", source.why_skipped("capital_summary"))


def required_ratio(source: Source, tier: str) -> float:
    """The minimum, with the conservation buffer."""
    rules = {row.parameter: row.value for row in source.table("capital_rules")}
    return sum(json.loads(rules[f"minimum_ratios.{n}"]) for n in (tier, "conservation_buffer"))


def headroom(surplus: float) -> Content:
    return Amount(surplus) if surplus >= 0 else Cell(f"Short {money(-surplus)}", "number grave")


def _rwa(summary: Row) -> Table:
    approach = "irb" if summary.approach == "irb" else "sa"
    derivatives = getattr(summary, f"derivative_{approach}_rwa") or 0
    parts = {
        "Derivatives": derivatives,
        "Securitisations": summary.securitisation_rwa,
        "CVA risk": summary.cva_rwa,
        "Outside the book": summary.other_rwa,
        "Added by the output floor": summary.floor_add_on,
    }
    loans = getattr(summary, f"{approach}_rwa") - derivatives
    parts = {"Loans and commitments": loans} | {name: rwa for name, rwa in parts.items() if rwa}
    rows = [
        [name, Amount(rwa), share(ratio(rwa, summary.rwa)), bar]
        for (name, rwa), bar in zip(parts.items(), bars([*parts.values()]), strict=True)
    ]
    total = ["Total", Amount(summary.rwa), None, None]
    return Table("Risk-weighted assets", ("Source", "RWA", "Share", ""), rows, total)


def _approaches(summary: Row) -> Table:
    figures = {
        "The book, IRB": summary.irb_rwa,
        "The book, standardised": summary.sa_rwa,
        f"All, with today's floor of {level(summary.floor_share)}": summary.rwa,
        "All, with the floor fully phased in": summary.fully_loaded_rwa,
    }
    rows = [
        [name, Amount(rwa), bar]
        for (name, rwa), bar in zip(figures.items(), bars([*figures.values()]), strict=True)
    ]
    note = f"The minimum total capital, with no buffer, is {money(summary.required_capital)}."
    return Table("The approaches and the output floor", ("Basis", "RWA", ""), rows, note=note)


def _ratios(source: Source, summary: Row) -> Iterator[Table]:
    if summary.cet1_ratio is None:
        return
    rows = []
    for tier, (name, column) in _TIERS.items():
        held, required = getattr(summary, column), required_ratio(source, tier)
        actual = share(getattr(summary, f"{tier}_ratio"), 2)
        rows.append(
            [
                name,
                Amount(held),
                actual,
                share(required, 2),
                headroom(held - required * summary.rwa),
            ]
        )
    note = (
        f"Own funds as of {long_date(summary.own_funds_date)}. Required is the minimum and the "
        "conservation buffer, with no other buffer or add-on."
    )
    headings = ("Tier", "Held", "Ratio", "Required", "Headroom")
    yield Table("Capital ratios", headings, rows, note=note)


def _cover(summary: Row) -> Iterator[Table]:
    if summary.approach == "irb":
        figures = {
            "Regulatory expected loss": summary.irb_expected_loss,
            "Provisions": summary.provisions,
            "Shortfall, deducted from CET1": summary.shortfall,
            "Excess that counts as Tier 2": summary.tier2_provisions,
        }
        rows = [[name, Amount(value)] for name, value in figures.items()]
        yield Table("Expected loss against provisions", ("Item", "Amount"), rows)
