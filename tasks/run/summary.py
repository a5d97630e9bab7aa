"""The few figures and lines with which a run ends, read back from the warehouse."""

from collections.abc import Iterator, Sequence
from functools import partial

import pandas as pd

from ...core.choices.stress import VALUE_MEASURES
from ...core.frames import rows_for, total
from ...core.project import DEFAULT_PROFILE
from ...core.wording import counted, few, with_count
from ...store.warehouse.entries import Run, Status
from ...store.warehouse.runs import read_frame
from ...store.warehouse.warehouse import Warehouse
from .summary_text import Grid, Summary, money, percent

_MOST_LINES = 6
_BOOK_COLUMNS = ["obligor_id", "defaulted", "pd_source", "lgd_source", "ead", "expected_loss"]
_DERIVATIVE_COLUMNS = ["obligor_id", "pd_source", "lgd_source", "ead", "expected_loss"]


def summarise(warehouse: Warehouse, run: Run, *, unchanged: bool = False) -> Summary:
    read = partial(read_frame, warehouse, run)
    checks, grids = read("checks"), []
    failed = checks[~checks["passed"].astype(bool)]
    notes = {
        "Why": (run.message or "").splitlines(),
        "Rejected rows (lossbook audit rejected)": _lines(failed, "reject"),
        "Warnings (lossbook audit checks)": _lines(failed, "warn"),
    }
    if run.status is Status.PUBLISHED:
        risk = read("exposure_risk", ["exposure_id", *_BOOK_COLUMNS])
        ecl = read("ecl", ["exposure_id", "ecl"])[["exposure_id", "ecl"]]
        risk = risk.join(rows_for(risk["exposure_id"], ecl, "exposure_id"))
        derivatives = read("derivative_exposures", _DERIVATIVE_COLUMNS)[_DERIVATIVE_COLUMNS]
        claims = pd.concat([risk, derivatives], ignore_index=True) if len(derivatives) else risk
        notes["Limits breached (the table large_exposures)"] = _breaches(read("large_exposures"))
        notes["Fallbacks (lossbook audit fallbacks)"] = [*_fallbacks(read("fallbacks"), claims)]
        more = (
            _capital(read("capital_summary")),
            _counterparties(read("counterparty_risk")),
            _portfolio(read("portfolio_risk")),
            _stress(read("stress_results")),
        )
        grids = [_book(risk, claims, run.settings["base_currency"])]
        grids += [grid for grid in map(list, more) if len(grid) > 1]
    return Summary(
        headline(run, unchanged=unchanged), grids, {h: lines for h, lines in notes.items() if lines}
    )


def headline(run: Run, *, unchanged: bool) -> str:
    day = f"{run.as_of}" if run.profile == DEFAULT_PROFILE else f"{run.as_of} ({run.profile})"
    if unchanged:
        return f"{day} is unchanged: version {run.version} stands, run {run.id}"
    if run.status is Status.PUBLISHED:
        return f"{day} is published as version {run.version}, run {run.id}"
    verb = "is refused" if run.status is Status.REFUSED else "has failed"
    return f"{day} {verb}, and nothing is published. It is on record as run {run.id}"


def _lines(failed: pd.DataFrame, severity: str) -> list[str]:
    rows = failed[failed["severity"] == severity]
    lines = map(with_count, rows["message"], rows["rows_failed"].fillna(1).astype(int))
    return few(list(lines), _MOST_LINES)


def _breaches(groups: pd.DataFrame) -> list[str]:
    over = groups[groups["breached"].astype(bool)].sort_values("headroom", kind="stable")
    rows = zip(over["group_id"], over["exposure"], over["limit"], strict=True)
    lines = [f"{name}: {money(owed)}, against {money(limit)}" for name, owed, limit in rows]
    return few(lines, _MOST_LINES)


