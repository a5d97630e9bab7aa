"""What needs attention, most serious first, and what was checked and found clear."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter

from ...core.wording import counted
from ..source import Row, Source
from ..wording import money, percent, ratio
from .capital import required_ratio
from .concentrations import limits

_GRADES = ("grave", "caution", "remark", "clear")
_MOST_NAMED = 3
_TIERS = {"cet1": "CET1", "tier1": "Tier 1", "total": "total capital"}


@dataclass(frozen=True)
class Finding:
    grade: str
    label: str
    section: str
    headline: str
    detail: str = ""


def findings(source: Source) -> list[Finding]:
    kinds = (_capital, _limits, _rejected, _warnings, _backtests, _stress, _fallbacks)
    found = [finding for kind in kinds for finding in kind(source)]
    return sorted(found, key=lambda finding: _GRADES.index(finding.grade))


def _clear(text: str) -> Finding:
    return Finding("clear", "", "", text)


def _some(items: Sequence[str], of: int | None = None) -> str:
    shown = items[:_MOST_NAMED]
    more = (of or len(items)) - len(shown)
    return "; ".join([*shown, *[f"and {more:,} more"] * (more > 0)]) + "."


def _capital(source: Source) -> Iterator[Finding]:
    for row in source.table("capital_summary"):
        if row.surplus is not None and row.surplus < 0:
            headline = f"Capital is {money(-row.surplus)} short of the minimum and buffer."
            cet1, total = percent(row.cet1_ratio, 2), percent(row.total_ratio, 2)
            ratios = f"The CET1 ratio is {cet1}, and the total ratio {total}."
            yield Finding("grave", "Shortfall", "Capital", headline, ratios)


def _limits(source: Source) -> Iterator[Finding]:
    groups = limits(source)
    if not groups or not groups[0].groups_with_limits:
        headline, detail = "No limit was checked.", "That needs the own_funds or the limits feed."
        yield Finding("remark", "Unchecked", "Concentrations", headline, detail)
    elif breaches := groups[0].breaches:
        legal = groups[0].regulatory_breaches
        of_them = f", {legal:,} regulatory" if legal else ""
        headline = f"{counted(breaches, 'limit')} breached{of_them}."
        over = [
            f"{row.name or row.obligor_id} has {money(row.exposure)} "
            f"against a limit of {money(row.limit)}"
            for row in groups
            if row.breached
        ]
        yield Finding("grave", "Breach", "Concentrations", headline, _some(over, breaches))
    else:
        yield _clear("No limit is breached.")


def _rejected(source: Source) -> Iterator[Finding]:
    feeds = [row for row in source.table("reconciliation") if row.rows_rejected]
    if not feeds:
        yield _clear("No row was rejected.")
        return
    parts = [
        f"{row.rows_rejected:,} of {row.rows_in:,} in {row.feed}"
        + (f", worth {money(row.amount_rejected)}" if row.amount_rejected else "")
        for row in sorted(feeds, key=lambda row: (-(row.amount_rejected or 0), -row.rows_rejected))
    ]
    headline = f"{counted(sum(row.rows_rejected for row in feeds), 'row')} left out of the figures."
    yield Finding("caution", "Rejected", "Data quality", headline, _some(parts))


def _warnings(source: Source) -> Iterator[Finding]:
    failed = [row for row in source.table("checks") if not row.passed and row.severity == "warn"]
    if not failed:
        yield _clear("No check of the data or the results gave a warning.")
        return
    headline = f"{counted(len(failed), 'check')} failed with a warning."
    yield Finding("caution", "Warning", "Data quality", headline, _some([*map(_warning, failed)]))


def _warning(check: Row) -> str:
    """A stage's warning counts cases but checks no rows, and its first sentence has the cause."""
    if check.rows_failed and check.rows_checked is None:
        return check.message.partition(". ")[0].removesuffix(".")
    rows = f", on {counted(check.rows_failed, 'row')}" if check.rows_failed else ""
    return f"{check.check_name} in {check.subject}{rows}"


def _backtests(source: Source) -> Iterator[Finding]:
    rows, red = source.query("backtests"), Counter[str]()
    for row in rows:
        red[row.source] += row.red
    if red.total():
        tested = counted(sum(row.green + row.amber + row.red for row in rows), "backtest")
        detail = _some([f"{n:,} on the history in {feed}" for feed, n in red.most_common() if n])
        headline = f"Red in {red.total():,} of {tested}."
        yield Finding("caution", "Backtest", "Backtests", headline, detail)
    elif rows:
        yield _clear("No current backtest is red.")


def _stress(source: Source) -> Iterator[Finding]:
    surpluses = (row for row in source.table("stress_results") if row.measure == "surplus")
    worst = {row.scenario: row for row in sorted(surpluses, key=lambda row: -row.value)}
    if short := [
        f"{money(-row.value)} short in {row.scenario}, with {_tightest(source, row)}"
        for row in sorted(worst.values(), key=lambda row: row.value)
        if row.value < 0
    ]:
        headline = f"Capital falls below minimum and buffer in {counted(len(short), 'scenario')}."
        yield Finding("caution", "Stress", "Stress", headline, _some(short))


def _tightest(source: Source, surplus: Row) -> str:
    """The ratio that is furthest below what is required, in the period of a shortfall."""
    place = attrgetter("kind", "scenario", "period")
    rows = (row for row in source.table("stress_results") if place(row) == place(surplus))
    ratios = {row.measure.removesuffix("_ratio"): row.value for row in rows}
    needed = {tier: required_ratio(source, tier) for tier in _TIERS}
    tier = min(_TIERS, key=lambda tier: ratios[tier] - needed[tier])
    return f"{_TIERS[tier]} of {percent(ratios[tier], 2)} against {percent(needed[tier])}"


def _fallbacks(source: Source) -> Iterator[Finding]:
    """The two that move the figures most are sized. The others are counted."""
    settings, [used] = source.query("fallbacks"), source.query("assumed")
    cases = {
        "A fallback PD": (used.pd_exposures, used.pd_expected_loss),
        "A supervisory LGD": (used.lgd_exposures, used.lgd_expected_loss),
    }
    sized = [
        f"{what} serves {counted(exposures, 'exposure')}, with "
        f"{percent(ratio(loss, source.totals.expected_loss) or 0)} of expected loss."
        for what, (exposures, loss) in cases.items()
        if exposures
    ]
    if settings:
        headline = f"{counted(sum(row.cases for row in settings), 'fallback')} applied."
        detail = " ".join(sized) or "No expected loss rests on a fallback PD or a supervisory LGD."
        grade = "caution" if used.pd_exposures else "remark"
        yield Finding(grade, "Fallback", "Data quality", headline, detail)
    elif not sized:
        yield _clear("No fallback was needed.")
