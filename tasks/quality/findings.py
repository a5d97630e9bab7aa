"""The outcome of a check, as `audit.checks` and the summary show it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...core.settings.quality import Severity
from ...core.wording import with_count
from ...expectations.messages import explain
from ...expectations.verdicts import Verdict


@dataclass(frozen=True)
class Finding:
    subject: str
    check_name: str
    severity: Severity
    message: str | None
    """None if the check passed."""
    rows_checked: int | None = None
    rows_failed: int | None = None

    @property
    def passed(self) -> bool:
        return self.message is None

    @property
    def refuses(self) -> bool:
        return not self.passed and self.severity is Severity.REFUSE

    def __str__(self) -> str:
        return with_count(self.message or "", self.rows_failed or 1)


def severity_of(verdict: Verdict, *, can_reject: bool) -> Severity:
    """Where there is no row to set aside, only a refusal keeps the failure from the results."""
    severity = verdict.check.severity or Severity.REJECT
    if severity is Severity.REJECT and (verdict.failing is None or not can_reject):
        return Severity.REFUSE
    return severity


def finding(
    subject: str,
    verdict: Verdict,
    rows: pd.DataFrame,
    parameters: Mapping[str, Any],
    place: Callable[[pd.DataFrame], str] | None = None,
) -> Finding:
    """`place` names the file and line of a row. Without it, rows cannot be rejected."""
    failing, message = verdict.failing, None
    by_row = failing is not None and not verdict.check.whole_feed
    if not verdict.passed:
        first = pd.DataFrame(index=[0]) if failing is None else rows.iloc[failing[:1]]
        where = place(first) if place and by_row else subject
        message = f"{where}: {explain(verdict, first, parameters).iloc[0]}"
    return Finding(
        subject,
        verdict.check.name,
        severity_of(verdict, can_reject=place is not None),
        message,
        len(rows) if by_row else None,
        len(failing) if failing is not None and by_row else None,
    )
