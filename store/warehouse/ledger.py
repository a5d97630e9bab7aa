"""The entries of a warehouse, in the order in which they were committed."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from pathlib import Path

from ...core.errors import WarehouseError
from .entries import CATCHING_UP, Approval, Batch, Entry, Explanation, Run, Status


@dataclass(frozen=True)
class Ledger:
    entries: tuple[Entry, ...] = ()
    faults: tuple[str, ...] = ()
    """Manifests that are changed, missing or inserted."""

    @property
    def sequence(self) -> int:
        return self.entries[-1].sequence if self.entries else 0

    @property
    def head(self) -> str:
        """The hash that vouches for every entry."""
        return self.entries[-1].hash if self.entries else ""

    @cached_property
    def batches(self) -> tuple[Batch, ...]:
        return tuple(entry for entry in self.entries if isinstance(entry, Batch))

    @cached_property
    def runs(self) -> tuple[Run, ...]:
        return tuple(entry for entry in self.entries if isinstance(entry, Run))

    @cached_property
    def approvals(self) -> tuple[Approval, ...]:
        return tuple(entry for entry in self.entries if isinstance(entry, Approval))

    @cached_property
    def explanations(self) -> dict[tuple[str, str], Explanation]:
        """The latest for each pair of run ids."""
        return {(e.from_run_id, e.to_run_id): e for e in self.entries if isinstance(e, Explanation)}

    def run_before(self, run: Run) -> Run | None:
        """The current version of the latest earlier date, or else this date's version before."""
        earlier = {day: r for day, r in self.current(run.profile).items() if day < run.as_of}
        versions = self._versions(run.as_of.isoformat(), run.profile)
        return earlier[max(earlier)] if earlier else versions.get((run.version or 0) - 1)

    def _versions(self, day: str, profile: str) -> dict[int, Run]:
        return {
            r.version: r
            for r in self.runs
            if r.version and (str(r.as_of), r.profile) == (day, profile)
        }

    def current(self, profile: str) -> dict[date, Run]:
        """The latest published version of each date."""
        return {
            run.as_of: run
            for run in self.runs
            if run.profile == profile and run.status is Status.PUBLISHED
        }

    def sequence_at(self, time: datetime) -> int:
        return max((e.sequence for e in self.entries if e.committed_at <= time), default=0)

    def find_run(self, name: str, profile: str) -> Run:
        """By its id, a unique prefix of that, or DATE[/PROFILE][/VERSION]."""
        if dated := re.fullmatch(r"(\d{4}-\d\d-\d\d)(?:/(.+?))??(?:/v?(\d+))?", name):
            day, profile, number = dated[1], dated[2] or profile, dated[3]
            versions = self._versions(day, profile)
            wanted = int(number) if number else max(versions, default=0)
            found = [versions[wanted]] if wanted in versions else []
            which = f"version {number}" if number else "published version"
            lack = f"{day} has no {which} for profile {profile}"
        else:
            found = [run for run in self.runs if name and run.id.startswith(name.lower())]
            lack = f'no run has an id that starts with "{name}"' if name else "there is no run"
        if len(found) > 1:
            ids = ", ".join(run.id for run in found[:5])
            raise WarehouseError(f'"{name}" could be any of the runs {ids}. Give more of the id.')
        if not found:
            raise WarehouseError(f"In this warehouse {lack}. List the runs with lossbook runs.")
        return found[0]

    def find_attempt(self, name: str | None, profile: str) -> Run:
        """As `find_run`, but a date means its latest run, and no name the latest date's.

        A run that stopped before it had a date is the latest only until there is another.
        """
        runs = [run for run in self.runs if run.profile == profile]
        if name is None and runs and not runs[-1].has_date:
            return runs[-1]
        day = name or str(max(self.dates(profile), default=""))
        runs = [run for run in runs if run.has_date and str(run.as_of) == day]
        return runs[-1] if runs else self.find_run(name or "", profile)

    def last_attempt(self, profile: str) -> Run:
        """The run that was made last. After a backfill or a catch-up, the latest date's."""
        runs = [run for run in self.runs if run.profile == profile]
        is_single = runs and runs[-1].trigger != "backfill" and runs[-1].reason != CATCHING_UP
        return runs[-1] if is_single else self.find_attempt(None, profile)

    def dates(self, profile: str) -> list[date]:
        """The business date of each run, published or not."""
        return [run.as_of for run in self.runs if run.profile == profile and run.has_date]

    def require_entries(self, root: Path) -> "Ledger":
        if not self.entries and not self.faults:
            raise WarehouseError(f"There is nothing in {root} yet. Start with lossbook run.")
        return self

    def require_whole(self) -> "Ledger":
        """New work must not build on a damaged record, nor cover it up."""
        if self.faults:
            raise WarehouseError(
                f"The warehouse is damaged: {self.faults[0]} Run lossbook verify for the whole "
                "list, and restore what it names from a backup."
            )
        return self


def chain_faults(entries: tuple[Entry, ...], unreadable: int, noted_head: str) -> Iterator[str]:
    """`unreadable` entries are already reported, and explain as many gaps."""
    numbers = Counter(entry.sequence for entry in entries)
    hashes = {entry.hash for entry in entries}
    linked_to = {entry.previous for entry in entries} | {noted_head}
    for before, entry in zip((None, *entries), entries, strict=False):
        follows = before.sequence if before else 0
        if numbers[entry.sequence] > 1 and entry.hash not in linked_to:
            yield f"{entry.folder} is inserted: another entry has its number, {entry.sequence}."
        elif entry.sequence - follows - 1 > unreadable:
            after = f"after {before.folder} and " if before else ""
            yield f"entry {follows + 1} is missing, {after}before {entry.folder}."
        elif before and entry.sequence == follows + 1 and entry.previous not in hashes:
            yield f"{before.folder} is changed: its successor {entry.folder} has no link to it."
