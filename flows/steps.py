"""The order of work for one date. It knows no orchestrator: the journal runs each step."""

import logging
import threading
from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pyarrow as pa

from ..core.errors import DataError, ModelError
from ..store.inputs.ingest import Intake
from ..store.warehouse.entries import Run, Status
from ..store.warehouse.plugins import attachments_for, stored_definitions
from ..store.warehouse.runs import record_run
from ..store.warehouse.warehouse import Warehouse
from ..tasks.engine.evaluate import Earlier, State, evaluate
from ..tasks.engine.registry import graph_of
from ..tasks.engine.results import Results
from ..tasks.engine.reuse import INDEX, EarlierRuns, index_of
from ..tasks.quality.files import may_matter
from ..tasks.quality.findings import Finding
from ..tasks.quality.gate import Validated, validate_feeds
from ..tasks.quality.results import check_results
from ..tasks.run.intake import Selections, holdings_at, select_inputs
from ..tasks.run.job import Configuration, Job
from ..tasks.run.journal import Journal, describe_error, status_after
from ..tasks.run.record import audit_tables, fingerprint, manifest, reconciliation
from .outcome import RunResult

log = logging.getLogger("lossbook")

# The limit on BLAS threads, which keeps the bits the same, holds for a whole process.
_ONE_DATE_AT_A_TIME = threading.Lock()


@dataclass
class Attempt:
    """One pass from selected inputs to checked results. It keeps what it has if a step raises."""

    job: Job
    journal: Journal
    selections: Selections = field(default_factory=dict)
    validated: Validated = field(default_factory=Validated)
    findings: list[Finding] = field(default_factory=list)
    results: Results | None = None

    @classmethod
    def again(cls, warehouse: Warehouse, run: Run) -> "Attempt":
        """With the settings, the plug-ins and the knowledge of a run on record."""
        intake = Intake(run.known_at, run.known_sequence)
        configuration = Configuration.of_run(run, stored_definitions(warehouse, run))
        return cls(Job(warehouse, run.as_of, configuration, intake), Journal())

    def select(self) -> None:
        job = self.job
        holdings = holdings_at(job.warehouse, job.intake.sequence, job.configuration)
        self.selections = select_inputs(holdings, job.as_of, job.configuration)

    def compute(self, earlier: Earlier | None) -> None:
        with _ONE_DATE_AT_A_TIME:
            self._compute(earlier)

    def _compute(self, earlier: Earlier | None) -> None:
        self.journal.step("validate", self.validate)
        state = self.state(earlier)
        state = evaluate(state.graph.definitions.tables, state, runner=self.journal.stage)
        self.journal.step("check_results", partial(self._check, Results(state)))

    def state(self, earlier: Earlier | None) -> State:
        """Of the validated inputs, with nothing computed yet."""
        as_of, configuration = self.job.as_of, self.job.configuration
        graph = graph_of(configuration.definitions)
        return State.of(graph, as_of, configuration.settings, self.validated.feeds, earlier)

    def validate(self) -> None:
        job, configuration = self.job, self.job.configuration
        self.validated = validate_feeds(
            self.selections,
            job.intake.unread,
            job.as_of,
            configuration.settings,
            configuration.suites,
        )
        self.findings += self.validated.findings
        if refusals := [str(found) for found in self.findings if found.refuses]:
            raise DataError("\n".join(refusals))

    def _check(self, results: Results) -> None:
        configuration = self.job.configuration
        checked = _beside(results, {"reconciliation": reconciliation(self.validated, results)})
        self.findings += check_results(
            checked, self.job.as_of, configuration.suites, configuration.definitions.tables
        )
        if refusals := [str(found) for found in self.findings if found.refuses]:
            raise ModelError("\n".join(["The results fail their checks.", *refusals]))
        self.results = results


def state_of(warehouse: Warehouse, run: Run, *others: Run) -> State:
    """A published run, to make changes to. It reuses that run's stages, and those of `others`."""
    attempt = Attempt.again(warehouse, run)
    attempt.select()
    attempt.validate()
    return attempt.state(EarlierRuns(warehouse, [run, *others]))


def run_date(job: Job, journal: Journal) -> RunResult:
    """Publish the date, or record why not. Raises only if the warehouse cannot take the record."""
    attempt, status, message = Attempt(job, journal), Status.PUBLISHED, None
    try:
        journal.step("select", attempt.select)
        if current := _version_that_stands(job, attempt.selections):
            return RunResult._of(job.warehouse, current, unchanged=True)
        attempt.compute(EarlierRuns.near(job.warehouse, job.as_of))
    except Exception as error:
        log.debug("The run stopped.", exc_info=True)
        status, message = status_after(error), describe_error(error)
    draft = manifest(job, attempt.selections, journal, status, message)
    results = attempt.results
    audit = audit_tables(
        attempt.selections, attempt.validated, attempt.findings, results or {}, journal
    )

    def commit() -> Run:
        index = {INDEX: index_of(results.state)} if results else {}
        return record_run(
            job.warehouse,
            draft,
            _beside(results or {}, audit),
            digests=results.digests() if results else {},
            attachments=attachments_for(job.configuration.definitions) | index,
            latest_knowledge=job.intake.is_latest,
        )

    run = journal.step("publish" if status is Status.PUBLISHED else "record", commit)
    return RunResult._of(job.warehouse, run, unchanged=run.id != draft.id)


def _beside(results: Any, more: dict[str, pa.Table]) -> Mapping[str, pa.Table]:
    """A dict of them all would hold every table in memory at once."""
    return ChainMap(more, results)


def _version_that_stands(job: Job, selections: Selections) -> Run | None:
    current = job.warehouse.ledger().current(job.configuration.profile).get(job.as_of)
    in_doubt = any(may_matter(file, selections[file.feed], job.as_of) for file in job.intake.unread)
    same = current and current.fingerprint == fingerprint(selections, job.configuration)
    return current if same and not in_doubt else None
