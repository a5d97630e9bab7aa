"""The quality gate: only rows that pass their feed's suites reach the models."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from graphlib import TopologicalSorter
from typing import Any

import numpy as np
import pandas as pd

from ...core.definitions import definitions_of
from ...core.frames import Frames, total
from ...core.settings import Settings
from ...core.settings.quality import Severity
from ...core.wording import few, with_count
from ...expectations.messages import explain
from ...expectations.suites import feed_checks, project_checks
from ...expectations.validation import validate
from ...expectations.verdicts import Check, columns_of
from ...store.inputs.selection import Selection
from ...store.inputs.staging import UnreadFile
from ...store.reading.segments import segment_name
from ..shared.segment_labels import segment_columns
from .evidence import amounts, feed_totals, with_evidence
from .files import file_findings
from .findings import Finding, finding
from .places import files_of, place_of
from .sizes import size_findings
from .spellings import near_misses

_NAMED = 10


@dataclass
class Validated:
    """The accepted rows of each feed, and the account of the others."""

    feeds: dict[str, pd.DataFrame] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    rejected: list[pd.DataFrame] = field(default_factory=list)
    reconciliation: list[dict[str, Any]] = field(default_factory=list)


def validate_feeds(
    selections: Mapping[str, Selection],
    unread: Sequence[UnreadFile],
    as_of: date,
    settings: Settings,
    suites: Mapping[str, str],
) -> Validated:
    """Every feed is checked, whatever becomes of the others, so that all faults show at once."""
    validated, misspelt = Validated(), near_misses(selections, as_of, settings)
    for name in referred_to_first(settings):
        selection = selections[name]
        checks = feed_checks(name, settings.quality.severity.get(name, {}))
        own_files = [file for file in unread if file.feed == name]
        validated.findings += file_findings(selection, own_files, as_of, settings)
        if not selection.rows.empty:
            _FeedGate(selection, as_of, settings, validated).run(
                checks, project_checks(name, suites), misspelt.get(name)
            )
    validated.findings += size_findings(validated.feeds, settings)
    return validated


def validate_beside(
    selection: Selection, accepted: Frames, as_of: date, settings: Settings
) -> Validated:
    """Further rows of one feed, against the built-in checks and the feeds already accepted."""
    name, validated = selection.feed.name, Validated(dict(accepted))
    checks = feed_checks(name, settings.quality.severity.get(name, {}))
    _FeedGate(selection, as_of, settings, validated).run(checks, [])
    return validated


def referred_to_first(settings: Settings) -> Iterator[str]:
    needs = {
        name: [*feed.references.values(), *(["fx_rates"] if feed.amounts else [])]
        for name, feed in definitions_of(settings).feeds.items()
    }
    return iter(TopologicalSorter(needs).static_order())


class _FeedGate:
    def __init__(
        self, selection: Selection, as_of: date, settings: Settings, validated: Validated
    ) -> None:
        self.selection, self.feed = selection, selection.feed
        self.as_of, self.settings, self.validated = as_of, settings, validated
        self.parameters = dict(settings.quality) | {
            "feed": self.feed.name,
            "as_of": as_of,
            "past_maturity": settings.exposures.past_maturity,
            "max_age_days": settings.max_age_days(self.feed),
        }
        self.rows = with_evidence(selection, validated.feeds, validated.rejected, as_of, settings)
        self.reasons: list[pd.DataFrame] = []

    def run(self, built_in: list[Check], own: list[Check], misspelt: str | None = None) -> None:
        rows, accepted = self.rows, self.validated.feeds
        totals = feed_totals(self.selection, rows, accepted, self.as_of, self.settings)
        totals = totals.assign(near_misses=misspelt)
        self._apply([check for check in built_in if check.whole_feed], totals)
        # What is missing from a row that cannot be read is no further fault.
        unreadable = rows["_problem"].notna()
        by_row = [check for check in built_in if not check.whole_feed]
        self._apply(by_row, _blanked(rows, unreadable) if unreadable.any() else rows)
        if own:
            self._apply(own, _with_segments(rows.drop(self._rejections().index), own))

        rejections = self._rejections()
        used = rows.drop(rejections.index) if len(rejections) else rows
        accepted[self.feed.name] = used[list(self.feed.names)].reset_index(drop=True)
        # A feed may have a column of its own named reason.
        rejected = rows.loc[rejections.index].drop(columns="reason", errors="ignore")
        rejected = rejected.join(rejections)
        if len(rejected):
            self.validated.rejected.append(self._rejected_rows(rejected))
        self.validated.findings += self._shares(rejected[rejected["counts"]])
        if self.feed.measured_by:
            self.validated.findings.append(
                self._left_incomplete(rejected[rejected["counts"]], self.feed.measured_by)
            )
        self.validated.reconciliation.append(self._reconciliation(used, rejected))

    def _apply(self, checks: list[Check], rows: pd.DataFrame) -> None:
        for verdict in validate(rows, checks, self.parameters):
            found = finding(
                self.feed.name, verdict, rows, self.parameters, partial(place_of, self.selection)
            )
            self.validated.findings.append(found)
            if found.severity is Severity.REJECT and found.rows_failed:
                reason = explain(verdict, rows.iloc[np.asarray(verdict.failing)], self.parameters)
                labels = {"check_name": verdict.check.name, "counts": bool(verdict.check.counts)}
                self.reasons.append(pd.DataFrame({"reason": reason, **labels}))

    def _rejections(self) -> pd.DataFrame:
        """By row: its first failed check, all its reasons, and whether it counts."""
        if not self.reasons:
            return pd.DataFrame({"reason": [], "check_name": [], "counts": np.zeros(0, bool)})
        joined = self.reasons[0]
        for more in self.reasons[1:]:
            joined, more = joined.align(more, join="outer", axis="index")
            both = joined["reason"] + " " + more["reason"]
            joined = joined.fillna(more).assign(
                reason=both.fillna(joined["reason"]).fillna(more["reason"]),
                counts=joined["counts"].eq(True) | more["counts"].eq(True),
            )
        return joined

    def _rejected_rows(self, rejected: pd.DataFrame) -> pd.DataFrame:
        return files_of(self.selection, rejected).assign(
            feed=self.feed.name,
            line=rejected["_line"],
            row_key=rejected["_key"].replace("", None),
            check_name=rejected["check_name"],
            reason=rejected["reason"],
            amount=rejected.get("_amount"),
        )

    def _shares(self, rejected: pd.DataFrame) -> Iterator[Finding]:
        limit = self.settings.quality.max_rejected_share
        parts: dict[str, tuple[float, float]] = {"rows": (len(rejected), len(self.rows))}
        if self.feed.amounts:
            parts["amounts"] = total(rejected["_amount"].abs()), total(self.rows["_amount"].abs())
        for what, (part, whole) in parts.items():
            message = None
            nothing_left = what == "rows" and self.feed.required and part == whole
            if part > limit * whole or nothing_left:
                message = (
                    f"{self.feed.name}: {part / whole:.2%} of the {what} are rejected ({part:,.0f} "
                    f"of {whole:,.0f}), and the limit is {limit:.2%}. Mend them, or raise "
                    f"max_rejected_share under [quality]. {self._main_cause(rejected, what)}"
                )
            yield Finding(self.feed.name, f"rejected_share_of_{what}", Severity.REFUSE, message)

    def _main_cause(self, rejected: pd.DataFrame, what: str) -> str:
        """The first row that fails the commonest check, or the largest row."""
        if what == "amounts":
            largest = rejected.sort_values("_amount", key=abs, ascending=False, kind="stable")
            return f"The largest is {self._rejection(largest)}"
        alike = rejected[rejected["check_name"] == rejected["check_name"].mode()[0]]
        return with_count(f"The main cause is at {self._rejection(alike)}", len(alike))

    def _rejection(self, rejected: pd.DataFrame) -> str:
        return f"{place_of(self.selection, rejected)}: {rejected['reason'].iloc[0]}"

    def _left_incomplete(self, rejected: pd.DataFrame, column: str) -> Finding:
        names, message = sorted(rejected[column].dropna().unique()), None
        if names:
            message = (
                f"{self.feed.name}: {column} {', '.join(few(names, _NAMED))} lost a rejected "
                "row, so its figures may be far too low or too high. Mend the row, or set "
                "max_rejected_share = 0 under [quality] to refuse such a run. The first is "
                + self._rejection(rejected[rejected[column] == names[0]])
            )
        return Finding(self.feed.name, "sets_whole", Severity.WARN, message)

    def _reconciliation(self, used: pd.DataFrame, rejected: pd.DataFrame) -> dict[str, Any]:
        set_aside = self.selection.set_aside
        filtered = sum(held.delivery.rows_filtered for held in self.selection.current)
        account: dict[str, Any] = {
            "feed": self.feed.name,
            "rows_in": sum(self.selection.contributions.values()) + filtered,
            "rows_filtered": filtered,
            "rows_superseded": int((set_aside["_fate"] == "superseded").sum()),
            "rows_repeated": int((set_aside["_fate"] == "repeated").sum()),
            "rows_rejected": len(rejected),
            "rows_used": len(used),
        }
        if self.feed.amounts:
            superseded = total(amounts(set_aside, self.feed, self.validated.feeds, self.settings))
            account |= {
                "amount_in": total(self.rows["_amount"]) + superseded,
                "amount_superseded": superseded,
                "amount_rejected": total(rejected["_amount"]),
                "amount_used": total(used["_amount"]),
            }
        return account


def _blanked(rows: pd.DataFrame, unreadable: pd.Series) -> pd.DataFrame:
    kept = ("_problem", "_delivery", "_line", "_key")
    flags = [name for name in rows.columns if rows[name].dtype == bool]
    return rows.assign(
        **{name: rows[name] | unreadable for name in flags},
        **{name: rows[name].mask(unreadable) for name in rows.columns.drop([*kept, *flags])},
    )


def _with_segments(rows: pd.DataFrame, checks: list[Check]) -> pd.DataFrame:
    """A project's check may name a column of its own file, which the feed keeps as a segment."""
    wanted = {name for check in checks for name in columns_of(check)} - set(rows)
    if not wanted or "segments" not in rows:
        return rows
    segments = segment_columns(rows)
    keys = {name: segment_name(name) for name in sorted(wanted)}
    if not set(keys.values()) <= set(segments):  # So that the message can list them.
        keys |= {key: key for key in segments.columns if key not in rows}
    found = {name: segments[key] for name, key in keys.items() if key in segments}
    return rows.assign(**found)