def _fallbacks(rows: pd.DataFrame, claims: pd.DataFrame) -> Iterator[str]:
    """The two that move the figures most are sized. The others are counted."""
    cases = {
        "A fallback PD": claims["pd_source"] == "fallback",
        "A supervisory LGD": claims["lgd_source"].str.startswith("supervisory"),
    }
    whole = total(claims["expected_loss"])
    for what, affected in cases.items():
        if affected.any() and whole:
            share = total(claims["expected_loss"][affected]) / whole
            yield (
                f"{what} is used for {affected.sum():,} of {counted(len(claims), 'exposure')}, "
                f"with {share:.1%} of expected loss."
            )
    if len(rows):
        sections = rows["setting"].str.partition(".")[0].value_counts().sort_index()
        yield "Entries by section: " + ", ".join(f"{name} {n:,}" for name, n in sections.items())


def _book(risk: pd.DataFrame, claims: pd.DataFrame, currency: str) -> Grid:
    """`claims` has the rows of `risk`, and then the derivatives."""
    parts = {"Performing": risk[~risk["defaulted"]], "In default": risk[risk["defaulted"]]}
    parts["Derivatives"] = claims.iloc[len(risk) :]
    parts = {name: part for name, part in parts.items() if 0 < len(part) < len(claims)}
    parts["Total"] = claims
    return [
        (f"Book, in {currency}", "Exposures", "Obligors", "EAD", "1-year EL", "Provisions"),
        *(
            (name, f"{len(part):,}", f"{part['obligor_id'].nunique():,}")  # noqa: RUF005
            + tuple(money(total(part[amount])) for amount in ("ead", "expected_loss", "ecl"))
            for name, part in parts.items()
        ),
    ]


def _capital(summary: pd.DataFrame) -> Iterator[Sequence[str]]:
    yield "Capital", "Standardised RWA", "IRB RWA", "All RWA, floored", "CET1 ratio"
    for row in summary.to_dict("records"):
        amounts = (money(row[name]) for name in ("sa_rwa", "irb_rwa", "rwa"))
        yield row["approach"], *amounts, percent(row["cet1_ratio"])


def _counterparties(sets: pd.DataFrame) -> Iterator[Sequence[str]]:
    yield "Netting sets", "Number", "Trades", "SA-CCR EAD", "Effective EPE", "CVA"
    for simulated, rows in sets.groupby(sets["cva"].notna(), sort=False):
        amounts = (rows[name].sum(min_count=1) for name in ("sa_ccr_ead", "effective_epe", "cva"))
        counts = f"{len(rows):,}", f"{rows['trades'].sum():,.0f}"
        yield "Simulated" if simulated else "SA-CCR only", *counts, *map(money, amounts)


def _portfolio(risk: pd.DataFrame) -> Iterator[Sequence[str]]:
    level = risk["confidence"].max()
    years = risk["horizon_years"].max()
    horizon = "1 year" if years == 1 else f"{years:g} years"
    yield f"Performing, {horizon}, {100 * level:g}%", "VaR", "ES", "Economic capital", "Std. error"
    for model, rows in risk[risk["confidence"] == level].groupby("model"):
        figures = rows.set_index("measure").reindex(["var", "es", "economic_capital"])
        yield str(model), *map(money, figures["value"]), money(figures["std_error"].iloc[-1])


def _stress(results: pd.DataFrame) -> Iterator[Sequence[str]]:
    """A loss of market value is no impairment, so it stands beside that."""
    values = [name for name in VALUE_MEASURES if (results["measure"] == name).any()]
    yield (
        "Stress",
        "Quarters",
        "Impairment",
        *map(VALUE_MEASURES.__getitem__, values),
        "Lowest CET1 ratio",
    )
    for (_, scenario), rows in results.groupby(["kind", "scenario"]):
        impairment, ratios = (
            rows["value"][rows["measure"] == name] for name in ("impairment", "cet1_ratio")
        )
        changes = (rows["change"][rows["measure"] == name].sum(min_count=1) for name in values)
        quarters = str(rows["period"].max() or "at once")
        amounts = map(money, (total(impairment), *changes))
        yield str(scenario), quarters, *amounts, percent(ratios.min())
